"""How many scenarios are enough (the paper's Figure 5)."""

from dataclasses import dataclass, replace
from itertools import product

import pandas as pd

from core.analysis.finding import Finding
from core.analysis.uncertainty import wording
from core.optimize.solve import cost_of, solve
from core.planning import Case
from core.progress import Progress, silent, step

COUNTS = (25, 50, 100, 200, 400, 800, 1200, 2000)
SEEDS = 5
CHECK_SCENARIOS = 2000
CLOSE_ENOUGH = 0.005  # of the best plan's cost on the check set


@dataclass(frozen=True, eq=False)
class Stability(Finding):
    recommended: int


def stability(case: Case, progress: Progress = silent) -> Stability:
    """How many scenarios are enough: plans from several draws of each size, costed on one large set."""
    problem = case.problem("sp")
    check = replace(problem, demand=case.drawn(CHECK_SCENARIOS, 1))
    runs, rows = list(product(COUNTS, range(1, SEEDS + 1))), []
    for done, (count, seed) in enumerate(runs):
        report = step(progress, done, len(runs), f"Planning with {count:,} scenarios")
        found = solve(replace(problem, demand=case.drawn(count, 10 + seed)), case.effort, report)
        rows.append((count, seed, found.objective, cost_of(check, found.bikes), int(found.bikes.sum())))
    table = pd.DataFrame(rows, columns=["scenarios", "draw", "in_sample_cost", "out_of_sample_cost", "bikes"])
    enough = enough_scenarios(table)
    sentence = wording.stability(enough, COUNTS[-1], SEEDS, CLOSE_ENOUGH, CHECK_SCENARIOS)
    return Stability(sentence, table, enough or COUNTS[-1])


def enough_scenarios(table: pd.DataFrame) -> int | None:
    """The least count from which on every draw's plan is close enough to the best."""
    cost = table["out_of_sample_cost"]
    too_few = table["scenarios"][cost > (1 + CLOSE_ENOUGH) * cost.min() + 1e-9]
    enough = table["scenarios"][table["scenarios"] > max(too_few, default=0)]
    return int(enough.min()) if len(enough) else None
