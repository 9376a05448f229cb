"""Exact expected losses of a station whose rentals and returns are Poisson streams (Raviv and Kolka, 2013)."""

import math

import numpy as np

from core.arrays import Floats, Ints
from core.compiled import kernel

SLOT_MINUTES = 30
_MOST_EVENTS = 30.0  # per step of the recursion; busier slots are split so that exp(−events) stays precise


def poisson_curves(rentals: Floats, returns: Floats, docks: Ints) -> Floats:
    """Expected lost riders by station and opening stock, from mean events per slot (stations × slots).

    Works backwards through the slots. Within one, the number of events is Poisson and each is a rental with
    a fixed chance, so the losses are a Poisson-weighted sum over 0, 1, 2, … events.
    """
    curves = np.zeros((len(docks), docks.max() + 1))
    _fill(curves, rentals, returns, docks, *np.empty((2, curves.shape[1])))
    return curves


@kernel
def _fill(
    curves: Floats, rentals: Floats, returns: Floats, docks: Ints, term: Floats, following: Floats
) -> None:
    for i in range(len(docks)):
        full, lost = docks[i], curves[i]
        for slot in range(rentals.shape[1] - 1, -1, -1):
            events = rentals[i, slot] + returns[i, slot]
            steps = math.ceil(events / _MOST_EVENTS)
            for _ in range(steps):
                mean, rents = events / steps, rentals[i, slot] / events
                chance, seen = math.exp(-mean), 0
                for stock in range(full + 1):
                    term[stock], lost[stock] = lost[stock], lost[stock] * chance
                while seen < mean or chance > 1e-15:
                    seen += 1
                    chance *= mean / seen
                    for stock in range(full + 1):
                        down = term[stock - 1] if stock > 0 else term[0] + 1
                        up = term[stock + 1] if stock < full else term[full] + 1
                        following[stock] = rents * down + (1 - rents) * up
                        lost[stock] += chance * following[stock]
                    term, following = following, term
