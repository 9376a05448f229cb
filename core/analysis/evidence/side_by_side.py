"""The paper's two plans, put to the same test as the plan in use."""

from dataclasses import dataclass

import numpy as np

from core.analysis.evidence.service import Service, service, trial_days
from core.analysis.uncertainty.value import Value, value
from core.planning import Case, Plan
from core.planning.fleet import with_exactly
from core.progress import Progress, part, silent
from core.simulate.trucks import truck_work


@dataclass(frozen=True, eq=False)
class PaperPlan:
    plan: Plan
    service: Service  # on the unseen days and over the hours of the plan in use
    cost: float  # a morning, over the scenarios: RP for SP, EEV for EV
    full_percent: float  # of the trucks' rounds, those on which one is full at some stop


@dataclass(frozen=True, eq=False)
class SideBySide:
    value: Value
    plans: tuple[PaperPlan, PaperPlan]  # SP, then EV


def side_by_side(in_use: Case, paper: Case, progress: Progress = silent) -> SideBySide:
    """`paper` differs from `in_use` at most in its hours. Each plan is tested with the bikes that it chose."""
    found, days = value(paper, part(progress, 0, 0.5)), trial_days(in_use)

    def tested(plan: Plan, cost: float) -> PaperPlan:
        earlier = days.training.with_settings(window=paper.settings.window, model=plan.model)
        stock = with_exactly(earlier, plan.total).plan(progress=part(progress, 0.5, 1)).stock
        full = truck_work(found.sp.problem, plan.bikes).load == paper.settings.vehicle_capacity
        rounds = [full[:, route].any(axis=1) for route in plan.problem.routes]
        return PaperPlan(plan, service(in_use, days, stock), cost, 100 * float(np.mean(rounds)))

    return SideBySide(found, (tested(found.sp, found.rp), tested(found.ev, found.eev)))
