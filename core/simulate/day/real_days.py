"""Days as a status history shows them: their opening stock, their working docks, and bikes that go out of service."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.arrays import Ints
from core.demand.history import History
from core.demand.riders import Riding
from core.dispatch.crew import Situation

STEP_MINUTES = 5


@dataclass(frozen=True, eq=False)
class RealDays:
    """Tables are days × steps × stations. The first step is when the window opens."""

    history: History  # the riders, on some of the trial's test days
    opening: Ints  # days × stations
    disabled: Ints  # the bikes that go out of service; negative if they come back
    docks: Ints  # those that work and hold no disabled bike; 0 while the station is closed
    taken: Ints  # by the operator's trucks; negative if left


class Reenactment:
    """One run through the days. It notes the `stock` and the `docks` after each step."""

    def __init__(self, days: RealDays, with_operator: bool = False) -> None:
        self.days, self._with_operator = days, with_operator
        self.stock, self.docks = np.zeros((2, *days.docks.shape), np.int16)

    def day(self, row: int, riding: Riding, stock: Ints, seen: Situation) -> Callable[[int], None]:
        """As `Riding.day`. Like the live dispatcher, a policy may leave no more bikes than there are free docks."""
        days, (steps, size) = self.days, self.days.docks.shape[1:]
        bikes, docks, owed = stock[:size], days.docks[row, 0].astype(np.int64), np.zeros(size, np.int64)
        riders_until, done = riding.day(row, stock, docks), 0
        seen.most_left = seen.most_left.copy()

        def ride_until(second: int) -> None:
            nonlocal done
            while done < steps and (due := 60 * (days.history.window[0] + done * STEP_MINUTES)) <= second:
                riders_until(due)
                self._step((row, done), bikes, docks, owed)
                done += 1
            riders_until(second)
            seen.most_left[:size] = docks - bikes

        return ride_until

    def _step(self, at: tuple[int, int], bikes: Ints, docks: Ints, owed: Ints) -> None:
        """A station that lacks the bike that broke down owes its next one, so no policy is spared a breakdown.

        Likewise a bike that comes back into service waits for room, and then `owed` is negative.
        """
        days = self.days
        owed += days.disabled[at]
        disabled = np.clip(owed, np.minimum(bikes - days.docks[at], 0), bikes)
        bikes -= disabled
        owed -= disabled
        docks[:] = np.maximum(days.docks[at], bikes)
        if self._with_operator:
            bikes[:] = np.clip(bikes - days.taken[at], 0, docks)
        self.stock[at], self.docks[at] = bikes, docks
