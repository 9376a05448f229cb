"""The riders a station would lose on each recorded day, for every opening stock."""

from dataclasses import dataclass, fields

import numpy as np

from core.arrays import Bools, Floats, Ints, digest
from core.compiled import kernel
from core.demand.history import History


@dataclass(frozen=True, eq=False)
class Losses:
    """Two hinge functions of the opening stock T per day and station (arrays are days × stations):

    starved(T) = always_starved + max(0, bikes_needed − T)
    congested(T) = always_congested + max(0, T − bikes_allowed)
    """

    always_starved: Ints  # even when the station opens full
    always_congested: Ints  # even when it opens empty
    bikes_needed: Ints
    bikes_allowed: Ints
    docks: Ints  # per station

    @property
    def digest(self) -> str:
        return digest(*(getattr(self, field.name) for field in fields(self)))

    def starved(self, stock: Ints) -> Ints:
        """Riders who find no bike after opening with `stock`, days × stations."""
        return np.asarray(self.always_starved + np.maximum(0, self.bikes_needed - stock))

    def congested(self, stock: Ints) -> Ints:
        """Riders who find no dock, likewise."""
        return np.asarray(self.always_congested + np.maximum(0, stock - self.bikes_allowed))

    def pick(self, days: Ints) -> "Losses":
        """The losses of drawn scenarios; `days[scenario, station]` is a row of this history."""
        tables = (self.always_starved, self.always_congested, self.bikes_needed, self.bikes_allowed)
        starved, congested, needed, allowed = (np.take_along_axis(table, days, axis=0) for table in tables)
        return Losses(starved, congested, needed, allowed, self.docks)

    def mean_curves(self, weights: Floats | None = None) -> Floats:
        """Lost riders by station and opening stock, averaged over days or summed with `weights`."""
        if weights is None:
            weights = np.full(self.bikes_needed.shape, 1 / len(self.bikes_needed))
        always = ((self.always_starved + self.always_congested) * weights).sum(axis=0)
        width = int(self.docks.max()) + 1
        starved = hinge_curves(width - 1 - self.bikes_needed, weights, width)[:, ::-1]
        return np.asarray(always[:, None] + starved + hinge_curves(self.bikes_allowed, weights, width))


def hinge_curves(kinks: Ints, weights: Floats, width: int) -> Floats:
    """`Σ_days weight × max(0, T − kink)` for each station and each T below `width`."""
    stations = kinks.shape[1]
    cells = (kinks + width * np.arange(stations)).ravel()
    mass = np.bincount(cells, weights.ravel(), stations * width).reshape(stations, width)
    curves = np.zeros((stations, width))
    curves[:, 1:] = mass.cumsum(axis=1).cumsum(axis=1)[:, :-1]
    return curves


def station_day_losses(history: History, docks: Ints) -> Losses:
    """Replay each day from an empty and from a full station, which fixes both hinges."""
    events = (history.events.day, history.events.station, history.events.is_rental, len(history.days))
    starved_empty, congested_empty = _replay(*events, docks, np.zeros_like(docks))
    starved_full, congested_full = _replay(*events, docks, docks)
    needed, allowed = starved_empty - starved_full, docks - (congested_full - congested_empty)
    return Losses(starved_full, congested_empty, needed, allowed, docks)


@kernel
def _replay(
    day: Ints, station: Ints, is_rental: Bools, days: int, docks: Ints, opening: Ints
) -> tuple[Ints, Ints]:
    starved, congested = np.zeros((days, len(docks)), np.int64), np.zeros((days, len(docks)), np.int64)
    change = np.zeros((days, len(docks)), np.int64)
    for event in range(len(day)):
        d, i = day[event], station[event]
        stock = opening[i] + change[d, i]
        if is_rental[event] and stock == 0:
            starved[d, i] += 1
        elif not is_rental[event] and stock == docks[i]:
            congested[d, i] += 1
        else:
            change[d, i] += -1 if is_rental[event] else 1
    return starved, congested
