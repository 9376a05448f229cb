"""The night round's sheets, for a plan made here or for an allocation read from a file."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from core.arrays import Floats, Ints, Texts
from core.dispatch.crew import Crew
from core.dispatch.muster import muster, zone_notes
from core.dispatch.night import outcome
from core.dispatch.night.order import NightOrder, best_calls, worth_by_zone
from core.dispatch.sheets import (
    Sheets,
    check_covered,
    duties,
    off_target_table,
    stop_table,
    truck_table,
    zone_names,
)
from core.dispatch.shifts import age_notes, night_shifts, riding_note
from core.ingest.times.zones import city_now
from core.network.routes import default_trucks
from core.network.zones import find_zones
from core.planning import Case, Plan
from core.planning.given import opening_stock, stock_notes
from core.planning.selection import Selection, select
from core.progress import Progress, silent
from core.settings import Settings
from core.settings.forms import DAY_MINUTES, clock
from core.settings.roster import EVERY_ZONE, RosterRow
from core.system import UNKNOWN, Allocation, Stations
from core.system.calendar import period
from core.system.stock import CurrentStock
from core.system.trucks import DriveTimes
from core.words import sentences

_SECOND = np.timedelta64(1, "s")


@dataclass(frozen=True, eq=False)
class Goal:
    """The stock to reach. Arrays have an entry for each listed station."""

    listed: Stations
    target: Ints  # UNKNOWN where a station is to be left alone
    chosen: Selection  # those with a target that trucks can find and fill
    trucks: list[str]  # the plan's own, if it names any
    notes: list[str]
    lost: Floats | None = None  # riders lost a day by opening stock, where trips are at hand
    period: str = ""  # the hours and days of those riders
    estimated: bool = False  # whether they include estimated riders
    timezone: str | None = None  # else that of the stations' positions


def plan_goal(case: Case, plan: Plan) -> Goal:
    listed = case.dataset.stations
    target = np.full(len(listed), UNKNOWN)
    target[case.selection.rows] = plan.stock
    return Goal(listed, target, case.selection, [], [], *_riders(case), case.dataset.timezone)


def allocation_goal(listed: Stations, allocation: Allocation, name: str, case: Case | None = None) -> Goal:
    """A `case` on the same list lets the round count riders."""
    target = opening_stock(listed, allocation, name)
    chosen = select(listed, target != UNKNOWN, (), unused=f"not in {name}")
    with_riders = case and replace(case, also=tuple(chosen.rows.tolist()))
    lost, days, estimated = _riders(with_riders) if with_riders else (None, "", False)
    notes = chosen.notes(listed) + stock_notes(target, allocation, name)
    trucks, zone = _names(allocation.truck[chosen.rows]), case.dataset.timezone if case else None
    return Goal(listed, target, chosen, trucks, notes, lost, days, estimated, zone)


def night_round(
    goal: Goal,
    now: CurrentStock,
    settings: Settings,
    table: DriveTimes | None = None,
    progress: Progress = silent,
) -> Sheets:
    """Each truck's stops for its whole shift."""
    return round_with_crew(goal, now, settings, table, progress)[0]


def round_with_crew(
    goal: Goal, now: CurrentStock, settings: Settings, table: DriveTimes | None, progress: Progress
) -> tuple[Sheets, Crew, np.datetime64]:
    """The round, the crew that drives it, and the midnight at which that crew's clock starts."""
    stations, rows, settings = goal.chosen.stations, goal.chosen.rows, settings.with_stop_rules(night=True)
    check_covered(now, rows)
    bikes, target, lost = now.bikes[rows], goal.target[rows], None if goal.lost is None else goal.lost[rows]
    off = np.where(now.open[rows], bikes - target, 0)
    surplus = np.where(off < 0, np.maximum(off, -now.free_docks[rows]), off)

    def order_for(crew: Crew) -> NightOrder:
        return NightOrder(stations, crew, bikes, surplus, lost)

    roster = _roster(goal, settings, table)
    city_time = city_now(goal.timezone, stations.lat, stations.lon)
    midnight, spans = night_shifts(roster, settings, now.time, city_time)
    shifts = list(zip(roster, spans, strict=True))
    crew = muster(stations, settings, shifts, table, lambda crew: worth_by_zone(order_for(crew)))
    order, on_duty = order_for(crew), duties(crew, stations, midnight)
    calls = best_calls(order, progress)
    moved = np.bincount(calls["place"], calls["moved"], len(rows) + 1)[:-1].astype(np.int64)
    stops = stop_table(stations, bikes, target, on_duty, _on_the_clock(calls, bikes, midnight))
    back = dict.fromkeys(on_duty, "")
    for truck, seconds in zip(calls["truck"], calls["back"], strict=True):
        back[truck] = str(midnight + seconds * _SECOND)
    off_target = _off_target(goal, now, moved, outcome.shortfalls(order, target, calls, moved))
    starts = [duty.start for duty in on_duty.values()]
    sheets = Sheets(
        title="Night round",
        sentence=outcome.sentence(order, stops, moved, off_target),
        advice=sentences(*_terms(goal, crew), outcome.advice(off, off_target)),
        notes=[
            *goal.notes,
            *now.notes,
            *zone_notes(crew, stations),
            *(table.notes if table else ()),
            *age_notes(max(starts), now.time),
        ],
        stops=stops,
        trucks=truck_table(list(back), stops, np.zeros(len(back), int), list(back.values())),
        duties=on_duty,
        zones=zone_names(crew, stations),
        off_target=off_target,
        start=min(starts),
        read_at=now.time,
        estimated=goal.estimated,
    )
    return sheets, crew, midnight


def _terms(goal: Goal, crew: Crew) -> list[str]:
    settings, shifts = crew.settings, [truck.shift for truck in crew.roster]
    start, end = (clock(minute % DAY_MINUTES) for minute in (np.min(shifts), np.max(shifts)))
    why = "" if settings.shift or any(row.shift for row in settings.crew) else ", as none was set"
    named = {truck.name for truck in crew.roster} & set(goal.chosen.stations.truck)
    return [
        f"The {'shift runs' if len(set(shifts)) == 1 else 'shifts run'} from {start} to {end}{why}.",
        riding_note(shifts, settings),
        "The station list's truck column fixes who drives where." * bool(named),
        f"Riders are those of {goal.period}." * bool(goal.period),
    ]


def _riders(case: Case) -> tuple[Floats, str, bool]:
    curves = case.losses.mean_curves()
    lost = np.zeros((len(case.dataset.stations), curves.shape[1]))
    lost[case.selection.rows] = curves
    return lost, period(case.settings, case.history.days), case.estimated


def _names(column: Texts) -> list[str]:
    return sorted(set(column) - {""}, key=lambda name: (len(name), name))


def _roster(goal: Goal, settings: Settings, table: DriveTimes | None) -> list[RosterRow]:
    """The planner's, or else plain trucks. One without a zone goes where the station list gives it stations."""
    stations = goal.chosen.stations
    rows = list(settings.crew or map(RosterRow, _trucks(goal, settings)))
    if not any(stations.truck):
        return rows
    zones = find_zones(stations, settings.depot, table)
    for number, row in enumerate(rows):
        if not row.zone and len(own := np.unique(zones.of[stations.truck == row.name])):
            rows[number] = replace(row, zone=zones.names[own[0]] if len(own) == 1 else EVERY_ZONE)
    return rows


def _trucks(goal: Goal, settings: Settings) -> list[str]:
    """The station list's; else as many as asked for, up to one a station; else the plan's."""
    size = len(goal.chosen.rows)
    numbered = [str(number + 1) for number in range(min(settings.trucks or default_trucks(size), size))]
    return _names(goal.chosen.stations.truck) or (numbered if settings.trucks else goal.trucks or numbered)


def _on_the_clock(calls: pd.DataFrame, bikes: Ints, midnight: np.datetime64) -> pd.DataFrame:
    """What should remain at a station allows for the trucks that called there earlier."""
    gone = calls.sort_values("arrival", kind="stable").groupby("place")["moved"].cumsum().sort_index()
    after = np.append(bikes, 0)[calls["place"]] - gone
    return calls.assign(arrival=midnight + calls["arrival"].to_numpy() * _SECOND, bikes_after=after)


def _off_target(goal: Goal, now: CurrentStock, moved: Ints, shortfalls: Texts) -> pd.DataFrame:
    rows, after, reason = goal.chosen.rows, now.bikes.copy(), np.full(len(goal.listed), "", object)
    after[rows] -= moved
    for why, left_out in goal.chosen.left_out.items():
        reason[left_out] = why
    reason[rows] = shortfalls
    reason = np.where(now.open, reason, now.reason)
    reason[(goal.target == UNKNOWN) | (after == goal.target)] = ""
    return off_target_table(goal.listed, goal.target, after, reason)
