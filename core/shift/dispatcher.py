"""One truck's next stops. Each is planned by itself, so that a tick never waits for the whole city."""

from dataclasses import replace

import numpy as np

from core.dispatch.crew import Crew, Situation
from core.dispatch.live import STOPS_AHEAD, policy_outlook, stops_ahead
from core.dispatch.policies.policy import policy_named
from core.dispatch.policies.tuning import TUNING
from core.dispatch.truck import Truck
from core.network.driving import driving
from core.shift.events import Stop
from core.shift.night import night_stops
from core.shift.opening import Opening
from core.shift.route import Route
from core.shift.state import ShiftState
from core.system import UNKNOWN


class Dispatcher:
    """Making one takes seconds in a large city."""

    def __init__(self, state: ShiftState) -> None:
        opening = self._opening = state.opening
        roster = tuple(truck.terms for truck in state.trucks)
        self.trucks = len(roster)
        self._roads = driving(opening.stations, opening.settings, opening.drive_times, opening.depots)
        if not opening.round:
            stock = np.append(state.stock.first, opening.docks[len(opening.stations) :])
            self._outlook = policy_outlook(self._crew(roster), opening.rates, opening.opens, stock)

    def stops(self, state: ShiftState, number: int, now: int) -> tuple[Stop, ...]:
        """The first keeps any promise. None while the truck is to wait."""
        truck = state.trucks[number]
        if not truck.works:
            return ()
        roster = (replace(one.terms, capacity=one.terms.capacity - one.broken) for one in state.trucks)
        crew = self._crew(tuple(roster))
        route = Route(state, crew, number, _situation(state, crew, number, now))
        if (
            not route.promise
            and 2 * truck.broken > truck.terms.capacity
            and route.may_call(truck.terms.depot)
        ):
            route.promise = route.stop_at(truck.terms.depot, 0)._replace(is_fixed=True)
        if self._opening.round:
            night_stops(route, self._opening.round)
        else:
            self._by_day(route, now)
        return tuple(route.stops)

    def _crew(self, roster: tuple[Truck, ...]) -> Crew:
        return Crew(roster, self._roads, self._opening.zones, self._opening.docks, self._opening.settings)

    def _by_day(self, route: Route, now: int) -> None:
        crew, seen, number, opening = route.crew, route.seen, route.number, self._opening
        if route.promise and (bikes := route.settled_count()) is not None:
            route.keep_promise(bikes)
        _keep_off_other_trucks(route)
        free_at: list[int | None] = [None] * crew.trucks
        free_at[number], under_way = route.second, {}
        if promise := route.promise:
            seen.place[number], under_way[number] = promise.place, promise.set_off
            free_at[number] = route.terms.clear_of_breaks(max(promise.arrival, now), crew.stop_seconds(0))
        kind = policy_named(opening.settings.policy)
        policy = kind(crew, kind.tunings[0], self._outlook)
        for found in stops_ahead(policy, seen, opening.drift, opening.opens, free_at, under_way):
            if not route.stops and not promise and found.set_off > now:
                return
            if not route.stops and not promise and not found.bikes and opening.is_depot(found.place):
                route.go_home()
                return
            if route.promise or found.bikes or not route.stops:
                route.note(found.place, found.bikes, found.set_off, found.arrival)
            if len(route.stops) == STOPS_AHEAD:
                return


def _situation(state: ShiftState, crew: Crew, number: int, now: int) -> Situation:
    """No stop may need more bikes or docks than there are now, whatever riders are expected to bring."""
    opening, (bikes, free_docks) = state.opening, state.stock.at(now)
    stock = np.minimum(np.append(bikes, _depot_bikes(state, opening)), crew.docks)
    room = np.minimum(np.append(free_docks, crew.docks[crew.stations :]), crew.docks - stock)
    is_open = np.append(state.stock.is_open, np.ones(len(opening.depots), bool))
    is_open[state.off_limits] = False
    places, loads = np.array([(truck.place, truck.load) for truck in state.trucks]).T.copy()
    seen = Situation(now / 60, stock, places, loads, stock * is_open, room * is_open, pace=state.pace)
    if visits := state.trucks[number].visits:
        seen.last_call[number] = visits[-1].tick.stop.place if visits[-1].tick.is_done else UNKNOWN
    return seen


def _depot_bikes(state: ShiftState, opening: Opening) -> list[int]:
    spare = opening.docks[len(opening.stations) :].tolist()
    for truck in state.trucks if any(spare) else ():
        for visit in truck.visits:
            if opening.is_depot(place := visit.tick.stop.place):
                spare[place - len(opening.stations)] -= visit.tick.bikes
    return [max(bikes, 0) for bikes in spare]


def _keep_off_other_trucks(route: Route) -> None:
    """As the simulator's trucks do. Skipped stations are left alone too, unless the truck is bound for one."""
    state, seen = route.state, route.seen
    others = (truck for truck in state.trucks if truck is not route.truck)
    taken = {stop.place for truck in others for stop in truck.stops[: TUNING.claimed]}
    places = {place for place in taken if not state.opening.is_depot(place)}
    places |= {place for place in state.skipped | route.truck.skipped if not route.may_call(place)}
    shut = list(places - {route.promise.place if route.promise else UNKNOWN})
    seen.most_taken[shut] = seen.most_left[shut] = 0
