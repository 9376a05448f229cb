"""A world that is worse than the dispatcher assumes."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Ints
from core.dispatch.crew import Situation
from core.dispatch.on_the_road import Street
from core.dispatch.truck import Truck

_REST_MINUTES, _MINUTES_BETWEEN_RESTS = 30, 270


@dataclass(frozen=True)
class Conditions:
    slowdown: float = 1.0  # the median of real ÷ planned driving time
    spread: float = 0.0  # of that ratio's logarithm
    reading_minutes: int = 0  # between readings of the stock; 0 if it is always known
    rests: bool = False  # whether every truck has half an hour's break in five hours
    learns_pace: bool = True

    def street(
        self, stock: Ints, ride_until: Callable[[int], None], seen: Situation, seed: list[int]
    ) -> Street:
        """For one day, on which `ride_until` changes `stock`. Sets the situation's stock."""
        random, read_at = np.random.default_rng(seed), -math.inf

        def ride_and_read(second: int) -> None:
            nonlocal read_at
            if (reading := second - second % (60 * self.reading_minutes)) > read_at:
                ride_until(reading)
                seen.stock[:], read_at = stock, reading
            ride_until(second)

        def real_seconds(planned: int) -> int:
            return math.ceil(planned * self.slowdown * math.exp(self.spread * random.standard_normal()))

        seen.stock = stock.copy() if self.reading_minutes else stock
        on_time = self.slowdown == 1 and not self.spread
        rides = ride_and_read if self.reading_minutes else ride_until
        return Street(stock, rides, None if on_time else real_seconds, self.learns_pace)

    def rested(self, truck: Truck) -> Truck:
        """With a break added wherever it would work too long without one."""
        breaks, worked_from = [], truck.shift[0]
        for start, end in (*truck.breaks, (truck.shift[1], truck.shift[1])):
            while self.rests and (due := worked_from + _MINUTES_BETWEEN_RESTS) + _REST_MINUTES <= start:
                breaks.append((due, worked_from := due + _REST_MINUTES))
            breaks.append((start, worked_from := end))
        return replace(truck, breaks=tuple(breaks[:-1]))


AS_ASSUMED = Conditions()
HARD_DAY = Conditions(slowdown=1.3, spread=0.35, reading_minutes=5, rests=True)
