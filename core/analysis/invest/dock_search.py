"""Which stations give and get modules of docks (after Freund, Henderson and Shmoys, 2022)."""

import numpy as np

from core.arrays import Floats, Ints


def search(gains: Floats, losses: Floats, moved: int, added: int, least_gain: float) -> Ints:
    """The modules that each station gets, or gives if negative: at most so many `moved`, and so many `added`.

    `gains` is what a station's first, second and each further new module saves, and `losses` what giving up each
    costs (stations × modules); both are NaN beyond the station's limits. Every module must save over `least_gain`.
    Costs are convex in the docks, so taking the best module each time is optimal.
    """
    # Rounding may dent a flat curve; without a dent, no station both gives and gets.
    gains = np.minimum.accumulate(gains, axis=1)
    first_gain = np.nan_to_num(gains[:, :1]).sum(axis=1, keepdims=True)
    taker, gain = _ranked(-gains)
    giver, loss = _ranked(np.maximum.accumulate(np.maximum(losses, first_gain), axis=1))
    new = int((-gain[:added] > least_gain).sum())
    pairs = min(moved, len(gain) - new, len(loss))
    pairs = int((-gain[new : new + pairs] - loss[:pairs] > least_gain).sum())
    size = len(gains)
    return np.bincount(taker[: new + pairs], minlength=size) - np.bincount(giver[:pairs], minlength=size)


def _ranked(costs: Floats) -> tuple[Ints, Floats]:
    """Every possible module's station and cost, the cheapest first."""
    station, module = np.nonzero(~np.isnan(costs))
    order = np.lexsort((module, costs[station, module]))
    return station[order], costs[station, module][order]
