"""Runs kept for comparison, and what a change to the city costs."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import pandas as pd

from dockplan.core.analysis.finding import Finding
from dockplan.core.analysis.uncertainty.value import expected_cost
from dockplan.core.planning import Case, Plan
from dockplan.core.progress import Progress, silent
from dockplan.core.settings import Settings
from dockplan.core.settings.text import to_json
from dockplan.core.simulate.replay import replay
from dockplan.core.words import PLAN_NAMES

RECORDED_CITY: dict[str, Any] = {"demand_scale": 1.0, "closed": (), "fixed": ()}
_REPLAYED = ("lost", "starved", "congested", "starvation_percent", "congestion_percent")
FIGURES = ("cost", "bikes", *_REPLAYED)


@dataclass(frozen=True)
class Run:
    """A plan and its figures as they were when pinned, so that it outlives changes to the data."""

    name: str
    settings: Settings
    figures: dict[str, float]
    bikes: dict[str, int]  # by station id
    data: str  # the dataset's digest


def replay_totals(case: Case, plan: Plan) -> dict[str, float]:
    """Of the recorded replay on the plan's own days."""
    return case.remember(("replay totals", plan.model), lambda: replay(case, plan.stock).totals)


def run(case: Case, name: str, progress: Progress = silent) -> Run:
    plan = case.plan(progress=progress)
    replayed = replay_totals(case, plan)
    figures = {
        "cost": expected_cost(case, plan),
        "bikes": plan.total,
        **{key: replayed[key] for key in _REPLAYED},
    }
    bikes = dict(zip(case.stations.ids, plan.bikes.tolist(), strict=True))
    return Run(name, case.settings, figures, bikes, case.dataset.digest)


def figures_table(runs: Sequence[Run]) -> pd.DataFrame:
    """The last column counts the stations that differ from the first run."""
    first = runs[0].bikes
    changed = [sum(first.get(key) != one.bikes.get(key) for key in first | one.bikes) for one in runs]
    rows = [{"run": one.name, "plan": one.settings.model, **one.figures} for one in runs]
    return pd.DataFrame(rows).assign(stations_changed=changed)


def differing_settings(runs: Sequence[Run]) -> dict[str, list[str]]:
    values = [{name: _shown(value) for name, value in to_json(one.settings).items()} for one in runs]
    columns = {name: [each[name] for each in values] for name in values[0]}
    return {name: column for name, column in columns.items() if any(one != column[0] for one in column)}


def changed_stations(runs: Sequence[Run]) -> pd.DataFrame:
    """Bikes by station id and run, where the runs differ; the largest difference first. Blank if not planned."""
    table = pd.DataFrame({number: pd.Series(one.bikes) for number, one in enumerate(runs)})
    filled = table.fillna(-1)
    spread = filled.max(axis=1) - filled.min(axis=1)
    return table.loc[spread[spread > 0].sort_values(ascending=False, kind="stable").index].astype("Int64")


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple) and value:
        return ", ".join(item if isinstance(item, str) else f"{item[0]}: {item[1]}" for item in value)
    if isinstance(value, int | float):
        return f"{value:,.10g}"
    return PLAN_NAMES.get(str(value), str(value)) if value else "not set"


def free_name(wanted: str, taken: Sequence[str]) -> str:
    wanted = wanted.strip()
    if wanted and wanted not in taken:
        return wanted
    names = (f"{wanted or 'Run'} {number}" for number in count(2 if wanted else 1))
    return next(name for name in names if name not in taken)


def difference_sentence(base: Run, now: Run) -> str:
    def change(figure: str, digits: int) -> str:
        amount = round(now.figures[figure] - base.figures[figure], digits)
        return f"{amount:+,.{digits}f}" if amount else "±0"

    comparable = len({"sp" if one.settings.model == "ev" else one.settings.model for one in (base, now)}) == 1
    cost = f"cost {change('cost', 1)} a morning" if comparable else "costs are by different measures"
    return f"Against “{base.name}”: {change('bikes', 0)} bikes, {change('lost', 1)} lost riders, and {cost}."


def city_change(case: Case, progress: Progress = silent) -> Finding:
    """The plan under the what-ifs, against the plan for the city as recorded."""
    base = run(case.with_settings(**RECORDED_CITY), "As recorded", progress)
    if base.settings == case.settings:
        return Finding("Nothing is changed yet.", figures_table([base]))
    changed = run(case, "With the changes", progress)
    return Finding(difference_sentence(base, changed), figures_table([base, changed]))
