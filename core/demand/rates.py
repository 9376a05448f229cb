"""How many rentals and returns to expect at each station in each five minutes."""

import numpy as np

from core.arrays import Bools, Floats, Ints
from core.compiled import kernel
from core.demand.history import DAY, MINUTE, History
from core.system.calendar import recency_weights

SLOT_MINUTES = 5

# Each pass corrects the rates towards the counts within so many minutes, against so many trips of doubt. So a
# busy station shows its train arrivals, and a quiet one keeps the whole system's shape.
_PASSES = ((90, 2), (20, 6), (4, 8))
_DECIMALS = 8  # of a count, so that the order of the rows in the files leaves no trace
_PROFILE_MINUTES = 10
_BORROWED_TRIPS = 1.0  # rentals, and as many returns, so that no station is taken to be dead


class RateLearner:
    """Weighted counts of the days seen so far, in which a day's weight halves every `half_life` days."""

    def __init__(self, stations: int, window: tuple[int, int], half_life: float) -> None:
        self._half_life, self._latest = half_life, np.datetime64("NaT", "D")
        self._counts = np.zeros((2, stations, -((window[0] - window[1]) // SLOT_MINUTES)))
        self._weight, self._squares = np.zeros((2, stations))

    @property
    def has_learnt(self) -> bool:
        return bool(self._weight.any())

    def learn(self, history: History, rows: Ints, counted: Bools | None = None) -> None:
        """Add days later than all before. Where a station is not `counted` (rows × stations), its time stops."""
        days, rides = history.days[rows], history.rides
        counted = np.ones((len(rows), history.size), bool) if counted is None else counted
        apart = np.diff(days, prepend=self._latest if self.has_learnt else days[0]).astype(np.float64)
        weights = np.zeros((len(history.days) + 1, history.size))
        weights[rows], kept = recency_weights(counted, apart, self._half_life)
        self._weight = self._weight * kept + weights.sum(axis=0)
        self._squares = self._squares * kept**2 + np.square(weights).sum(axis=0)
        self._counts *= kept[:, None]
        ends = (rides.rental_day, rides.origin, rides.start), (rides.return_day, rides.destination, rides.end)
        for counts, (day, station, time) in zip(self._counts, ends, strict=True):
            chosen = (weights.sum(axis=1) > 0)[day]  # UNKNOWN picks the last row, which is empty
            slot = (time[chosen] - history.window[0] * MINUTE) % DAY // (SLOT_MINUTES * MINUTE)
            cells, weight = station[chosen] * counts.shape[1] + slot, weights[day[chosen], station[chosen]]
            counts += np.bincount(cells, weight, counts.size).reshape(counts.shape).round(_DECIMALS)
        self._latest = days[-1]

    def rates(self) -> Floats:
        """Rentals, then returns, by station and slot."""
        scale = np.divide(
            self._weight, self._squares, out=np.zeros(len(self._weight)), where=self._squares > 0
        )
        counts = self._counts * scale[:, None]  # as if from so many equally weighted days
        days = np.maximum(self._weight * scale, 1)
        everywhere = counts.sum(axis=1, keepdims=True) + 1e-3
        profile = _nearby(everywhere, _PROFILE_MINUTES) / _nearby(np.ones_like(everywhere), _PROFILE_MINUTES)
        total = counts.sum(axis=2, keepdims=True) + _BORROWED_TRIPS
        expected = profile / profile.sum(axis=2, keepdims=True) * total
        for minutes, doubt in _PASSES:
            expected *= (_nearby(counts, minutes) + doubt) / (_nearby(expected, minutes) + doubt)
        return np.asarray(expected * (total / expected.sum(axis=2, keepdims=True) / days[:, None]))


def learn_rates(history: History, counted: Bools, half_life: float) -> Floats:
    """From the `counted` days (days × stations) of the whole history."""
    learner = RateLearner(history.size, history.window, half_life)
    learner.learn(history, np.arange(len(history.days)), counted)
    return learner.rates()


def from_minute(rates: Floats, opens: int, minute: float) -> tuple[Floats, int]:
    """The rates from the slot that holds `minute`, with no riders before the window `opens`; and that slot's start."""
    passed = int((minute - opens) // SLOT_MINUTES)
    return np.pad(rates, ((0, 0), (0, 0), (max(-passed, 0), 0)))[
        :, :, max(passed, 0) :
    ], opens + passed * SLOT_MINUTES


def _nearby(counts: Floats, minutes: float) -> Floats:
    """For each slot, the sum of those around it under a bell curve of that width."""
    reach = int(4 * minutes / SLOT_MINUTES)
    weights = np.exp(-np.square(np.arange(-reach, reach + 1) * SLOT_MINUTES / minutes) / 2)
    padded = np.pad(counts.reshape(-1, counts.shape[2]), ((0, 0), (reach, reach)))
    sums = np.empty(counts.shape)
    _slide(padded, weights, sums.reshape(len(padded), -1))
    return sums


@kernel
def _slide(padded: Floats, weights: Floats, sums: Floats) -> None:
    """Not a matrix product, whose library's threads would spin against those of the simulated days."""
    for row in range(len(sums)):
        for slot in range(sums.shape[1]):
            around, total = padded[row, slot:], 0.0
            for step in range(len(weights)):
                total += weights[step] * around[step]
            sums[row, slot] = total
