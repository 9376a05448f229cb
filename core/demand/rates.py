"""How many rentals and returns to expect at each station in each quarter of an hour."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import convolve1d

from dockplan.core.arrays import Bools, Floats
from dockplan.core.demand.history import History

SLOT_MINUTES = 15
_PRIOR_TRIPS = 1.0


@dataclass(frozen=True, eq=False)
class Rates:
    """Stations × slots of the window."""

    rentals: Floats
    returns: Floats


def learn_rates(history: History, counted: Bools, half_life: float) -> Rates:
    """From the `counted` days (days × stations), whose weight halves with every `half_life` days of age."""
    age = (history.days[-1] - history.days).astype(np.float64)[:, None]
    age = age - np.where(counted, age, np.inf).min(axis=0)
    weights = np.where(counted, 0.5 ** (np.maximum(age, 0) / half_life), 0)
    weights /= weights.sum(axis=0)
    rentals, returns = history.slot_means(SLOT_MINUTES, weights)
    profile = (rentals + returns).sum(axis=0)
    borrowed = np.outer(_PRIOR_TRIPS * np.square(weights).sum(axis=0), profile / max(profile.sum(), 1e-300))
    return Rates(*(convolve1d(means + borrowed, [0.25, 0.5, 0.25]) for means in (rentals, returns)))
