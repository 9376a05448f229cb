"""The paper's expected-value plan (EV): the best one if every day were the average day."""

from core.optimize.problem import Problem
from core.planning import Case, Plan
from core.progress import Progress


def problem(case: Case) -> Problem:
    return case.problem("sp").expected_value()


def make(case: Case, progress: Progress) -> Plan:
    return Plan("ev", case.problem("ev"), case.solve(case.problem("ev"), progress))
