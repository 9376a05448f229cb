"""Riders lost against stops a day, so that a planner can choose the trade."""

import pandas as pd

from core.analysis.finding import Finding
from core.analysis.intervals import interval
from core.analysis.whole_day import wording
from core.progress import Progress, silent, step
from core.simulate.day.engine import run
from core.simulate.day.trial import Trial

_STOP_COSTS = (0.0, 5.0, 10.0, 20.0, 40.0)
_WORK = ("stops", "km", "work_hours", "bikes_moved")


def stop_trade(trial: Trial, progress: Progress = silent) -> Finding:
    """A row of means per test day for each of some costs of a stop, and for the one in use."""
    in_use, rows = trial.settings.stop_cost or 0.0, []
    costs = sorted({*_STOP_COSTS, in_use})
    for done, cost in enumerate(costs):
        report = step(progress, done, len(costs), f"Trying stops that cost {cost:g}")
        days = run(trial.with_settings(stop_cost=cost), trial.settings.policy, report)
        lost, low, high = interval(days.lost)
        figures = {"stop_cost": cost, "lost": lost, "lost_low": max(low, 0), "lost_high": high}
        rows.append(figures | {name: days.per_day[name] for name in _WORK})
    return Finding(wording.stop_trade(rows, costs.index(in_use)), pd.DataFrame(rows))
