"""How far a mean over a few days can be trusted."""

import numpy as np
from scipy.special import stdtrit

from core.arrays import Floats, Ints


def interval(sample: Floats | Ints, quantile: float = 0.975) -> tuple[float, float, float]:
    """The mean and the ends of Student's interval around it. One observation gives no ends."""
    mean = float(sample.mean())
    if len(sample) < 2:
        return mean, np.nan, np.nan
    half = float(stdtrit(len(sample) - 1, quantile) * sample.std(ddof=1) / np.sqrt(len(sample)))
    return mean, mean - half, mean + half
