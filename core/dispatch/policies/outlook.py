"""What each stock is worth at each time of one day."""

from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.dispatch.crew import Crew
from core.dispatch.policies.chains import Values, Visits, riders_to_lose
from core.settings import Settings

_MOST_AT_DEPOT = 200  # spare bikes in view at once


class Outlook(NamedTuple):
    """Tables have a row for the start of each slot from the minute `opens`, and one for the end."""

    opens: float
    values: Values  # by cell: see chains.py
    first: Ints
    drift: Floats  # by place: the returns less the rentals expected so far
    bike_price: Floats  # zones × slots, in riders: what a bike on a truck is worth

    def curves(self, stations: int) -> Floats:
        """Stations × opening stock. Beyond its docks a station's row is level."""
        docks = np.diff(self.first)[:stations] - 1
        stock = np.minimum(np.arange(docks.max() + 1), docks[:, None])
        return np.asarray(self.values[0, self.first[:stations, None] + stock], np.float64)


def handling_cost(settings: Settings) -> float:
    """In riders, for each bike taken or left: half of what the paper charges for carrying it."""
    return settings.rebalancing_cost / 2 / max(settings.kappa, 1e-6)


def without_trucks(rates: Floats, opens: int, crew: Crew) -> Outlook:
    """The riders that each station will lose by the end of the rates, if it is left to itself."""
    rates, first, none = with_depots(rates, crew), cells(crew), np.zeros(rates.shape[2])
    values = riders_to_lose(rates, first, Visits.none(crew.stations, len(none)), 1.0)
    return outlook_of(opens, values, first, rates, np.tile(none, (len(crew.zones), 1)))


def outlook_of(opens: int, values: Values, first: Ints, rates: Floats, bike_price: Floats) -> Outlook:
    return Outlook(float(opens), values, first, drift_of(rates), np.pad(bike_price, ((0, 0), (0, 1))))


def drift_of(rates: Floats) -> Floats:
    """The returns less the rentals expected before each slot, and at the end."""
    drift = np.zeros((rates.shape[2] + 1, rates.shape[1]))
    drift[1:] = (rates[1] - rates[0]).cumsum(axis=1).T
    return drift


def cells(crew: Crew) -> Ints:
    """Each place's first cell, and one more. A depot has cells for one load of its spare bikes."""
    most = min(max(truck.capacity for truck in crew.roster), _MOST_AT_DEPOT)
    sizes = np.append(crew.docks[: crew.stations], np.minimum(crew.docks[crew.stations :], most)) + 1
    return np.cumsum([0, *sizes], dtype=np.int64)


def with_depots(rates: Floats, crew: Crew) -> Floats:
    """By place: nobody rides at a depot."""
    return np.pad(rates, ((0, 0), (0, len(crew.docks) - crew.stations), (0, 0)))
