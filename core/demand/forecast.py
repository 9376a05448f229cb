"""Rates for any day, from the days of its kind that came before it."""

import numpy as np

from core.arrays import Bools, Floats
from core.demand.history import History
from core.demand.rates import RateLearner


class Forecaster:
    """Weekdays and weekend days are learnt apart. Until one kind has been seen, the other stands in."""

    def __init__(self, history: History, running: Bools, half_life: float) -> None:
        self._learners = [RateLearner(history.size, history.window, half_life) for _ in range(2)]
        opened = np.maximum.accumulate(running)  # a station that has closed since should fade away
        for kind, learner in enumerate(self._learners):
            if len(rows := np.flatnonzero(np.is_busday(history.days) == kind)):
                learner.learn(history, rows, opened[rows])

    def learn(self, history: History, row: int) -> None:
        self._learners[int(np.is_busday(history.days[row]))].learn(history, np.array([row]))

    def rates(self, day: np.datetime64) -> Floats:
        kind = int(np.is_busday(day))
        return self._learners[kind if self._learners[kind].has_learnt else 1 - kind].rates()
