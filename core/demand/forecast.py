"""Rates for any day, from the days of its kind that came before it."""

import numpy as np

from core.arrays import Bools, Floats
from core.demand.history import History
from core.demand.rates import RateLearner
from core.system.calendar import working_days


class Forecaster:
    """Working days and other days are learnt apart. Until one kind has been seen, the other stands in."""

    def __init__(
        self, history: History, running: Bools, half_life: float, holidays: str | None = None
    ) -> None:
        self._holidays = holidays
        self._learners = [RateLearner(history.size, history.window, half_life) for _ in range(2)]
        opened = np.maximum.accumulate(running)  # a station that has closed since should fade away
        working = working_days(history.days, holidays)
        for kind, learner in enumerate(self._learners):
            if len(rows := np.flatnonzero(working == kind)):
                learner.learn(history, rows, opened[rows])

    def is_working(self, day: np.datetime64) -> bool:
        return bool(working_days(np.array([day]), self._holidays)[0])

    def learn(self, history: History, row: int) -> None:
        """Add one day of the `history`, later than all before."""
        self._learners[self.is_working(history.days[row])].learn(history, np.array([row]))

    def rates(self, day: np.datetime64) -> Floats:
        """Expected rentals, then returns, by station and five-minute slot."""
        kind = self.is_working(day)
        return self._learners[kind if self._learners[kind].has_learnt else not kind].rates()
