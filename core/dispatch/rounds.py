"""The night round's sheets, for a plan made here or for an allocation read from a file."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from core.arrays import Floats, Ints, Texts
from core.dispatch.night import outcome
from core.dispatch.night.order import NightOrder, best_calls
from core.dispatch.sheets import Sheets, check_covered, off_target_table, stop_table, truck_table
from core.dispatch.shifts import age_notes, check_shift, riding_note, shift_minutes, shift_start
from core.ingest.times.zones import city_now
from core.network.driving import driving
from core.network.routes import default_trucks
from core.planning import Case, Plan
from core.planning.given import opening_stock, stock_notes
from core.planning.selection import Selection, select
from core.progress import Progress, silent
from core.settings import Settings
from core.system import UNKNOWN, Allocation, Stations
from core.system.calendar import period
from core.system.stock import CurrentStock
from core.system.trucks import DriveTimes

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
    stations, rows = goal.chosen.stations, goal.chosen.rows
    check_covered(now, rows)
    roads, bikes, target = driving(stations, settings, table), now.bikes[rows], goal.target[rows]
    check_shift(roads, settings)
    off = np.where(now.open[rows], bikes - target, 0)
    surplus = np.where(off < 0, np.maximum(off, -now.free_docks[rows]), off)
    trucks, lost = _trucks(goal, settings), None if goal.lost is None else goal.lost[rows]
    order = NightOrder(stations, roads, settings, trucks, bikes, surplus, lost)
    calls = best_calls(order, progress)
    start = shift_start(settings, now.time, city_now(goal.timezone, stations.lat, stations.lon))
    moved = np.bincount(calls["place"], calls["moved"], len(rows) + 1)[:-1].astype(np.int64)
    stops = stop_table(
        stations,
        bikes,
        target,
        dict.fromkeys(trucks, roads.depot_position),
        _on_the_clock(calls, bikes, start),
    )
    back = {
        truck: str(start + seconds * _SECOND)
        for truck, seconds in zip(calls["truck"], calls["back"], strict=True)
    }
    off_target = _off_target(goal, now, order, moved)
    return Sheets(
        title="Night round",
        sentence=outcome.sentence(order, stops, moved, off_target),
        advice=" ".join(filter(None, [*_terms(goal, settings, start), outcome.advice(off, off_target)])),
        notes=[*goal.notes, *now.notes, *(table.notes if table else ()), *age_notes(start, now.time)],
        stops=stops,
        trucks=truck_table(
            trucks, stops, np.zeros(len(trucks), int), [back.get(name, "") for name in trucks]
        ),
        off_target=off_target,
        start=start,
        read_at=now.time,
        depot=roads.depot_position,
        depot_is_guess=settings.depot is None,
        estimated=goal.estimated,
    )


def _terms(goal: Goal, settings: Settings, start: np.datetime64) -> list[str]:
    end = start + 60 * shift_minutes(settings) * _SECOND
    why = "" if settings.shift else ", as none was set"
    return [
        f"The shift runs from {start.item():%H:%M} to {end.item():%H:%M}{why}.",
        riding_note(start, settings),
        "The station list's truck column fixes who drives where." * any(goal.chosen.stations.truck),
        f"Riders are those of {goal.period}." * bool(goal.period),
    ]


def _riders(case: Case) -> tuple[Floats, str, bool]:
    curves = case.losses.mean_curves()
    lost = np.zeros((len(case.dataset.stations), curves.shape[1]))
    lost[case.selection.rows] = curves
    return lost, period(case.settings, case.history.days), case.estimated


def _names(column: Texts) -> list[str]:
    return sorted(set(column) - {""}, key=lambda name: (len(name), name))


def _trucks(goal: Goal, settings: Settings) -> list[str]:
    """The station list's; else as many as asked for, up to one a station; else the plan's."""
    size = len(goal.chosen.rows)
    numbered = [str(number + 1) for number in range(min(settings.trucks or default_trucks(size), size))]
    return _names(goal.chosen.stations.truck) or (numbered if settings.trucks else goal.trucks or numbered)


def _on_the_clock(calls: pd.DataFrame, bikes: Ints, start: np.datetime64) -> pd.DataFrame:
    """What should remain at a station allows for the trucks that called there earlier."""
    gone = calls.sort_values("arrival", kind="stable").groupby("place")["moved"].cumsum().sort_index()
    after = np.append(bikes, 0)[calls["place"]] - gone
    return calls.assign(arrival=start + calls["arrival"].to_numpy() * _SECOND, bikes_after=after)


def _off_target(goal: Goal, now: CurrentStock, order: NightOrder, moved: Ints) -> pd.DataFrame:
    rows, after, reason = goal.chosen.rows, now.bikes.copy(), np.full(len(goal.listed), "", object)
    after[rows] -= moved
    for why, left_out in goal.chosen.left_out.items():
        reason[left_out] = why
    reason[rows] = outcome.shortfalls(order, goal.target[rows], moved)
    reason = np.where(now.open, reason, now.reason)
    reason[(goal.target == UNKNOWN) | (after == goal.target)] = ""
    return off_target_table(goal.listed, goal.target, after, reason)
