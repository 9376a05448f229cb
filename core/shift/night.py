"""A night round as it is driven. The order stands, counts follow the stock, and spare time goes to what is left."""

import numpy as np

from core.arrays import Ints
from core.shift.events import Stop
from core.shift.opening import Call, Round
from core.shift.route import Route
from core.shift.state import ShiftState
from core.system import UNKNOWN

_STOPS_AHEAD = 8
_OVERTIME_SECONDS = 300  # a round fills its shift to the second, and so little must not cost it a stop


def night_stops(route: Route, planned: Round) -> None:
    """Adds them to the route."""
    state, number = route.state, route.number
    owed = np.zeros(len(route.crew.docks), np.int64)  # by place: what the calls still to be made would take
    booked = {stop.place for truck in state.trucks for stop in truck.stops[:1]}
    for truck in range(len(state.trucks)):
        for call in _calls_left(state, planned, truck).values():
            owed[call.place] += call.bikes
            booked.add(call.place)
    calls = _calls_left(state, planned, number)
    if promise := route.promise:
        own = calls.get(promise.call, Call(promise.place, 0))
        owed[own.place] -= own.bikes
        settled = route.settled_count()
        route.keep_promise(_count(route, planned, own, owed) if settled is None else settled)
        calls = {turn: call for turn, call in calls.items() if turn > promise.call}
    for turn, call in calls.items():
        owed[call.place] -= call.bikes
        if route.may_call(call.place) and (bikes := _count(route, planned, call, owed)):
            if not _is_in_time(route, stop := route.stop_at(call.place, bikes, turn), _OVERTIME_SECONDS):
                break
            route.add(stop)
        if len(route.stops) == _STOPS_AHEAD:
            return
    served = {visit.tick.stop.place for truck in state.trucks for visit in truck.visits if visit.tick.is_done}
    left = sorted(set(np.flatnonzero(planned.goal != UNKNOWN).tolist()) - booked - served)
    _mop_up(route, planned, left)
    if len(route.stops) < _STOPS_AHEAD:
        route.go_home()


def _calls_left(state: ShiftState, planned: Round, number: int) -> dict[int, Call]:
    """By their turn. A truck that is out of service, or was added later, has none."""
    truck = state.trucks[number]
    if not truck.works or number >= len(planned.routes):
        return {}
    last = max((visit.tick.stop.call for visit in truck.visits), default=UNKNOWN)
    return {turn: call for turn, call in enumerate(planned.routes[number]) if turn > last}


def _count(route: Route, planned: Round, call: Call, owed: Ints) -> int:
    """What brings the station to its goal, beside the other calls there. A planned call never changes direction."""
    place = call.place
    if route.state.opening.is_depot(place):
        return route.possible(place, call.bikes)
    if planned.goal[place] == UNKNOWN:
        return 0
    bikes = int(route.seen.stock[place] - planned.goal[place] - owed[place])
    return route.possible(place, bikes) if bikes * call.bikes >= 0 else 0


def _mop_up(route: Route, planned: Round, places: list[int]) -> None:
    """The nearest first, of the stations that were skipped, passed over, left by a truck, or had to go without."""
    crew, nothing = route.crew, np.zeros(len(route.crew.docks), np.int64)
    places = [place for place in places if crew.may_call[route.number, place] and route.may_call(place)]
    while len(route.stops) < _STOPS_AHEAD:
        for place in sorted(places, key=crew.roads.minutes[route.here].__getitem__):
            bikes = _count(route, planned, Call(place, 0), nothing)
            if abs(bikes) >= crew.fewest_bikes(route.number) and _is_in_time(
                route, stop := route.stop_at(place, bikes), 0
            ):
                route.add(stop)
                places.remove(place)
                break
        else:
            return


def _is_in_time(route: Route, stop: Stop, overtime: int) -> bool:
    done = stop.arrival + route.crew.stop_seconds(stop.bikes)
    return done <= route.crew.leave_by(route.number, stop.place, route.seen.pace) + overtime
