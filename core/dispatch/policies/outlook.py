"""What each stock is worth at each time of one day, given what the trucks will be able to mend later."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d

from core.arrays import Floats, Ints
from core.demand.rates import SLOT_MINUTES
from core.dispatch.crew import Crew
from core.dispatch.policies.chains import Values, Visits, expected_course, riders_to_lose
from core.dispatch.policies.tuning import LookAheadTuning
from core.settings import Settings
from core.settings.forms import DAY_MINUTES

_FIRST_ROUNDS = 10  # of price changes, for the first day of a kind; each later day makes one more
_MINUTE_BLUR, _BIKE_BLUR = 45 / SLOT_MINUTES, 90 / SLOT_MINUTES  # how far a price looks, in slots
_CHOICE = 3  # a truck comes from the nearest of so many stations, drawn by how busy they are
_FIRST_MINUTE_PRICE = 0.05  # riders
_MOST_AT_DEPOT = 200  # spare bikes in view at once


class Outlook(NamedTuple):
    """Tables have a row for the start of each slot from the minute `opens`, and one for the end."""

    opens: float
    values: Values  # by cell: see chains.py
    first: Ints
    drift: Floats  # by place: the returns less the rentals expected so far
    bike_price: Floats  # riders; what a bike on a truck is worth

    def curves(self) -> Floats:
        """Stations × opening stock. Beyond its docks a station's row is level."""
        docks = np.diff(self.first)[:-1] - 1
        stock = np.minimum(np.arange(docks.max() + 1), docks[:, None])
        return np.asarray(self.values[0, self.first[:-2, None] + stock], np.float64)


def handling_cost(settings: Settings) -> float:
    """In riders, for each bike taken or left: half of what the paper charges for carrying it."""
    return settings.rebalancing_cost / 2 / max(settings.kappa, 1e-6)


def without_trucks(rates: Floats, opens: int, crew: Crew) -> Outlook:
    """The riders that each station will lose by the end of the rates, if it is left to itself."""
    rates, first, none = _with_depot(rates), _cells(crew), np.zeros(rates.shape[2])
    visits = Visits(none, none, none, np.zeros(len(crew.docks)), 0.0, 0.0, 0)
    return _outlook(opens, riders_to_lose(rates, first, visits, 1.0), first, rates, none)


class TruckPrices:
    """Prices a truck's minute and a bike, slot by slot, so that the stations ask for what the trucks can do.

    Each round values the stock at the present prices, sees which visits the stations would then buy, and moves
    the prices. One object serves one kind of day: its prices carry over, and follow the rates from day to day.
    """

    def __init__(self, crew: Crew, tuning: LookAheadTuning) -> None:
        self._crew, self._tuning, self._first = crew, tuning, _cells(crew)
        self._last: Outlook | None = None

    def _begin(self, rates: Floats, opens: int) -> None:
        crew, settings, slots = self._crew, self._crew.settings, rates.shape[2]
        middle = opens + SLOT_MINUTES * (np.arange(slots) + 0.5)
        self._opens = opens
        self._on_shift = (middle - crew.shift[0]) % DAY_MINUTES < crew.shift[1] - crew.shift[0]
        self._visits = Visits(
            chance=self._on_shift * (SLOT_MINUTES / self._tuning.call_minutes),
            minute_price=np.full(slots, _FIRST_MINUTE_PRICE),
            bike_price=np.zeros(slots),
            minutes=settings.stop_minutes + _usual_drive(crew, rates.sum(axis=(0, 2))),
            minutes_per_bike=settings.minutes_per_bike,
            handling=handling_cost(settings),
            capacity=settings.vehicle_capacity,
        )

    def outlook(self, rates: Floats, opens: int, opening: Callable[[Outlook], Ints]) -> Outlook:
        """The `rates` start at the minute `opens`. `opening` gives the stock, by place, under an outlook."""
        if self._last is None:
            self._begin(rates, opens)
        rates, rounds = _with_depot(rates), 1 if self._last else _FIRST_ROUNDS
        found = self._last or self._valued(rates)
        for left in range(rounds, 0, -1):
            stock = np.minimum(opening(found), np.diff(self._first) - 1)
            work = expected_course(rates, found.values, self._first, self._visits, stock)
            self._reprice(work, step=0.7 if left > 3 else 0.4)
            found = self._last = self._valued(rates)
        return found

    def _valued(self, rates: Floats) -> Outlook:
        discount = 0.5 ** (SLOT_MINUTES / self._tuning.half_life_minutes)
        values = riders_to_lose(rates, self._first, self._visits, discount)
        return _outlook(self._opens, values, self._first, rates, self._visits.bike_price)

    def _reprice(self, work: Floats, step: float) -> None:
        """Time gets dearer where stations ask for more than there is, and bikes where more are left than taken."""
        minutes, net, handled = work
        offered = self._on_shift * (SLOT_MINUTES * self._crew.trucks * self._tuning.busy_share)
        asked = _blurred(minutes, _MINUTE_BLUR) / (_blurred(offered, _MINUTE_BLUR) + 1e-9)
        minute_price = self._visits.minute_price * asked.clip(0.25, 4) ** step
        minute_price = minute_price.clip(self._tuning.least_minute_price, 2)
        shortage = _blurred(net, _BIKE_BLUR) / (_blurred(handled, _BIKE_BLUR) + 0.05)
        bike_price = self._visits.bike_price + step * (0.85 * minute_price + 0.03) * shortage
        self._visits = self._visits._replace(minute_price=minute_price, bike_price=bike_price.clip(-1, 1))


def _usual_drive(crew: Crew, activity: Floats) -> Floats:
    """For each place, the mean minutes from the other station that a truck comes from."""
    minutes = crew.roads.minutes[: crew.depot, : crew.depot + 1].T
    others = minutes + np.diag(np.full(crew.depot + 1, np.inf))[:, :-1]
    order = np.argsort(others, axis=1, kind="stable")[:, : crew.depot - 1]
    share = activity[order] / activity[order].sum(axis=1, keepdims=True)
    nearest = -np.diff((1 - share.cumsum(axis=1)).clip(0) ** _CHOICE, axis=1, prepend=1)
    return np.asarray((nearest * np.take_along_axis(minutes, order, axis=1)).sum(axis=1))


def _cells(crew: Crew) -> Ints:
    depot = min(crew.docks[-1], crew.settings.vehicle_capacity, _MOST_AT_DEPOT)
    return np.cumsum([0, *(crew.docks[:-1] + 1), depot + 1], dtype=np.int64)


def _with_depot(rates: Floats) -> Floats:
    return np.pad(rates, ((0, 0), (0, 1), (0, 0)))


def _outlook(opens: int, values: Values, first: Ints, rates: Floats, bike_price: Floats) -> Outlook:
    drift = np.zeros((len(values), rates.shape[1]))
    drift[1:] = (rates[1] - rates[0]).cumsum(axis=1).T
    return Outlook(float(opens), values, first, drift, np.append(bike_price, 0.0))


def _blurred(by_slot: Floats, slots: float) -> Floats:
    return np.asarray(gaussian_filter1d(by_slot.astype(np.float64), slots, mode="nearest"))
