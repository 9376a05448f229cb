"""Trucks driving through a shift as a policy tells them. Simulated days and live stops both run on this."""

import heapq
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from core.arrays import Ints
from core.dispatch.crew import Crew, Situation
from core.dispatch.pace import Pace
from core.dispatch.policies.policy import OFF_DUTY, WAIT, Policy

_WAIT_SECONDS = 300


class Stop(NamedTuple):
    """Times are seconds after the day's midnight."""

    truck: int
    place: int
    set_off: int
    arrival: int
    done: int
    bikes: int  # taken; negative if left


class Street(NamedTuple):
    """The world in which trucks drive, of which a policy is told only the `Situation`."""

    stock: Ints  # by place; the situation's own array, unless that may be out of date
    ride_until: Callable[[int], None]  # does the riders' part, and brings the situation's stock up to date
    real_seconds: Callable[[int], int] | None = None  # for a drive that was planned to take so many
    learns_pace: bool = True


def drive(
    crew: Crew,
    policy: Policy,
    seen: Situation,
    street: Street,
    free_at: Sequence[int | None],
    under_way: Mapping[int, int] | None = None,
) -> Iterator[Stop]:
    """Each stop in turn, from the seconds at which the trucks are free. The rules bind any policy. Changes `seen`.

    A truck that is never free stays out. One that is `under_way`, since that second, first calls at its place.
    """
    due = sorted((second, truck) for truck, second in enumerate(free_at) if second is not None)
    set_off = dict(under_way or {})  # the trucks that are driving
    legs: dict[int, tuple[int, int]] = {}  # their planned and real seconds
    pace = Pace()

    def leg(truck: int, there: int) -> int:
        planned = crew.drive_seconds(seen.place[truck], there)
        legs[truck] = planned, street.real_seconds(planned) if street.real_seconds else planned
        seen.place[truck] = there
        return legs[truck][1]

    while due:
        second, truck = heapq.heappop(due)
        street.ride_until(second)
        seen.minute, here, own = second / 60, int(seen.place[truck]), crew.roster[truck]
        if truck in set_off:
            if street.real_seconds and street.learns_pace:
                seen.pace = pace.after(*legs[truck])
            bikes = _handle(crew, policy, seen, street, truck)
            then = second + crew.stop_seconds(bikes)
            yield Stop(truck, here, set_off.pop(truck), second, then, bikes)
            heapq.heappush(due, (then, truck))
            continue
        resting = own.clear_of_breaks(second, 1) > second
        there = WAIT if resting else policy.next_stop(seen, truck)
        then = own.clear_of_breaks(second if resting else second + _WAIT_SECONDS, 1)
        if there >= 0 and _may_go(crew, seen, truck, there):
            set_off[truck] = second
            arrival = arrival_after(crew, truck, second, leg(truck, there), crew.fewest_bikes(truck))
            heapq.heappush(due, (arrival, truck))
        elif there != OFF_DUTY and then <= crew.leave_by(truck, here, seen.pace):
            heapq.heappush(due, (then, truck))
        elif here != own.depot:
            home = arrival_after(crew, truck, second, leg(truck, own.depot), 0)
            yield Stop(truck, own.depot, second, home, home + crew.stop_seconds(0), 0)


def arrival_after(crew: Crew, truck: int, second: int, driving: int, bikes: int) -> int:
    """When a stop for so many bikes can begin, after a drive that starts at `second`."""
    own = crew.roster[truck]
    return own.clear_of_breaks(own.after_driving(second, driving), crew.stop_seconds(bikes))


def _may_go(crew: Crew, seen: Situation, truck: int, there: int) -> bool:
    """It is the truck's to call at, was not its last call, and leaves time to get home."""
    bikes, driving = crew.fewest_bikes(truck), crew.drive_seconds(seen.place[truck], there, seen.pace)
    done = arrival_after(crew, truck, round(60 * seen.minute), driving, bikes) + crew.stop_seconds(bikes)
    allowed = crew.may_call[truck, there] and there != seen.last_call.get(truck)
    return bool(allowed) and done < crew.leave_by(truck, there, seen.pace)


def _handle(crew: Crew, policy: Policy, seen: Situation, street: Street, truck: int) -> int:
    """Moves as many of the bikes that the policy asks for as are possible, and returns those taken."""
    place, load, second = int(seen.place[truck]), int(seen.load[truck]), round(60 * seen.minute)
    own, rules, stock = crew.roster[truck], crew.settings, street.stock[place]
    until = min(crew.leave_by(truck, place, seen.pace) - 1, own.next_break(second))
    in_time = max(
        0, int(((until - second) / 60 - rules.stop_minutes) / max(rules.minutes_per_bike, 1e-6) + 1e-9)
    )
    leave = min(load, crew.docks[place] - stock, seen.most_left[place], in_time)
    take = min(own.capacity - load, stock, seen.most_taken[place], in_time)
    seen.stock[place] = stock  # the driver sees it
    bikes = int(min(max(policy.bikes(seen, truck), -leave), take))
    street.stock[place] = seen.stock[place] = stock - bikes
    seen.load[truck] += bikes
    seen.last_call[truck] = place
    return bikes
