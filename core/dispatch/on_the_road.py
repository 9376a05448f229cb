"""Trucks driving through a shift as a policy tells them. Simulated days and live stops both run on this."""

import heapq
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from core.dispatch.crew import Crew, Situation
from core.dispatch.policies.policy import OFF_DUTY, Policy

_WAIT_SECONDS = 300


class Stop(NamedTuple):
    """Times are seconds after the day's midnight."""

    truck: int
    place: int
    set_off: int
    arrival: int
    done: int
    bikes: int  # taken; negative if left


def drive(
    crew: Crew, policy: Policy, seen: Situation, ride_until: Callable[[int], None], free_at: Sequence[int]
) -> Iterator[Stop]:
    """Changes `seen` as it goes; `ride_until` does the riders' part of that. The rules bind any policy."""
    due = sorted((second, truck) for truck, second in enumerate(free_at))
    set_off: dict[int, int] = {}  # the trucks that are driving
    while due:
        second, truck = heapq.heappop(due)
        ride_until(second)
        seen.minute, here = second / 60, int(seen.place[truck])
        if truck in set_off:
            leave, take = seen.limits(crew, truck)
            bikes = min(max(policy.bikes(seen, truck), leave), take)
            seen.stock[here] -= bikes
            seen.load[truck] += bikes
            then = second + crew.stop_seconds(bikes)
            yield Stop(truck, here, set_off.pop(truck), second, then, bikes)
            heapq.heappush(due, (then, truck))
            continue
        there = policy.next_stop(seen, truck)
        arrival = second + crew.drive_seconds(here, there) if there >= 0 else 0
        if there >= 0 and arrival + crew.stop_seconds(1) < crew.leave_by(there):
            seen.place[truck], set_off[truck] = there, second
            heapq.heappush(due, (arrival, truck))
        elif there != OFF_DUTY and second + _WAIT_SECONDS <= crew.leave_by(here):
            heapq.heappush(due, (second + _WAIT_SECONDS, truck))
        elif here != crew.depot:
            seen.place[truck], home = crew.depot, second + crew.drive_seconds(here, crew.depot)
            yield Stop(truck, crew.depot, second, home, home + crew.stop_seconds(0), 0)
