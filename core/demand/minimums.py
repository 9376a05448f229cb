"""The paper's five rules for the stock that a station needs before its first bikes come back."""

import numpy as np

from core.arrays import Floats, Ints
from core.demand.history import MINUTE, History

METHODS = {
    "1": "rentals within the usual gap between returns",
    "2": "rentals within the usual length of a ride",
    "3": "rentals divided by the usual gap between returns",
    "4": "rentals divided by the usual length of a ride",
    "5": "rentals before the first return usually comes",
}
_NOISE = 1e-9  # keeps a mean that is exactly whole from being rounded up


def needed_stock(history: History, method: str, docks: Ints) -> Ints:
    """The stock each station needs by `method`; 0 for a station that lacks the method's statistic."""
    minutes = {"1": _gap, "2": _ride, "3": _gap, "4": _ride, "5": _first_return}[method](history)
    if method in ("3", "4"):
        need = _ratio(history.rentals.mean(axis=0), minutes)
    else:
        events = history.events
        early = events.is_rental & (events.minute <= minutes[events.station] + _NOISE)
        need = np.bincount(events.station[early], minlength=history.size) / len(history.days)
    return np.asarray(np.minimum(np.ceil(np.nan_to_num(need) - _NOISE), docks), np.int64)


def _gap(history: History) -> Floats:
    """Mean minutes between successive returns. A day's gaps add up to its last return less its first."""
    first, last = _first_and_last_return(history)
    return _ratio(np.nansum(last - first, axis=0), np.maximum(history.returns - 1, 0).sum(axis=0))


def _ride(history: History) -> Floats:
    returns = history.events.take(~history.events.is_rental)
    minutes = (history.rides.end - history.rides.start)[returns.ride] / MINUTE
    return _ratio(np.bincount(returns.station, minutes, history.size), history.returns.sum(axis=0))


def _first_return(history: History) -> Floats:
    first, _ = _first_and_last_return(history)
    return _ratio(np.nansum(first, axis=0), (history.returns > 0).sum(axis=0))


def _first_and_last_return(history: History) -> tuple[Floats, Floats]:
    returns = history.events.take(~history.events.is_rental)
    first, last = np.full((2, len(history.days), history.size), np.nan)
    np.fmin.at(first, (returns.day, returns.station), returns.minute)
    np.fmax.at(last, (returns.day, returns.station), returns.minute)
    return first, last


def _ratio(top: Floats | Ints, bottom: Floats | Ints) -> Floats:
    return np.asarray(np.divide(top, bottom, out=np.full(len(top), np.nan), where=bottom > 0))
