"""What a module of docks is worth at each station, by the training days' rates."""

import numpy as np

from core.arrays import Floats, Ints
from core.demand.forecast import Forecaster
from core.demand.rates import SLOT_MINUTES
from core.dispatch.policies.chains import Visits, riders_to_lose
from core.dispatch.policies.tuning import TUNING
from core.planning import Case
from core.system.calendar import working_days

MODULE = 4  # docks
LEAST_GAIN = 0.01  # riders a day, for which a module is worth placing
HALF_LIFE_MINUTES = 120.0  # of a lost rider's weight; benchmarks/invest.py tries others on training days


class DockWorth:
    """A station's cost is the riders that it would soon lose even from its best stock, summed over the day.

    A truck can bring a station to its best stock, so only more docks can save those riders.
    """

    def __init__(self, training: Case, half_life_minutes: float = HALF_LIFE_MINUTES) -> None:
        settings, days = training.settings, training.history.days
        forecaster = Forecaster(training.history, training.running, settings.half_life, settings.holidays)
        _, first, times = np.unique(
            working_days(days, settings.holidays), return_index=True, return_counts=True
        )
        self._kinds_of_day = [
            (share, TUNING.caution * forecaster.rates(day))
            for share, day in zip(times / len(days), days[first], strict=True)
        ]
        self._discount = 0.5 ** (SLOT_MINUTES / half_life_minutes)

    def cost(self, stations: Ints, docks: Ints) -> Floats:
        """Riders a day, for those stations with so many docks."""
        first, cost = np.cumsum([0, *(docks + 1)], dtype=np.int64), np.zeros(len(stations))
        for share, rates in self._kinds_of_day:
            alone = Visits.none(len(stations), rates.shape[2])
            values = riders_to_lose(np.ascontiguousarray(rates[:, stations]), first, alone, self._discount)
            cost += share * np.minimum.reduceat(values, first[:-1], axis=1).sum(axis=0, dtype=np.float64)
        return np.asarray(cost * (1 - self._discount))

    def gains(self, docks: Ints, modules: Ints) -> Floats:
        """What each of up to so many further modules saves (stations × modules). NaN once they save nothing."""
        return -self._changes(docks, modules, MODULE)

    def losses(self, docks: Ints, modules: Ints) -> Floats:
        """What giving up each of so many modules costs (stations × modules)."""
        return self._changes(docks, modules, -MODULE)

    def _changes(self, docks: Ints, modules: Ints, step: int) -> Floats:
        columns, rows = [], np.flatnonzero(modules > 0)
        before = self.cost(rows, docks[rows]) if len(rows) else np.zeros(0)
        while len(rows):
            columns.append(column := np.full(len(docks), np.nan))
            after = self.cost(rows, docks[rows] + step * len(columns))
            column[rows] = after - before
            goes_on = (modules[rows] > len(columns)) & ((before - after > LEAST_GAIN) | (step < 0))
            rows, before = rows[goes_on], after[goes_on]
        return np.reshape(columns, (len(columns), len(docks))).T
