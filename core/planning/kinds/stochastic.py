"""The paper's two-stage stochastic plan (SP)."""

from dataclasses import replace

from core.optimize.problem import Problem
from core.optimize.solve import cost_of
from core.planning import Case, Plan
from core.progress import Progress


def problem(case: Case) -> Problem:
    return case.bounded("sp", case.scenarios)


def make(case: Case, progress: Progress) -> Plan:
    stated = case.problem("sp")
    if case.settings.upgrade:
        floor = case.plan("ev", progress)
        found = case.solve(stated.at_least(floor.bikes), progress)
        return Plan("sp", stated, replace(found, seconds=found.seconds + floor.solution.seconds), True)
    found = case.solve(stated, progress)
    if not found.proven:  # a solve that was cut short may not yet have beaten the EV plan
        rival = case.plan("ev", progress).bikes
        if (cost := cost_of(stated, rival)) < found.objective:
            found = replace(found, bikes=rival, objective=cost)
    return Plan("sp", stated, found)
