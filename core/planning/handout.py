"""Allocations that hand out bikes one by one, with no truck in mind."""

import numpy as np

from core.arrays import Floats, Ints
from core.optimize.problem import Problem

_DECIMALS = 10  # savings that agree this far are a tie


def handing_order(curves: Floats, problem: Problem) -> tuple[Ints, Ints]:
    """Each further bike's station, and the stock it finds there.

    A bike goes where it saves most riders; a tie goes to the smallest share of docks filled.
    """
    stocks = np.arange(curves.shape[1] - 1)
    least, most = problem.initial + problem.lower, problem.initial + problem.upper
    station, stock = np.nonzero((stocks >= least[:, None]) & (stocks < most[:, None]))
    change = np.maximum.accumulate(np.diff(curves).round(_DECIMALS), axis=1)[station, stock]
    order = np.lexsort(((stock + 0.5) / problem.docks[station], change))
    return station[order], stock[order]


def hand_out(curves: Floats, problem: Problem, bikes: int) -> Ints:
    """The plan of exactly `bikes` bikes that loses least on these convex curves."""
    station, _ = handing_order(curves, problem)
    return problem.lower + np.bincount(station[: bikes - problem.lower.sum()], minlength=problem.size)


def by_dock_count(problem: Problem, bikes: int) -> Ints:
    return hand_out(np.zeros((problem.size, problem.docks.max() + 1)), problem, bikes)
