"""The pick-ups and drop-offs that bring stations closest to a plan."""

from collections.abc import Sequence

import numpy as np

from dockplan.core.arrays import Floats, Ints
from dockplan.core.optimize.highs import add_columns, add_rows, new_highs, run_to_optimum


def best_moves(
    routes: Sequence[Ints], surplus: Ints, weight: Floats, capacity: int, depot_bikes: int
) -> tuple[Ints, Ints]:
    """Bikes picked up at each station (negative: dropped), and loaded by each truck at the depot.

    A station gives at most its `surplus`, or takes at most its negative surplus. This is a network flow, so
    every vertex is whole, also on the face of best answers that the second pass is held to.
    """
    size, trucks, highs = len(surplus), len(routes), new_highs()
    sign, rows = np.sign(surplus).astype(np.float64), np.arange(size)
    moved = add_columns(highs, -weight, 0, np.abs(surplus))
    load = add_columns(highs, np.zeros(size), 0, capacity)
    loaded = add_columns(highs, np.zeros(trucks), 0, capacity)
    unused = add_columns(highs, np.zeros(1), 0, depot_bikes)
    arriving = np.zeros(size, np.int32)
    for truck, route in enumerate(routes):
        arriving[route] = [loaded[truck], *load[route[:-1]]]
    add_rows(highs, np.zeros(size), 0, (rows, load, 1), (rows, arriving, -1), (rows, moved, -sign))
    add_rows(
        highs, np.array([depot_bikes]), depot_bikes, (np.zeros(trucks + 1, int), np.append(loaded, unused), 1)
    )
    run_to_optimum(highs)

    found = highs.getSolution()
    settled = np.flatnonzero(np.abs(found.col_dual) > 1e-7).astype(np.int32)
    values = np.round(found.col_value)[settled]
    highs.changeColsBounds(len(settled), settled, values, values)
    handled = np.append(moved, loaded)
    highs.changeColsCost(len(handled), handled, np.append(sign > 0, np.ones(trucks)))
    run_to_optimum(highs)
    best = np.round(highs.getSolution().col_value).astype(np.int64)
    return best[moved] * np.sign(surplus), best[loaded]
