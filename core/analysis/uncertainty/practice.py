"""Today's practice against the stochastic plan (the paper's Tables 3 to 5)."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from core.analysis.comparison import paper_table, stacked
from core.analysis.finding import Finding
from core.analysis.intervals import interval
from core.analysis.uncertainty import wording
from core.analysis.uncertainty.readings import covered, planned_readings, stock_at
from core.arrays import Ints
from core.demand.history import History
from core.optimize.problem import Problem
from core.planning import Case
from core.progress import Progress, part, silent, step
from core.simulate.days import days_between, seen_sentence
from core.simulate.replay import Replay, replay

MOST_DAYS = 14  # each needs a solve of its own


@dataclass(frozen=True, eq=False)
class Practice(Finding):
    """`table` has a row per plan and day."""

    averages: pd.DataFrame
    notes: list[str]


def practice(case: Case, days: History, progress: Progress = silent) -> Practice:
    """The operator's own opening stock against the plans, replayed on `days`."""
    days, actual, notes = _actual_stock(case, days)
    plan = case.plan("sp", part(progress, 0, 0.1))
    same_fleet = np.zeros_like(actual)
    for day, total in enumerate(actual.sum(axis=1)):
        report = step(part(progress, 0.1, 1), day, len(actual), "Planning with each day's fleet")
        problem = _with_stock(case, plan.problem, int(total))
        same_fleet[day] = problem.initial + case.solve(problem, report).bikes
    stocks = {"actual": actual, "sp": plan.stock, "sp-same-fleet": same_fleet}
    replays = {name: replay(case, stock, history=days) for name, stock in stocks.items()}
    averages = paper_table(replays).assign(lost=[run.totals["lost"] for run in replays.values()])
    notes.append(seen_sentence(case, days))
    return Practice(_verdict(replays), stacked(replays, _with_spread), averages, notes)


def _actual_stock(case: Case, days: History) -> tuple[History, Ints, list[str]]:
    """The last days that have both trips and status; failing that, the last known opening on the last days."""
    readings, opens = planned_readings(case), np.timedelta64(days.window[0], "m")
    both = days.days[covered(readings, days.days + opens)]
    chosen = (both if len(both) else days.days)[-MOST_DAYS:]
    window = days_between(case, chosen[0].item(), chosen[-1].item())
    window = window.on(np.isin(window.days, chosen))
    moments, notes = window.days + opens, []
    if not len(both):
        known = readings.time[~np.isnat(readings.time)]
        last = (known.max() - opens).astype("datetime64[D]") if len(known) else chosen[-1]
        moments = np.full(len(chosen), last + opens)
        notes.append(wording.status_elsewhen(days.window[0]))
    if unread := len(case.stations) - len(np.unique(readings.station)):
        notes.append(wording.status_lacks(unread))
    return window, stock_at(readings, case.stations.docks, moments), notes


def _with_stock(case: Case, problem: Problem, total: int) -> Problem:
    """Exactly `total` bikes in the docks. Minimums and initial bikes give way if they rule that out."""
    bikes = total - int(problem.initial.sum())
    if problem.lower.sum() <= bikes <= problem.upper.sum():
        return problem.with_exactly(bikes)
    none = 0 * problem.docks
    free = replace(case.unrestricted(problem.demand), initial=none, lower=none, upper=problem.docks)
    return free.with_exactly(total)


def _with_spread(run: Replay) -> pd.DataFrame:
    stock = run.riders.opening
    spread = stock.std(axis=1, ddof=min(1, stock.shape[1] - 1))
    return run.days.assign(stock_std=spread, stock_min=stock.min(axis=1), stock_max=stock.max(axis=1))


def _verdict(replays: dict[str, Replay]) -> str:
    actual, planned = (replays[name].riders.lost_by_day for name in ("actual", "sp-same-fleet"))
    _, low, high = interval(actual - planned)
    return wording.practice(len(actual), actual.mean(), planned.mean(), low, high)
