"""Loads the solver's compiled code, so that no solve's time or time limit pays for that."""

from dataclasses import replace
from functools import cache

import numpy as np

from dockplan.core.optimize.problem import Problem
from dockplan.core.optimize.solve import solve


@cache
def warm_up() -> None:
    docks, none = np.full(4, 9), np.zeros(4, np.int64)
    demand = np.random.default_rng(0).integers(-6, 7, (40, 4)).astype(np.int32)
    problem = Problem(docks, none, none, docks, np.full(4, 50.0), (np.arange(4),), demand, 3, 1.0, 2.0)
    for each in (problem, problem.with_exactly(20), replace(problem.expected_value(), fleet=9)):
        solve(each)
