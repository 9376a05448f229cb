"""Runs kept for comparison, and what a change to the city costs."""

from collections.abc import Sequence
from itertools import count
from typing import Any

import numpy as np
import pandas as pd

from core.analysis.evidence.service import evidence
from core.analysis.finding import Finding
from core.analysis.uncertainty.value import expected_cost
from core.analysis.what_if import wording
from core.analysis.what_if.pinned import FIGURES, PinnedRun
from core.planning import Case
from core.progress import Progress, part, silent
from core.settings.text import to_json
from core.system.calendar import period
from core.words import percent

RECORDED_CITY: dict[str, Any] = {"demand_scale": 1.0, "closed": (), "fixed": (), "dock_plan": ()}


def run(case: Case, name: str, progress: Progress = silent) -> PinnedRun:
    plan, found = case.plan(progress=part(progress, 0, 0.5)), evidence(case, part(progress, 0.5, 1))
    riders = found.plan
    rates = (percent(riders.starved, riders.rentals), percent(riders.congested, riders.returns))
    values = (expected_cost(case, plan), plan.total, riders.lost, riders.starved, riders.congested, *rates)
    figures = {key: np.nan if value is None else value for key, value in zip(FIGURES, values, strict=True)}
    bikes = dict(zip(case.stations.ids, plan.bikes.tolist(), strict=True))
    judged_on = period(case.settings, found.days)
    return PinnedRun(name, case.settings, figures, bikes, case.dataset.digest, judged_on)


def figures_table(runs: Sequence[PinnedRun]) -> pd.DataFrame:
    """The last column counts the stations that differ from the first run."""
    first = runs[0].bikes
    changed = [sum(first.get(key) != one.bikes.get(key) for key in first | one.bikes) for one in runs]
    rows = [
        {"run": one.name, "plan": one.settings.model, **one.figures, "judged_on": one.judged_on}
        for one in runs
    ]
    return pd.DataFrame(rows).assign(stations_changed=changed)


def differing_settings(runs: Sequence[PinnedRun]) -> dict[str, list[str]]:
    values = [
        {name: wording.setting_value(value) for name, value in to_json(one.settings).items()} for one in runs
    ]
    columns = {name: [each[name] for each in values] for name in values[0]}
    return {name: column for name, column in columns.items() if any(one != column[0] for one in column)}


def changed_stations(runs: Sequence[PinnedRun]) -> pd.DataFrame:
    """Bikes by station id and run, where the runs differ; the largest difference first. Blank if not planned."""
    table = pd.DataFrame({number: pd.Series(one.bikes) for number, one in enumerate(runs)})
    filled = table.fillna(-1)
    spread = filled.max(axis=1) - filled.min(axis=1)
    return table.loc[spread[spread > 0].sort_values(ascending=False, kind="stable").index].astype("Int64")


def free_name(wanted: str, taken: Sequence[str]) -> str:
    wanted = wanted.strip()
    if wanted and wanted not in taken:
        return wanted
    names = (f"{wanted or 'Run'} {number}" for number in count(2 if wanted else 1))
    return next(name for name in names if name not in taken)


def city_change(case: Case, progress: Progress = silent) -> Finding:
    """The plan under the what-ifs, against the plan for the city as recorded."""
    base = run(case.with_settings(**RECORDED_CITY), "As recorded", progress)
    if base.settings == case.settings:
        return Finding(wording.UNCHANGED, figures_table([base]))
    changed = run(case, "With the changes", progress)
    return Finding(wording.difference(base, changed), figures_table([base, changed]))
