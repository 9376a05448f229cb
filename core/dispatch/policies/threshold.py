"""The rule of thumb that the look-ahead is measured against."""

from typing import NamedTuple

from core.arrays import Bools, Floats, Ints
from core.compiled import inner, kernel
from core.dispatch.crew import Situation
from core.dispatch.policies.policy import WAIT, Policy

_SPARE, _SHORT = 0.6, 0.4  # shares of the docks


class _Rule(NamedTuple):
    share: float
    stations: int
    fewest_bikes: int
    load: int
    room: int  # on the truck


class Threshold(Policy):
    """Bring the nearest station that is within a share of empty or full to half. That share is the `tuning`."""

    tunings = (0.1, 0.0, 0.2)
    uses_outlook = False

    def next_stop(self, seen: Situation, truck: int) -> int:
        crew, load = self.crew, int(seen.load[truck])
        free = seen.open_to(crew, truck)
        for other, place in enumerate(seen.place.tolist()):
            if other != truck and place < crew.stations:
                free[place] = False
        room = crew.roster[truck].capacity - load
        rule = _Rule(self.tuning, crew.stations, crew.fewest_bikes(truck), load, room)
        legs = crew.roads.minutes[seen.place[truck]]
        return _nearest(rule, legs, free, seen.stock, crew.docks, seen.most_taken, seen.most_left)

    def bikes(self, seen: Situation, truck: int) -> int:
        place = seen.place[truck]
        if place >= self.crew.stations:
            return max((self.crew.roster[truck].capacity + 1) // 2, self.crew.fewest_bikes(truck))
        return int(seen.stock[place] - self.crew.docks[place] // 2)


@kernel
def _nearest(
    rule: _Rule, legs: Floats, free: Bools, stock: Ints, docks: Ints, most_taken: Ints, most_left: Ints
) -> int:
    """Of the low and high stations that the load can help; else of the places that could mend the load for one."""
    urgent = source = sink = WAIT
    any_low = any_high = False
    for place in range(len(free)):
        if not free[place]:
            continue
        is_station = place < rule.stations
        over = stock[place] - docks[place] // 2 if is_station else stock[place]
        takes = min(over, rule.room, most_taken[place]) >= rule.fewest_bikes
        leaves = min(-over, rule.load, most_left[place]) >= rule.fewest_bikes
        low = over < 0 and stock[place] <= rule.share * docks[place] + 1e-9
        high = over > 0 and is_station and stock[place] >= (1 - rule.share) * docks[place] - 1e-9
        any_low, any_high = any_low or bool(low), any_high or bool(high)
        if (low and leaves) or (high and takes):
            urgent = _nearer(legs, urgent, place)
        if takes and (stock[place] > _SPARE * docks[place] or not is_station):
            source = _nearer(legs, source, place)
        if leaves and stock[place] < _SHORT * docks[place]:
            sink = _nearer(legs, sink, place)
    if urgent != WAIT:
        return urgent
    return _nearer(legs, source if any_low else WAIT, sink if any_high else WAIT)


@inner
def _nearer(legs: Floats, one: int, other: int) -> int:
    """Either may be WAIT."""
    return other if one == WAIT or (other != WAIT and legs[other] < legs[one]) else one


POLICY = Threshold
