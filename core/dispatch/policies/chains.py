"""Each station as a birth-death chain that may buy a truck's visit. docs/day.md explains the method.

Tables have a row per slot. Station `i` has the cells from `first[i]`, one for each stock from empty to full.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dockplan.core.arrays import Floats, Ints
from dockplan.core.compiled import inner, kernel

Values = NDArray[np.float32]

_MOST_EVENTS = 0.3  # per step; busier slots are split


class Visits(NamedTuple):
    """The terms on which a station can get a truck. Prices are in riders."""

    chance: Floats  # by slot, that one is on offer
    minute_price: Floats  # by slot
    bike_price: Floats  # by slot: paid for a bike that is left, earned for one that is taken
    minutes: Floats  # by station: to get there and park
    minutes_per_bike: float
    handling: float  # per bike
    capacity: int


@kernel
def riders_to_lose(rates: Floats, first: Ints, visits: Visits, discount: float) -> Values:
    """Backwards through the slots: riders still to be lost and visits still to be paid for, if none comes now."""
    slots, size = rates.shape[2], len(first) - 1
    values = np.zeros((slots + 1, first[size]), np.float32)
    later, now = np.zeros(first[size]), np.zeros(first[size])
    for slot in range(slots - 1, -1, -1):
        for i in range(size):
            empty, full = first[i], first[i + 1] - 1
            if empty == full:
                continue
            steps = int((rates[0, i, slot] + rates[1, i, slot]) / _MOST_EVENTS) + 1
            out, back = rates[0, i, slot] / steps, rates[1, i, slot] / steps
            for _ in range(steps):
                below = later[empty] + 1
                for cell in range(empty, full + 1):
                    here, above = later[cell], later[cell + 1] if cell < full else later[full] + 1
                    later[cell], below = here + out * (below - here) + back * (above - here), here
            for cell in range(empty, full + 1):
                now[cell] = later[cell] = values[slot, cell] = discount * later[cell]
            if visits.chance[slot] > 0:
                low, high = _left_alone(now, empty, full, visits, slot)
                for cell in range(empty, full + 1):
                    if not low <= cell <= high:
                        later[cell] -= visits.chance[slot] * _visit(now, cell, low, high, visits, i, slot)[1]
    return values


@kernel
def expected_course(rates: Floats, values: Values, first: Ints, visits: Visits, opening: Ints) -> Floats:
    """Forwards from the `opening` stock, if every station buys the visits that pay.

    Returns by slot the truck minutes used, the bikes left less those taken, and the bikes handled.
    """
    slots, size = rates.shape[2], len(first) - 1
    work = np.zeros((3, slots))
    chance, before, now = np.zeros(first[size]), np.zeros(first[size]), np.zeros(first[size])
    for i in range(size):
        chance[first[i] + opening[i]] = 1
    for slot in range(slots):
        for i in range(size):
            empty, full = first[i], first[i + 1] - 1
            for cell in range(empty, full + 1):
                now[cell], before[cell] = values[slot, cell], chance[cell]
            low, high = _left_alone(now, empty, full, visits, slot)
            for cell in range(empty, full + 1):
                if not low <= cell <= high:
                    after, profit = _visit(now, cell, low, high, visits, i, slot)
                    visited = visits.chance[slot] * before[cell] if profit > 0 else 0.0
                    chance[cell] -= visited
                    chance[after] += visited
                    handled = abs(after - cell)
                    work[0, slot] += visited * (visits.minutes[i] + visits.minutes_per_bike * handled)
                    work[1, slot] += visited * (after - cell)
                    work[2, slot] += visited * handled
            steps = int((rates[0, i, slot] + rates[1, i, slot]) / _MOST_EVENTS) + 1
            out, back = rates[0, i, slot] / steps, rates[1, i, slot] / steps
            for _ in range(steps):
                from_below = 0.0
                for cell in range(empty, full + 1):
                    upwards = back * chance[cell] - out * chance[cell + 1] if cell < full else 0.0
                    chance[cell], from_below = chance[cell] + from_below - upwards, upwards
    return work


@inner
def _left_alone(now: Floats, empty: int, full: int, visits: Visits, slot: int) -> tuple[int, int]:
    """The cells between which no bike is worth leaving or taking."""
    each = visits.handling + visits.minute_price[slot] * visits.minutes_per_bike
    low, high = empty, full
    while low < full and now[low] - now[low + 1] > each + visits.bike_price[slot]:
        low += 1
    while high > low and now[high] - now[high - 1] > each - visits.bike_price[slot]:
        high -= 1
    return low, high


@inner
def _visit(
    now: Floats, cell: int, low: int, high: int, visits: Visits, station: int, slot: int
) -> tuple[int, float]:
    """The cell after a visit, and what the visit saves beyond its price, if anything."""
    left = min(low - cell, visits.capacity) if cell < low else max(high - cell, -visits.capacity)
    minutes = visits.minutes[station] + visits.minutes_per_bike * abs(left)
    price = visits.minute_price[slot] * minutes + visits.handling * abs(left) + visits.bike_price[slot] * left
    return cell + left, max(0.0, now[cell] - now[cell + left] - price)
