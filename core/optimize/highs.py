"""Small conveniences over highspy. Use one `Highs` object per solve; they then need no lock."""

from collections.abc import Callable

import highspy
import numpy as np

from core.arrays import Floats, Ints

INFINITY = float("inf")


def new_highs() -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    return highs


def set_tolerance(highs: highspy.Highs, tolerance: float) -> None:
    for option in ("primal", "dual", "mip"):
        highs.setOptionValue(f"{option}_feasibility_tolerance", tolerance)


def add_columns(
    highs: highspy.Highs, cost: Floats, lower: Floats | Ints | float, upper: Floats | Ints | float
) -> Ints:
    """Add columns, and return their numbers."""
    first, none, zero = highs.getNumCol(), np.zeros(0, np.int32), np.zeros(len(cost))
    highs.addCols(len(cost), cost, zero + lower, zero + upper, 0, none, none, np.zeros(0))
    return np.arange(first, first + len(cost), dtype=np.int32)


def add_rows(
    highs: highspy.Highs,
    lower: Floats | Ints,
    upper: Floats | Ints | float,
    *terms: tuple[Ints, Ints, Floats | float],
) -> Ints:
    """Add rows, and return their numbers. A term is (rows counted from 0, columns, values)."""
    first, zero = highs.getNumRow(), np.zeros(len(lower))
    row = np.concatenate([rows for rows, _, _ in terms])
    column = np.concatenate([columns for _, columns, _ in terms]).astype(np.int32)
    value = np.concatenate([np.zeros(len(rows)) + values for rows, _, values in terms])
    order = np.argsort(row, kind="stable")
    starts = np.searchsorted(row[order], np.arange(len(lower))).astype(np.int32)
    highs.addRows(len(lower), zero + lower, zero + upper, len(value), starts, column[order], value[order])
    return np.arange(first, first + len(lower), dtype=np.int32)


def run_to_optimum(highs: highspy.Highs, poll: Callable[[], None] = lambda: None) -> None:
    """Solve an LP that is known to have an optimum. `poll` is called whenever a limit on pivots is reached.

    If it fails, start afresh with looser tolerances: the tight ones cannot be met with costs in the millions.
    """
    for tolerance in (None, 1e-8, 1e-7, 1e-6, 1e-5):
        if tolerance:
            set_tolerance(highs, tolerance)
        highs.run()
        while highs.getModelStatus() == highspy.HighsModelStatus.kIterationLimit:
            poll()
            highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            return
        status = highs.modelStatusToString(highs.getModelStatus())
        highs.clearSolver()
    raise RuntimeError(f"HiGHS ended with: {status}")


def make_integer(highs: highspy.Highs, columns: Ints) -> None:
    kinds = np.full(len(columns), highspy.HighsVarType.kInteger.value, np.uint8)
    highs.changeColsIntegrality(len(columns), columns.astype(np.int32), kinds)
    highs.setOptionValue("mip_rel_gap", 0.0)
