"""The next stops by day, as drivers' sheets."""

from dataclasses import replace

import numpy as np
import pandas as pd

from core.arrays import Ints
from core.dispatch.board import Board
from core.dispatch.crew import Crew
from core.dispatch.live import NextStop, StockRead, TruckNow, day_and_minute, next_stops
from core.dispatch.moment import DispatchMoment
from core.dispatch.muster import zone_notes
from core.dispatch.sheets import (
    Duty,
    Sheets,
    check_covered,
    duties,
    off_target_table,
    stop_table,
    truck_table,
    zone_names,
)
from core.errors import InputError
from core.planning import Case
from core.progress import Progress, silent
from core.settings.forms import DAY_MINUTES
from core.system import UNKNOWN
from core.system.calendar import hours
from core.system.trucks import DEPOT, DriveTimes, TruckAt
from core.words import count, riders

_NO_POLICY = "No truck is sent, as that is the chosen policy."
_LATER_TRIPS = (
    "The trips hold no day before this one, so the stops are learnt from later days. Check the status's date."
)


def next_sheets(
    case: Case,
    when: DispatchMoment,
    board: Board,
    table: DriveTimes | None = None,
    progress: Progress = silent,
) -> Sheets:
    """The case's window is the riding hours."""
    stations, rows, now = case.stations, case.selection.rows, when.stock
    check_covered(now, rows)
    names, loads = [truck.name for truck in board.trucks], np.array([truck.load for truck in board.trucks])
    trucks = trucks_now(case, board)
    new, crew = _new_stops(case, when, trucks, table, progress)
    calls = _calls(new, names, loads)
    on_duty = _duties(case, when, crew, names)
    starts = [truck.position or on_duty[truck.name].depot for truck in trucks]
    bikes, no_target = now.bikes[rows], np.full(len(rows), UNKNOWN)
    stops = stop_table(stations, bikes, no_target, on_duty, calls)
    stops = stops.assign(target=stops["bikes_after"], riders_saved=calls["riders_saved"].round(2) + 0)
    left_out = off_target_table(stations, no_target, bikes, now.reason[rows])
    return Sheets(
        title="Next stops",
        sentence=_NO_POLICY
        if case.settings.policy == "none"
        else _sentence(stops, when.time, case.settings.window),
        advice=_advice(case, left_out),
        notes=[
            *now.notes,
            *zone_notes(crew, stations),
            *(table.notes if table else ()),
            *([_LATER_TRIPS] if _weeks_to_the_trips(case, when.time) else []),
        ],
        stops=stops,
        trucks=truck_table(names, stops, loads, [""] * len(names)).assign(start=pd.Series(starts)),
        duties=on_duty,
        zones=zone_names(crew, stations),
        off_target=left_out,
        start=when.time,
        read_at=now.time,
        estimated=case.estimated,
    )


def _duties(case: Case, when: DispatchMoment, crew: Crew, names: list[str]) -> dict[str, Duty]:
    """A truck whose shift is over is not in the crew, but still has its depot."""
    on_shift = duties(crew, case.stations, day_and_minute(case.settings, when.time)[0], when.time)
    depots = {row.name: row.depot for row in case.settings.crew}
    given = {name: depots.get(name) or case.settings.depot for name in names}
    resting = {name: Duty(at or crew.roads.depot_position, not at, when.time) for name, at in given.items()}
    return resting | on_shift


def _new_stops(
    case: Case, when: DispatchMoment, trucks: list[TruckNow], table: DriveTimes | None, progress: Progress
) -> tuple[list[NextStop], Crew]:
    rows, now = case.selection.rows, when.stock
    ahead = _weeks_to_the_trips(case, when.time)
    stock = StockRead(when.time + ahead, now.bikes[rows], now.free_docks[rows], now.open[rows])
    found, crew = next_stops(case, stock, trucks, table, progress)
    return [replace(stop, arrival=stop.arrival - ahead) for stop in found], crew


def _weeks_to_the_trips(case: Case, at: np.datetime64) -> np.timedelta64:
    """None, unless `at` has no recorded day before it. Then enough to put it after the last, on the same weekday."""
    (first, last), day = case.trip_span, pd.Timestamp(at).date()
    return np.timedelta64((last - day).days // 7 + 1 if day <= first else 0, "W")


def trucks_now(case: Case, board: Board) -> list[TruckNow]:
    """As the dispatcher takes them."""
    return [_placed(case, truck) for truck in board.trucks]


def _placed(case: Case, truck: TruckAt) -> TruckNow:
    now = TruckNow(truck.name, truck.load, truck.position)
    if truck.station == UNKNOWN:
        return now
    listed, planned = case.dataset.stations, np.flatnonzero(case.selection.rows == truck.station)
    lat, lon = listed.lat[truck.station], listed.lon[truck.station]
    if np.isnan(lat + lon):
        raise InputError(
            f"Truck {truck.name} is at {listed.names[truck.station]}, which has no position in the station list. "
            "Give the truck's lat and lon instead."
        )
    return replace(now, position=(lat, lon), station=int(planned[0]) if len(planned) else UNKNOWN)


def _calls(found: list[NextStop], names: list[str], loads: Ints) -> pd.DataFrame:
    on_board, rows = dict(zip(names, loads.tolist(), strict=True)), []
    for stop in sorted(found, key=lambda stop: names.index(stop.truck)):
        on_board[stop.truck] += stop.bikes
        outcome = on_board[stop.truck], stop.expected - stop.bikes, stop.riders_saved
        rows.append((stop.truck, stop.place, stop.arrival, stop.bikes, *outcome))
    columns = ["truck", "place", "arrival", "moved", "load", "bikes_after", "riders_saved"]
    return pd.DataFrame(rows, columns=columns).astype({"riders_saved": float})


def _sentence(stops: pd.DataFrame, at: np.datetime64, window: tuple[int, int]) -> str:
    if stops.empty:
        minute = (at - at.astype("datetime64[D]")) / np.timedelta64(1, "m")
        rest = "Ask again with a newer status."
        if (minute - window[0]) % DAY_MINUTES >= window[1] - window[0]:
            rest = f"The riding hours are {hours(window)}; to prepare for them, plan a night round."
        return f"At {at.item():%H:%M}, no stop is worth making. {rest}"
    first = stops.sort_values("arrival", kind="stable").iloc[0]
    trucks = count(stops["truck"].nunique(), "truck")
    deed = f"takes {first['pick_up']}" if first["pick_up"] else f"leaves {first['drop_off']}"
    return (
        f"From {at.item():%H:%M}, send {trucks} on {count(len(stops), 'stop')} to save about "
        f"{riders(stops['riders_saved'].sum())} riders. First, truck {first['truck']} {deed} at "
        f"{'the depot' if first['station_id'] == DEPOT else first['name']} at {str(first['arrival'])[11:16]}."
    )


def _advice(case: Case, left_out: pd.DataFrame) -> str:
    expected = (
        f"Riders saved are those expected within {hours(case.settings.window)}, if no truck called again. "
        "A stop that only fetches bikes or makes room may save none itself."
    )
    return expected + (f" No truck may call at {count(len(left_out), 'station')}." if len(left_out) else "")
