"""From a planner's data and a feed to a shift's opening and its first events."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np

from core.arrays import Floats
from core.demand.rates import from_minute
from core.dispatch.board import Board
from core.dispatch.crew import Crew
from core.dispatch.daytime import trucks_now
from core.dispatch.live import crew_on_shift, day_and_minute, rates_for
from core.dispatch.muster import zone_notes
from core.dispatch.night.outcome import NO_TIME
from core.dispatch.rounds import Goal, round_with_crew
from core.dispatch.sheets import Sheets, check_covered
from core.errors import InputError
from core.feeds.feed import Feed
from core.ingest.times.zones import city_zone
from core.network.distances import nearest, on_sphere
from core.planning import Case
from core.progress import Progress, silent
from core.settings import Settings
from core.shift.changes import new_id, new_token
from core.shift.events import BoardLinked, Event, Joined, Reading
from core.shift.opening import Call, Clock, FeedAccess, Opening, Round
from core.shift.polling import Fetched, news_in
from core.system import UNKNOWN, Stations
from core.system.calendar import hours
from core.system.trucks import DEPOT, DriveTimes

_NEAR_SECONDS = 1800  # to the riding hours' start or end


@dataclass(frozen=True, eq=False)
class Start:
    id: str
    opening: Opening
    feed: FeedAccess | None
    events: Sequence[Event]
    notes: list[str]  # warnings


def day_shift(
    case: Case, feed: FeedAccess, board: Board, table: DriveTimes | None = None, real: float | None = None
) -> Start:
    """The case's window is the riding hours. `real` is the time now, in seconds since 1970."""
    fetched, zone = _fetch(feed), _zone(case.dataset.timezone, case.stations)
    stock, real = fetched.stock(case.stations, zone), real or time.time()
    check_covered(stock, np.arange(len(case.stations)))
    now = _city_time(real, zone)
    clock = _clock(real, zone, now, day_and_minute(case.settings, now)[0])
    start = by_day(case, clock, board, table, fetched.event(case.stations, clock, clock.opened))
    return replace(start, feed=feed, notes=[*stock.notes, *start.notes])


def by_day(case: Case, clock: Clock, board: Board, table: DriveTimes | None, reading: Reading) -> Start:
    """With no feed yet."""
    if case.settings.policy == "none":
        raise InputError("The chosen policy sends no truck, so there is no shift to run. Choose another.")
    day, minute = day_and_minute(case.settings, np.datetime64(clock.local(clock.opened), "s"))
    rates, opens = from_minute(rates_for(case, day), case.settings.window[0], minute)
    trucks = {truck.name: truck for truck in trucks_now(case, board)}
    crew = crew_on_shift(case, list(trucks.values()), math.floor(minute), table, rates)
    placed = [
        (int(nearest(on_sphere(*now.position), case.points)) if now.position else own.depot, now.load)
        for own in crew.roster
        for now in [trucks[own.name]]
    ]
    opening = _opening(clock, crew, case.stations, table, rates, opens)
    return _start(opening, crew, placed, reading, [*zone_notes(crew, case.stations), *_hours_notes(opening)])


def _hours_notes(opening: Opening) -> list[str]:
    clock, (opens, closes) = opening.clock, (60 * minute for minute in opening.settings.window)
    if opens - _NEAR_SECONDS <= clock.opened <= closes - _NEAR_SECONDS:
        return []
    return [
        f"It is {clock.hour(clock.opened)}, and the riding hours are {hours(opening.settings.window)}, "
        "so trucks may get no stop for now. To stock the stations for the morning, start a night round."
    ]


def night_shift(
    goal: Goal,
    settings: Settings,
    feed: FeedAccess,
    table: DriveTimes | None = None,
    progress: Progress = silent,
    real: float | None = None,
) -> Start:
    stations = goal.chosen.stations
    fetched, zone, real = _fetch(feed), _zone(goal.timezone, stations), real or time.time()
    now = _city_time(real, zone)
    stock = replace(fetched.stock(goal.listed, zone), time=now)  # an old reading must not date the shift
    sheets, crew, midnight = round_with_crew(goal, stock, settings, table, progress)
    clock = _clock(real, zone, now, midnight)
    opening = _opening(clock, crew, stations, table, np.zeros((2, len(stations), 0)), 0)
    opening = replace(opening, round=_round(sheets, crew, stations))
    placed, reading = [(own.depot, 0) for own in crew.roster], fetched.event(stations, clock, clock.opened)
    return replace(_start(opening, crew, placed, reading, sheets.notes), feed=feed)


def _round(sheets: Sheets, crew: Crew, stations: Stations) -> Round:
    rows, goal = stations.index(), np.full(len(stations), UNKNOWN)
    routes: dict[str, list[Call]] = {truck.name: [] for truck in crew.roster}
    depots = {truck.name: truck.depot for truck in crew.roster}
    for stop in sheets.stops.to_dict("records"):
        is_depot, bikes = stop["station_id"] == DEPOT, int(stop["pick_up"] - stop["drop_off"])
        place = depots[stop["truck"]] if is_depot else rows[stop["station_id"]]
        routes[stop["truck"]].append(Call(place, bikes))
        if not is_depot:
            before = min(stop["bikes_now"], stations.docks[place]) if goal[place] == UNKNOWN else goal[place]
            goal[place] = max(before - bikes, 0)
    for station in sheets.off_target[sheets.off_target["reason"] == NO_TIME].to_dict("records"):
        if goal[place := rows[station["station_id"]]] == UNKNOWN:
            goal[place] = station["target"]
    return Round(tuple(map(tuple, routes.values())), goal)


def _opening(
    clock: Clock, crew: Crew, stations: Stations, table: DriveTimes | None, rates: Floats, opens: int
) -> Opening:
    return Opening(
        clock, crew.settings, stations, crew.zones, crew.roads.depots, crew.docks, table, rates, opens
    )


def _start(
    opening: Opening, crew: Crew, placed: Sequence[tuple[int, int]], reading: Reading, notes: list[str]
) -> Start:
    """`placed` has each truck's place and load."""
    key, now = new_id(), opening.clock.opened
    trucks = [Joined(now, own, *at, new_token(key)) for own, at in zip(crew.roster, placed, strict=True)]
    events = [news_in(reading, None) or reading, *trucks, BoardLinked(now, new_token(key))]
    return Start(key, opening, None, events, notes)


def _fetch(feed: FeedAccess) -> Fetched:
    return Fetched.of(Feed(feed.address, allow_private=feed.allow_private))


def _zone(given: str | None, stations: Stations) -> str | None:
    return given or city_zone([], stations.lat, stations.lon, [])


def _city_time(real: float, zone: str | None) -> np.datetime64:
    moment = datetime.fromtimestamp(int(real), ZoneInfo(zone) if zone else None)
    return np.datetime64(moment.replace(tzinfo=None), "s")


def _clock(real: float, zone: str | None, now: np.datetime64, midnight: np.datetime64) -> Clock:
    opened = int((now - midnight) / np.timedelta64(1, "s"))
    return Clock(int(real) - opened, zone, int(real), opened)
