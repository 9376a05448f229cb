"""The rule of thumb that the look-ahead is measured against."""

import numpy as np

from core.dispatch.crew import Situation
from core.dispatch.policies.policy import WAIT, Policy

_SPARE, _SHORT = 0.6, 0.4  # shares of the docks


class Threshold(Policy):
    """Bring the nearest station that is within a share of empty or full to half. That share is the `tuning`."""

    tunings = (0.1, 0.0, 0.2)
    uses_outlook = False

    def next_stop(self, seen: Situation, truck: int) -> int:
        crew, load = self.crew, seen.load[truck]
        stock, docks = seen.stock, crew.docks
        is_station = np.arange(len(docks)) != crew.depot
        over = np.where(is_station, stock - docks // 2, stock)
        free = np.ones(len(docks), bool)
        free[np.delete(seen.place, truck)] = False
        free[crew.depot] = True
        takes = free & (over > 0) & (load < crew.settings.vehicle_capacity) & (seen.most_taken > 0)
        leaves = free & (over < 0) & (load > 0) & (seen.most_left > 0)
        low = free & (over < 0) & (stock <= self.tuning * docks + 1e-9)
        high = free & (over > 0) & is_station & (stock >= (1 - self.tuning) * docks - 1e-9)
        wanted = (low & leaves) | (high & takes)
        if not wanted.any():
            wanted = low.any() & takes & ((stock > _SPARE * docks) | ~is_station)
            wanted |= high.any() & leaves & (stock < _SHORT * docks)
        if not wanted.any():
            return WAIT
        return int(np.where(wanted, crew.roads.minutes[seen.place[truck]], np.inf).argmin())

    def bikes(self, seen: Situation, truck: int) -> int:
        place = seen.place[truck]
        if place == self.crew.depot:
            return int(self.crew.settings.vehicle_capacity + 1) // 2
        return int(seen.stock[place] - self.crew.docks[place] // 2)


POLICY = Threshold
