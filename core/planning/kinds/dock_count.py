"""The rule of thumb that every plan should beat: all stations filled to the same share of their docks."""

import numpy as np

from core.optimize.problem import Solution
from core.planning import Case, Plan
from core.planning.fleet import whole_fleet
from core.planning.handout import by_dock_count
from core.planning.kinds.poisson import lost_riders
from core.progress import Progress


def make(case: Case, progress: Progress) -> Plan:
    """It has no objective of its own, so it is priced as the Poisson plan is, which is then its bound."""
    stated, settings = case.limits("docks"), case.settings
    bikes = by_dock_count(stated, whole_fleet(case, "docks"))
    lost = lost_riders(case)[np.arange(stated.size), stated.initial + bikes].sum()
    cost = float(settings.delivery_cost * bikes.sum() + settings.kappa * lost)
    return Plan("docks", stated, Solution(bikes, cost, case.plan("poisson").solution.objective, 0.0))
