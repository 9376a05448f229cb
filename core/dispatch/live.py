"""Each truck's next stops, from the stock now, by the dispatcher that the simulated days use."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from core.arrays import Bools, Floats, Ints
from core.demand.forecast import Forecaster
from core.demand.rates import SLOT_MINUTES, from_minute
from core.dispatch.crew import Crew, Situation
from core.dispatch.muster import muster
from core.dispatch.on_the_road import Stop, Street, drive
from core.dispatch.policies.outlook import Outlook, without_trucks
from core.dispatch.policies.policy import OFF_DUTY, Policy, policy_named
from core.dispatch.policies.prices import riders_per_truck
from core.errors import InputError
from core.network.distances import km_between, nearest, on_sphere
from core.network.zones import find_zones
from core.planning import Case
from core.planning.case import HISTORY
from core.progress import Progress, silent
from core.settings import Settings
from core.settings.forms import DAY_MINUTES, clock
from core.settings.roster import RosterRow, Span
from core.system import UNKNOWN
from core.system.calendar import hours
from core.system.trucks import DriveTimes
from core.words import count, listing, quoted

STOPS_AHEAD = 4
_MINUTES_AHEAD = 120


@dataclass(frozen=True)
class TruckNow:
    name: str
    load: int = 0
    position: tuple[float, float] | None = None  # None at its depot
    station: int = UNKNOWN  # the planned one at which it stands


@dataclass(frozen=True)
class NextStop:
    truck: str
    place: int  # a planned station's row, or their number for the truck's depot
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
) -> tuple[list[NextStop], Crew]:
    """In the order of arrival, and the crew that is still on shift. The case's window is the riding hours.

    No stop needs more bikes or docks than the reading shows, whatever riders are expected to bring.
    """
    at, bikes, free_docks, is_open = stock
    progress(0, "Learning the rates")
    settings = case.settings
    day, minute = day_and_minute(settings, at)
    rates, opens = from_minute(rates_for(case, day), settings.window[0], minute)
    crew = crew_on_shift(case, trucks, math.floor(minute), drive_times, rates)
    trucks = [next(truck for truck in trucks if truck.name == own.name) for own in crew.roster]
    spare = crew.docks[crew.stations :]
    read = np.append(np.clip(bikes, 0, case.stations.docks), spare).astype(np.int64)
    may_call = np.append(is_open & (bikes != UNKNOWN), spare >= 0)
    room = np.minimum(np.append(np.maximum(free_docks, 0), 0 * spare), crew.docks - read)
    places = [_place(crew, number, truck) for number, truck in enumerate(trucks)]
    loads = np.array([truck.load for truck in trucks], np.int64)
    seen = Situation(minute, read.copy(), np.array(places), loads, read * may_call, room * may_call)

    progress(0.5, "Choosing the stops")
    alone = without_trucks(rates, opens, crew)
    kind = policy_named(settings.policy)
    policy = kind(crew, kind.tunings[0], policy_outlook(crew, rates, opens, read))
    starts = [round(60 * max(minute, own.shift[0])) for own in crew.roster]
    stops = list[NextStop]()
    for stop in stops_ahead(policy, seen, alone.drift, opens, starts):
        progress(0.5 + 0.5 * len(stops) / len(trucks) / STOPS_AHEAD, "Choosing the stops")
        if not stop.bikes:
            continue
        place, after = stop.place, int(seen.stock[stop.place])
        curve = alone.values[_slot(stop.arrival, opens, alone.drift), alone.first[place] :]
        saved = 0.0 if place >= crew.stations else float(curve[after + stop.bikes] - curve[after])
        name, arrival = trucks[stop.truck].name, day + np.timedelta64(stop.arrival, "s")
        stops.append(
            NextStop(name, min(place, crew.stations), arrival, stop.bikes, after + stop.bikes, saved)
        )
    return stops, crew


def policy_outlook(crew: Crew, rates: Floats, opens: int, stock: Ints) -> Outlook:
    """What the crew's policy goes by, for rates from the minute `opens` and the stock by place then."""
    kind = policy_named(crew.settings.policy)
    prices = kind.prices(crew, kind.tunings[0])
    return prices.outlook(rates, opens, lambda _: stock) if prices else without_trucks(rates, opens, crew)


def stops_ahead(
    policy: Policy,
    seen: Situation,
    drift: Floats,
    opens: int,
    free_at: Sequence[int | None],
    under_way: Mapping[int, int] | None = None,
) -> Iterator[Stop]:
    """The next few of each truck, as in `drive`, if riders come as the `drift` of an `Outlook` says."""
    crew, expected = policy.crew, seen.stock.astype(np.float64)
    slot, counts = _slot(round(60 * seen.minute), opens, drift), np.zeros(crew.trucks, np.int64)

    def ride_until(second: int) -> None:
        nonlocal slot
        before, slot = slot, _slot(second, opens, drift)
        expected[:] = np.clip(expected + drift[slot] - drift[before], 0, crew.docks)
        seen.stock[:] = expected.round()

    limited = _Limited(policy, counts, min(second for second in free_at if second is not None) / 60)
    for stop in drive(crew, limited, seen, Street(seen.stock, ride_until), free_at, under_way):
        expected[stop.place] -= stop.bikes
        seen.most_taken[stop.place] -= stop.bikes
        seen.most_left[stop.place] += stop.bikes
        counts[stop.truck] += stop.bikes != 0
        yield stop


def _slot(second: int, opens: int, drift: Floats) -> int:
    return min(max(int(second / 60 - opens) // SLOT_MINUTES, 0), len(drift) - 1)


class _Limited(Policy):
    """Gives a truck no more stops once it has enough, or once they would rest on too old a reading."""

    def __init__(self, policy: Policy, counts: Ints, since: float) -> None:
        self.policy, self.counts, self.since = policy, counts, since

    def next_stop(self, seen: Situation, truck: int) -> int:
        enough = self.counts[truck] >= STOPS_AHEAD or seen.minute > self.since + _MINUTES_AHEAD
        return OFF_DUTY if enough else self.policy.next_stop(seen, truck)

    def bikes(self, seen: Situation, truck: int) -> int:
        return self.policy.bikes(seen, truck)


def day_and_minute(settings: Settings, at: np.datetime64) -> tuple[np.datetime64, float]:
    """The day whose riding hours end next, and the minutes from its midnight to `at`."""
    day = (at - np.timedelta64(settings.window[1] - DAY_MINUTES, "m")).astype("datetime64[D]")
    return day, float((at - day) / np.timedelta64(1, "m"))


def _next_ending(shift: Span, now: int) -> Span:
    end = now + DAY_MINUTES - (now - shift[1]) % DAY_MINUTES
    return end - (shift[1] - shift[0]), end


def rates_for(case: Case, day: np.datetime64) -> Floats:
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


def crew_on_shift(
    case: Case, trucks: Sequence[TruckNow], now: int, table: DriveTimes | None, rates: Floats
) -> Crew:
    """Of the trucks whose shift is not over. Each one's own position is one more place to drive from."""
    settings, closes = case.settings.with_stop_rules(), case.settings.window[1]
    zones, shifts = find_zones(case.stations, settings.depot, table), []
    for truck in trucks:
        row = _roster_row(settings, truck)
        if truck.position and not row.zone and len(zones) > 1:  # it stays where it is
            row = replace(row, zone=zones.names[zones.of[nearest(on_sphere(*truck.position), case.points)]])
        given = row.shift or settings.shift
        shifts.append((row, _next_ending(given, now) if given else (now, closes)))
    if not (on_shift := [(row, shift) for row, shift in shifts if shift[0] < closes]):
        which = "every shift" if settings.crew or not settings.shift else f"the shift {hours(settings.shift)}"
        raise InputError(
            f"At {clock(now % DAY_MINUTES)}, {which} is over for the day. Change the shift or the time."
        )
    crew = muster(case.stations, settings, on_shift, table, lambda crew: riders_per_truck(crew, rates))
    positions = {truck.name: truck.position or (0.0, 0.0) for truck in trucks}
    km = [km_between(on_sphere(*positions[own.name]), crew.roads.points) for own in crew.roster]
    minutes = np.vstack([crew.roads.minutes, np.array(km) * (60 / settings.truck_speed)])
    return replace(crew, roads=replace(crew.roads, minutes=minutes))


def _roster_row(settings: Settings, truck: TruckNow) -> RosterRow:
    rows = {row.name: row for row in settings.crew} or {truck.name: RosterRow(truck.name)}
    if (row := rows.get(truck.name)) is None:
        raise InputError(
            f"Truck {quoted(truck.name)} is not on the roster, which has {listing(map(quoted, rows))}."
        )
    if truck.load > (capacity := row.capacity or settings.vehicle_capacity):
        raise InputError(
            f"Truck {truck.name} carries {count(truck.load, 'bike')}, but the vehicle capacity is "
            f"{capacity:,}. Correct its load, or raise the capacity."
        )
    return row


def _place(crew: Crew, number: int, truck: TruckNow) -> int:
    if truck.position is None:
        return crew.roster[number].depot
    return len(crew.docks) + number if truck.station == UNKNOWN else truck.station
