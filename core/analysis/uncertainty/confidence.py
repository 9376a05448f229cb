"""How much of a result is the luck of the drawn scenarios."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from core.analysis.finding import Finding
from core.analysis.intervals import interval
from core.analysis.uncertainty import wording
from core.analysis.uncertainty.value import value
from core.optimize.solve import cost_of, solve
from core.planning import Case
from core.progress import Progress, part, silent, step

BATCHES = 10
_BATCH_SIZE = 1000
_FIRST_STREAM = 100


@dataclass(frozen=True, eq=False)
class Confidence(Finding):
    vss_is_clear: bool


def confidence(case: Case, progress: Progress = silent) -> Confidence:
    """95% intervals from scenario sets that neither plan has seen.

    The gap's is one-sided: a set's own optimum is too low on average, so its distance from the plan's cost
    on that set overstates the true gap (the multiple-replications procedure).
    """
    found = value(case, part(progress, 0, 0.1))
    savings, gaps = np.zeros((2, BATCHES))
    for batch in range(BATCHES):
        report = step(part(progress, 0.1, 1), batch, BATCHES, "Checking on fresh scenarios")
        fresh = replace(found.sp.problem, demand=case.drawn(_BATCH_SIZE, _FIRST_STREAM + batch))
        cost = cost_of(fresh, found.sp.bikes)
        savings[batch] = cost_of(fresh, found.ev.bikes) - cost
        gaps[batch] = max(0.0, cost - solve(fresh, case.effort, report).lower_bound)
    (vss, low, high), (gap, _, most) = interval(savings), interval(gaps, 0.95)
    clear = low > 1e-9
    sentence = wording.confidence(vss, low, high, clear, most)
    rows = [("vss", vss, low, high), ("optimality_gap", gap, 0.0, most)]
    return Confidence(sentence, pd.DataFrame(rows, columns=["figure", "estimate", "low", "high"]), clear)
