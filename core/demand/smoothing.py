"""Loss curves for mornings that a short history has not shown yet."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Bools, Floats
from core.demand.history import History
from core.demand.poisson import SLOT_MINUTES
from core.system.calendar import recency_weights


@dataclass(frozen=True)
class SmoothingTuning:
    recorded: float = 0.35  # the weight of the recorded days; the Poisson curves get the rest
    half_life: float = 20  # a day counts half as much as the one this many days of the history later
    prior: float = 1.0  # rentals, and as many returns, added to each station's whole history


SMOOTHING = SmoothingTuning()


def day_weights(running: Bools, half_life: float = np.inf) -> Floats:
    """Days × stations; each station's weights add up to 1 over the days on which it ran."""
    weights, _ = recency_weights(running, np.ones(len(running)), half_life)
    return np.asarray(weights / weights.sum(axis=0))


def smoothed_rates(history: History, weights: Floats, prior: float) -> tuple[Floats, Floats]:
    """Rentals and returns per slot. A quiet station borrows `prior` trips, timed like the whole system's."""
    rentals, returns = history.slot_means(SLOT_MINUTES, weights)
    profile = (rentals + returns).sum(axis=0)
    per_day = prior * np.square(weights).sum(axis=0)  # prior ÷ the number of equal days that weigh as much
    borrowed = np.outer(per_day, profile / max(profile.sum(), 1e-300))
    return rentals + borrowed, returns + borrowed
