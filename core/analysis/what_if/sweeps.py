"""One setting moved over a range."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from core.analysis.finding import Finding
from core.analysis.uncertainty.value import expected_cost, value
from core.analysis.what_if import wording
from core.analysis.what_if.runs import run
from core.errors import InputError
from core.network.routes import default_trucks
from core.optimize.solve import cost_of
from core.planning import Case
from core.planning.names import the_plan
from core.progress import Progress, silent, step
from core.settings.kinds import KINDS

SWEEPS = {
    "fleet": "fleet",
    "kappa": "κ",
    "vehicle_capacity": "vehicle capacity",
    "trucks": "trucks",
    "scenarios": "scenario count",
}


def sweep_range(case: Case, setting: str) -> tuple[int, int, tuple[int, int]]:
    """The least and the most that are worth sweeping, and a telling range between them."""
    docks, trucks = int(case.stations.docks.sum()), default_trucks(len(case.stations))
    least_fleet = min(int(case.minimums(case.settings.model).sum()), docks - 1)
    return {
        "kappa": (0, 300, (2, 98)),
        "vehicle_capacity": (0, 100, (0, 40)),
        "fleet": (0, docks, (least_fleet, max(least_fleet + 1, docks * 2 // 3))),
        "trucks": (1, 4 * trucks + 8, (1, 2 * trucks + 3)),
        "scenarios": (10, 5000, (50, 2050)),
    }[setting]


def sweep_values(setting: str, low: float, high: float, steps: int) -> list[float]:
    values = np.linspace(low, high, steps).round(2 if setting == "kappa" else 0)
    return [one if setting == "kappa" else int(one) for one in np.unique(values).tolist()]


def sweep(case: Case, setting: str, values: Sequence[float], progress: Progress = silent) -> Finding:
    """The seed stays, so the scenarios do. Along scenario counts, plans are costed on the largest set."""
    rows = []
    for done, one in enumerate(values):
        report = step(progress, done, len(values), f"Planning with {SWEEPS[setting]} {one:g}")
        try:
            changed = case.with_settings(**{setting: one})
            judge = case.with_settings(scenarios=max(values)) if setting == "scenarios" else changed
            rows.append({setting: one, **_point(changed, judge, report), "note": ""})
        except InputError as error:
            rows.append({setting: one, "note": str(error)})
    table = pd.DataFrame(rows)
    if "cost" not in table:
        raise InputError(str(rows[-1]["note"]))
    first, last = (table.dropna(subset="cost").iloc[end] for end in (0, -1))
    sentence = wording.sweep(SWEEPS[setting], setting, the_plan(case.settings.model), first, last)
    return Finding(sentence, table[[*table.columns.drop("note"), "note"]])


def _point(case: Case, judge: Case, progress: Progress) -> dict[str, float]:
    figures = run(case, "", progress).figures
    if KINDS[case.settings.model].whole_day:
        return figures
    found, scenarios = value(case, progress), judge.problem("sp")
    vss = cost_of(scenarios, found.ev.bikes) - cost_of(scenarios, found.sp.bikes)
    return figures | {"cost": expected_cost(judge, case.plan()), "vss": vss}
