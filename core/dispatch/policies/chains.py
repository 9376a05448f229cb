"""Each station as a birth-death chain that may buy a truck's visit.

In a short step the stock falls by one with the chance `out`, rises by one with the chance `back`, or stays. A
rental at 0 and a return at full lose a rider. After each slot's steps a truck may be on offer, and the station
takes it if the losses that it avoids exceed the price. `riders_to_lose` runs this backwards for the values, and
`expected_course` forwards for the work that those values ask for; the two must keep the same steps and offers.

Tables have a row per slot. Station `i` has the cells from `first[i]`, one for each stock from empty to full.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats, Ints
from core.compiled import inner, kernel

Values = NDArray[np.float32]

_MOST_EVENTS = 0.3  # per step; busier slots are split


class Visits(NamedTuple):
    """The terms on which a station can get a truck. Prices are in riders."""

    places: Ints  # those to which these terms apply; the others are passed over
    chance: Floats  # by slot, that one is on offer
    minute_price: Floats  # by slot
    bike_price: Floats  # by slot: paid for a bike that is left, earned for one that is taken
    minutes: Floats  # by station: to get there and park
    minutes_per_bike: float
    handling: float  # per bike
    stop_price: float
    capacity: int

    @classmethod
    def none(cls, stations: int, slots: int) -> "Visits":
        """For the first so many places, which no truck ever visits."""
        never = np.zeros(slots)
        return cls(np.arange(stations), never, never, never, np.zeros(stations), 0.0, 0.0, 0.0, 0)


class _Offer(NamedTuple):
    """Those terms for one station and slot. From `low` to `high`, no bike is worth leaving or taking."""

    chance: float
    low: int
    high: int
    capacity: int
    call: float  # the price of coming at all
    each: float  # of handling a bike
    bike: float


@kernel
def riders_to_lose(rates: Floats, first: Ints, visits: Visits, discount: float) -> Values:
    """Backwards through the slots: riders still to be lost and visits still to be paid for, if none comes now."""
    slots = rates.shape[2]
    values = np.zeros((slots + 1, first[-1]), np.float32)
    for i in visits.places:
        full = first[i + 1] - first[i] - 1
        later, now = np.zeros(full + 1), np.zeros(full + 1)
        for slot in range(slots - 1 if full else -1, -1, -1):
            steps, out, back = _steps(rates, i, slot)
            for _ in range(steps):
                now[0] = later[0] + out + back * (later[1] - later[0])
                now[full] = later[full] + back + out * (later[full - 1] - later[full])
                for low in range(full - 1):
                    now[low + 1] = (
                        out * later[low] + (1 - out - back) * later[low + 1] + back * later[low + 2]
                    )
                later, now = now, later
            kept = values[slot, first[i] :]
            for stock in range(full + 1):
                now[stock] = later[stock] = kept[stock] = discount * later[stock]
            if visits.chance[slot] > 0:
                offer = _offer(now, visits, i, slot)
                for stock in range(full + 1):
                    later[stock] -= offer.chance * _visit(now, stock, offer)[1]
    return values


@kernel
def expected_course(rates: Floats, values: Values, first: Ints, visits: Visits, opening: Ints) -> Floats:
    """Forwards from the `opening` stock, if every station buys the visits that pay.

    Returns by slot the truck minutes used, the bikes left less those taken, and the bikes handled.
    """
    slots = rates.shape[2]
    work = np.zeros((3, slots))
    for i in visits.places:
        full = first[i + 1] - first[i] - 1
        chance, before, now = np.zeros(full + 1), np.zeros(full + 1), np.zeros(full + 1)
        chance[opening[i]] = 1
        for slot in range(slots if full else 0):
            kept = values[slot, first[i] :]
            for stock in range(full + 1):
                now[stock], before[stock] = kept[stock], chance[stock]
            offer = _offer(now, visits, i, slot)
            for stock in range(full + 1):
                left, profit = _visit(now, stock, offer)
                if profit > 0:
                    visited = offer.chance * before[stock]
                    chance[stock] -= visited
                    chance[stock + left] += visited
                    work[0, slot] += visited * (visits.minutes[i] + visits.minutes_per_bike * abs(left))
                    work[1, slot] += visited * left
                    work[2, slot] += visited * abs(left)
            steps, out, back = _steps(rates, i, slot)
            for _ in range(steps):
                before, chance = chance, before
                chance[0] = (1 - back) * before[0] + out * before[1]
                chance[full] = (1 - out) * before[full] + back * before[full - 1]
                for low in range(full - 1):
                    chance[low + 1] = (
                        back * before[low] + (1 - out - back) * before[low + 1] + out * before[low + 2]
                    )
    return work


@inner
def _steps(rates: Floats, station: int, slot: int) -> tuple[int, float, float]:
    """Into how many steps a slot is split, and the chances of a rental and of a return in each."""
    steps = int((rates[0, station, slot] + rates[1, station, slot]) / _MOST_EVENTS) + 1
    return steps, rates[0, station, slot] / steps, rates[1, station, slot] / steps


@inner
def _offer(values: Floats, visits: Visits, station: int, slot: int) -> _Offer:
    """The `values` are convex in the stock, so bikes pay from each end up to a point."""
    each = visits.handling + visits.minute_price[slot] * visits.minutes_per_bike
    bike, low, high = visits.bike_price[slot], 0, len(values) - 1
    while low < high and values[low] - values[low + 1] > each + bike:
        low += 1
    while high > low and values[high] - values[high - 1] > each - bike:
        high -= 1
    call = visits.stop_price + visits.minute_price[slot] * visits.minutes[station]
    return _Offer(visits.chance[slot], low, high, visits.capacity, call, each, bike)


@inner
def _visit(values: Floats, stock: int, offer: _Offer) -> tuple[int, float]:
    """The bikes that a visit would leave, and what it saves beyond its price, if anything."""
    if offer.low <= stock <= offer.high:
        return 0, 0.0
    left = (
        min(offer.low - stock, offer.capacity)
        if stock < offer.low
        else max(offer.high - stock, -offer.capacity)
    )
    price = offer.call + offer.each * abs(left) + offer.bike * left
    return left, max(0.0, values[stock] - values[stock + left] - price)
