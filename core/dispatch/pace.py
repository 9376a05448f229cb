"""How much longer the crew's drives take than planned."""

from collections import deque
from collections.abc import Sequence
from statistics import median

_RECENT_LEGS = 40
_DOUBT = 3  # legs; with so many, the pace is halfway from 1 to their median
SHORTEST_SECONDS = 60  # a shorter leg says little


class Pace:
    def __init__(self) -> None:
        self._ratios: deque[float] = deque(maxlen=_RECENT_LEGS)
        self._legs = 0

    @classmethod
    def of(cls, legs: Sequence[tuple[int, int]]) -> float:
        """What `after` gives for the last of these."""
        pace = cls()
        for leg in legs:
            pace._learn(*leg)
        return pace._value()

    def after(self, planned_seconds: int, real_seconds: int) -> float:
        """Learn from one leg, without its breaks and waits. Returns the real minutes for each planned one."""
        self._learn(planned_seconds, real_seconds)
        return self._value()

    def _learn(self, planned_seconds: int, real_seconds: int) -> None:
        if planned_seconds >= SHORTEST_SECONDS:
            self._ratios.append(real_seconds / planned_seconds)
            self._legs += 1

    def _value(self) -> float:
        return 1 + (median(self._ratios or [1]) - 1) * self._legs / (self._legs + _DOUBT)
