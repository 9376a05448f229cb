"""Whether a status history and a trip log tell the same story, and how far one's clock trails the other's."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Ints

_LAGS = np.array(sorted(np.arange(-10, 10.5, 0.5), key=abs))  # minutes; a tie goes to the smallest
_SAMPLE = 500  # changes of stock at each station
_TELLING = 50  # changes in all; fewer say nothing about the clocks
_CLEARLY_BETTER = 0.03
_AGREEING = 0.3  # crews cause some changes, but never most


@dataclass(frozen=True)
class Clocks:
    """How the status's clock compares with the trips'."""

    lag: float = 0.0  # minutes by which the readings are stamped late
    agree: bool = True  # whether trips explain a fair share of the changes in stock


def compare_clocks(stations: Iterable[tuple[Floats, Ints]], rentals: Floats, returns: Floats) -> Clocks:
    """Each of the `stations` gives its readings' places on the axis, and its bikes then."""
    explained, changes = np.zeros(len(_LAGS)), 0
    for read_at, bikes in stations:
        changed = np.flatnonzero(np.diff(bikes))
        changed = changed[:: len(changed) // _SAMPLE + 1]
        ends = read_at[[changed, changed + 1]] - _LAGS[:, None, None]
        net = np.searchsorted(returns, ends, "right") - np.searchsorted(rentals, ends, "right")
        explained += (net[:, 1] - net[:, 0] == np.diff(bikes)[changed]).sum(axis=1)
        changes += len(changed)
    if changes < _TELLING:
        return Clocks()
    share = explained / changes
    if share.max() < _AGREEING:
        return Clocks(agree=False)
    return Clocks(float(_LAGS[share.argmax()]) if share.max() > share[0] + _CLEARLY_BETTER else 0.0)
