"""Each truck's next stops, from the stock now, by the dispatcher that the simulated days use."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from core.arrays import Bools, Floats, Ints
from core.demand.forecast import Forecaster
from core.demand.rates import SLOT_MINUTES, from_minute
from core.dispatch.crew import Crew, Situation, crew_for
from core.dispatch.on_the_road import drive
from core.dispatch.policies.outlook import without_trucks
from core.dispatch.policies.policy import OFF_DUTY, Policy, policy_named
from core.dispatch.shifts import check_shift
from core.errors import InputError
from core.network.distances import km_between, on_sphere
from core.network.driving import driving
from core.planning import Case
from core.planning.case import HISTORY
from core.progress import Progress, silent
from core.settings import Settings
from core.settings.forms import DAY_MINUTES, clock
from core.system import UNKNOWN
from core.system.calendar import hours
from core.system.trucks import DriveTimes

STOPS_AHEAD = 4
_MINUTES_AHEAD = 120


@dataclass(frozen=True)
class TruckNow:
    lat: float
    lon: float
    place: int = (
        UNKNOWN  # a planned station's row, their number for the depot, or UNKNOWN if it is at neither
    )
    load: int = 0
    busy_minutes: float = 0.0  # until it can set off


@dataclass(frozen=True)
class NextStop:
    truck: int
    place: int  # a planned station's row, or their number for the depot
    arrival: np.datetime64
    bikes: int  # taken; negative if left
    expected: int  # the stock on arrival
    riders_saved: float  # there, by the end of the day, if no truck came again


class StockRead(NamedTuple):
    """By planned station."""

    time: np.datetime64
    bikes: Ints
    free_docks: Ints
    is_open: Bools


def next_stops(
    case: Case,
    stock: StockRead,
    trucks: Sequence[TruckNow],
    drive_times: DriveTimes | None = None,
    progress: Progress = silent,
) -> list[NextStop]:
    """In the order of arrival. The case's window is the riding hours.

    No stop needs more bikes or docks than the reading shows, whatever riders are expected to bring.
    """
    at, bikes, free_docks, is_open = stock
    progress(0, "Learning the rates")
    settings = case.settings
    day, minute, shift = _frame(settings, at)
    crew = _crew(case, shift, trucks, drive_times)
    rates, opens = from_minute(_rates(case, day), settings.window[0], minute)
    read = np.append(np.clip(bikes, 0, case.stations.docks), settings.depot_bikes).astype(np.int64)
    may_call = np.append(is_open & (bikes != UNKNOWN), True)
    room = np.minimum(np.append(np.maximum(free_docks, 0), 0), crew.docks - read)
    places = [crew.depot + 1 + n if truck.place == UNKNOWN else truck.place for n, truck in enumerate(trucks)]
    loads = np.array([truck.load for truck in trucks], np.int64)
    seen = Situation(minute, read.copy(), np.array(places), loads, read * may_call, room * may_call)

    progress(0.5, "Choosing the stops")
    alone = without_trucks(rates, opens, crew)
    kind = policy_named(settings.policy)
    prices = kind.prices(crew, kind.tunings[0])
    policy = kind(crew, kind.tunings[0], prices.outlook(rates, opens, lambda _: read) if prices else alone)
    expected, slot = read.astype(np.float64), 0

    def ride_until(second: int) -> None:
        nonlocal slot
        before, slot = slot, min(int(second / 60 - opens) // SLOT_MINUTES, rates.shape[2])
        expected[:] = np.clip(expected + alone.drift[slot] - alone.drift[before], 0, crew.docks)
        seen.stock[:] = expected.round()

    stops, counts = [], np.zeros(len(trucks), np.int64)
    free_at = [round(60 * max(minute + truck.busy_minutes, shift[0])) for truck in trucks]
    for stop in drive(crew, _Limited(policy, counts, min(free_at) / 60), seen, ride_until, free_at):
        progress(0.5 + 0.5 * counts.mean() / STOPS_AHEAD, "Choosing the stops")
        if not stop.bikes:
            continue
        place, after = stop.place, int(seen.stock[stop.place])
        expected[place] -= stop.bikes
        seen.most_taken[place] -= stop.bikes
        seen.most_left[place] += stop.bikes
        counts[stop.truck] += 1
        curve = alone.values[slot, alone.first[place] :]
        saved = 0.0 if place == crew.depot else float(curve[after + stop.bikes] - curve[after])
        arrival = day + np.timedelta64(stop.arrival, "s")
        stops.append(NextStop(stop.truck, place, arrival, stop.bikes, after + stop.bikes, saved))
    return stops


class _Limited(Policy):
    """Gives a truck no more stops once it has enough, or once they would rest on too old a reading."""

    def __init__(self, policy: Policy, counts: Ints, since: float) -> None:
        self.policy, self.counts, self.since = policy, counts, since

    def next_stop(self, seen: Situation, truck: int) -> int:
        enough = self.counts[truck] >= STOPS_AHEAD or seen.minute > self.since + _MINUTES_AHEAD
        return OFF_DUTY if enough else self.policy.next_stop(seen, truck)

    def bikes(self, seen: Situation, truck: int) -> int:
        return self.policy.bikes(seen, truck)


def _frame(settings: Settings, at: np.datetime64) -> tuple[np.datetime64, float, tuple[int, int]]:
    """The day whose riding hours end next, the minutes from its midnight to `at`, and the shift that ends next."""
    closes = settings.window[1]
    day = (at - np.timedelta64(closes - DAY_MINUTES, "m")).astype("datetime64[D]")
    minute = float((at - day) / np.timedelta64(1, "m"))
    now = math.floor(minute)
    if settings.shift is None:
        return day, minute, (now, closes)
    end = now + DAY_MINUTES - (now - settings.shift[1]) % DAY_MINUTES
    start = end - (settings.shift[1] - settings.shift[0])
    if start >= closes:
        raise InputError(
            f"At {clock(now % DAY_MINUTES)}, the shift {hours(settings.shift)} is over for the day. Change the "
            "shift or the time."
        )
    return day, minute, (start, end)


def _rates(case: Case, day: np.datetime64) -> Floats:
    """From the days before this one."""
    settings, today = case.settings, date.fromisoformat(str(day))
    last = min(today - timedelta(1), settings.date_to or today)
    if last < max(case.trip_span[0], settings.date_from or last):
        raise InputError(
            f"Next stops are learnt from days before {day}, and the trips have none. Add earlier trips."
        )
    earlier = case.with_settings(days="all", date_to=last)
    return earlier.remember(
        ("live rates", today),
        lambda: Forecaster(earlier.history, earlier.running, settings.half_life, settings.holidays).rates(
            day
        ),
        (*HISTORY, "half_life", "running_days"),
    )


def _crew(case: Case, shift: tuple[int, int], trucks: Sequence[TruckNow], table: DriveTimes | None) -> Crew:
    """Each truck's own position is one more place to drive from."""
    settings = replace(case.settings, trucks=len(trucks))
    roads = driving(case.stations, settings, table)
    check_shift(roads, settings)
    km = [km_between(on_sphere(truck.lat, truck.lon), roads.points) for truck in trucks]
    minutes = np.vstack([roads.minutes, np.array(km) * (60 / settings.truck_speed)])
    return crew_for(case.stations, replace(roads, minutes=minutes), settings, shift)
