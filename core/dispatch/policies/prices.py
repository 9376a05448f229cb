"""What a truck's minute and a bike are worth in each zone, so that a stock is valued by what trucks will not mend."""

from collections.abc import Callable

import numpy as np
from scipy.ndimage import gaussian_filter1d

from core.arrays import Floats, Ints
from core.demand.rates import SLOT_MINUTES
from core.dispatch.crew import Crew
from core.dispatch.policies.chains import Values, Visits, expected_course, riders_to_lose
from core.dispatch.policies.outlook import Outlook, cells, handling_cost, outlook_of, with_depots
from core.dispatch.policies.tuning import TUNING, LookAheadTuning
from core.dispatch.truck import ROVING
from core.settings.forms import DAY_MINUTES

_FIRST_ROUNDS = 10  # of price changes, for the first day of a kind; each later day makes one more
_MINUTE_BLUR, _BIKE_BLUR = 45 / SLOT_MINUTES, 90 / SLOT_MINUTES  # how far a price looks, in slots
_CHOICE = 3  # a truck comes from the nearest of so many stations, drawn by how busy they are
_FIRST_MINUTE_PRICE = 0.05  # riders
_PRICES_TRIED = np.append(0, np.geomspace(0.004, 1, 7))  # for a minute, to trace a zone's demand for trucks


class TruckPrices:
    """Prices a truck's minute and a bike, slot by slot, so that the stations ask for what the trucks can do.

    Each round values the stock at the present prices, sees which visits the stations would then buy, and moves
    the prices. One object serves one kind of day: its prices carry over, and follow the rates from day to day.
    """

    def __init__(self, crew: Crew, tuning: LookAheadTuning) -> None:
        self._crew, self._tuning, self._first = crew, tuning, cells(crew)
        self._last: Outlook | None = None

    def outlook(self, rates: Floats, opens: int, opening: Callable[[Outlook], Ints]) -> Outlook:
        """The `rates` start at the minute `opens`. `opening` gives the stock, by place, under an outlook."""
        rates = self._tuning.caution * with_depots(rates, self._crew)
        rounds = 1 if self._last else _FIRST_ROUNDS
        if self._last is None:
            self._at_work = _trucks_at_work(self._crew, rates, opens)
            self._visits = [
                _first_terms(self._crew, zone, rates, at_work > 0, self._tuning)
                for zone, at_work in enumerate(self._at_work)
            ]
        found = self._last or self._valued(rates, opens)
        for left in range(rounds, 0, -1):
            stock = np.minimum(opening(found), np.diff(self._first) - 1)
            for zone in np.flatnonzero(self._at_work.any(axis=1)).tolist():
                work = expected_course(rates, found.values, self._first, self._visits[zone], stock)
                self._reprice(zone, work, step=0.7 if left > 3 else 0.4)
            found = self._last = self._valued(rates, opens)
        return found

    def _valued(self, rates: Floats, opens: int) -> Outlook:
        values = _values(rates, self._first, self._visits[0], self._tuning)
        for visits in self._visits[1:]:
            values += _values(rates, self._first, visits, self._tuning)
        return outlook_of(
            opens, values, self._first, rates, np.array([one.bike_price for one in self._visits])
        )

    def _reprice(self, zone: int, work: Floats, step: float) -> None:
        """Time gets dearer where stations ask for more than there is, and bikes where more are left than taken."""
        (minutes, net, handled), visits = work, self._visits[zone]
        offered = self._at_work[zone] * (SLOT_MINUTES * self._tuning.busy_share)
        asked = _blurred(minutes, _MINUTE_BLUR) / (_blurred(offered, _MINUTE_BLUR) + 1e-9)
        minute_price = visits.minute_price * asked.clip(0.25, 4) ** step
        minute_price = minute_price.clip(self._tuning.least_minute_price, 2)
        shortage = _blurred(net, _BIKE_BLUR) / (_blurred(handled, _BIKE_BLUR) + 0.05)
        bike_price = visits.bike_price + step * (0.85 * minute_price + 0.03) * shortage
        self._visits[zone] = visits._replace(minute_price=minute_price, bike_price=bike_price.clip(-1, 1))


def riders_per_truck(crew: Crew, rates: Floats) -> Floats:
    """What a first, a second and each further truck would save in each zone (zones × trucks).

    A zone's stations buy fewer truck minutes the more these cost. The riders saved are the area under that
    demand curve, as far as the trucks have the minutes. That limit is soft, since work comes in bursts: a truck that
    suffices on average still leaves some to a second.
    """
    rates, first, slots = with_depots(rates, crew), cells(crew), rates.shape[2]
    offered = SLOT_MINUTES * TUNING.busy_share * np.arange(crew.trucks + 1)
    saved = np.zeros((len(crew.zones), crew.trucks + 1))
    for zone in range(len(crew.zones)):
        terms, used = _first_terms(crew, zone, rates, np.ones(slots), TUNING), []
        for price in _PRICES_TRIED:
            visits = terms._replace(minute_price=np.full(slots, price))
            values = _values(rates, first, visits, TUNING)
            best_stock = np.array([row.argmin() for row in np.split(values[0], first[1:-1])])
            asked = _blurred(expected_course(rates, values, first, visits, best_stock)[0], _MINUTE_BLUR)
            used.append((asked * np.tanh(offered[:, None] / (asked + 1e-9))).sum(axis=1))
        saved[zone] = np.trapezoid(used, _PRICES_TRIED, axis=0)
    return np.diff(saved)


def _values(rates: Floats, first: Ints, visits: Visits, tuning: LookAheadTuning) -> Values:
    return riders_to_lose(rates, first, visits, 0.5 ** (SLOT_MINUTES / tuning.half_life_minutes))


def _trucks_at_work(crew: Crew, rates: Floats, opens: int) -> Floats:
    """Zones × slots. A truck that may go anywhere is shared among the zones by how busy they are."""
    middle = opens + SLOT_MINUTES * (np.arange(rates.shape[2]) + 0.5)
    busy = np.bincount(crew.zones.of, rates.sum(axis=(0, 2))[: crew.stations])
    at_work = np.zeros((len(crew.zones), len(middle)))
    for truck in crew.roster:
        on_shift, *rests = (
            (middle - start) % DAY_MINUTES < end - start for start, end in (truck.shift, *truck.breaks)
        )
        share = busy / busy.sum() if truck.zone == ROVING else np.arange(len(busy)) == truck.zone
        at_work += np.outer(share, on_shift & ~np.any(rests, axis=0))
    return at_work


def _first_terms(crew: Crew, zone: int, rates: Floats, on_offer: Floats, tuning: LookAheadTuning) -> Visits:
    """For the zone's stations, and the depots of its own trucks."""
    settings, stations = crew.settings, np.flatnonzero(crew.zones.of == zone)
    own = [truck for truck in crew.roster if truck.zone == zone]
    places = np.append(stations, sorted({truck.depot for truck in own})).astype(np.int64)
    minutes = np.zeros(len(crew.docks))
    minutes[places] = _usual_drive(
        crew.roads.minutes[np.ix_(stations, places)].T, rates.sum(axis=(0, 2))[stations]
    )
    return Visits(
        places=places,
        chance=on_offer * (SLOT_MINUTES / tuning.call_minutes),
        minute_price=np.full(len(on_offer), _FIRST_MINUTE_PRICE),
        bike_price=np.zeros(len(on_offer)),
        minutes=settings.stop_minutes + minutes,
        minutes_per_bike=settings.minutes_per_bike,
        handling=handling_cost(settings),
        stop_price=max(crew.stop_riders, tuning.least_stop_price),
        capacity=max(truck.capacity for truck in own or crew.roster),
    )


def _usual_drive(minutes: Floats, activity: Floats) -> Floats:
    """For each place, the mean minutes from the other station that a truck comes from. `minutes` is to × from."""
    places, stations = minutes.shape
    others = minutes + np.diag(np.full(places, np.inf))[:, :stations]
    order = np.argsort(others, axis=1, kind="stable")[:, : stations - 1]
    share = activity[order] / activity[order].sum(axis=1, keepdims=True)
    nearest = -np.diff((1 - share.cumsum(axis=1)).clip(0) ** _CHOICE, axis=1, prepend=1)
    return np.asarray((nearest * np.take_along_axis(minutes, order, axis=1)).sum(axis=1))


def _blurred(by_slot: Floats, slots: float) -> Floats:
    return np.asarray(gaussian_filter1d(by_slot.astype(np.float64), slots, mode="nearest"))
