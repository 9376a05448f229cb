"""The paper's expected-value plan (EV): the best one if every day were the average day."""

from dockplan.core.optimize.problem import Problem
from dockplan.core.planning import Case, Plan
from dockplan.core.progress import Progress


def problem(case: Case) -> Problem:
    return case.problem("sp").expected_value()


def make(case: Case, progress: Progress) -> Plan:
    return Plan("ev", case.problem("ev"), case.solve(case.problem("ev"), progress))
