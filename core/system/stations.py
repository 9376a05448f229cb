"""The station list."""

from dataclasses import dataclass, field, fields
from functools import cached_property

import numpy as np

from core.arrays import Bools, Floats, Ints, Texts, digest
from core.system.columns import Columns
from core.words import count, listing, quoted


@dataclass(frozen=True, eq=False)
class Stations(Columns):
    """The station list, in the order of its file."""

    ids: Texts
    names: Texts  # the id, where the list gives no name
    lat: Floats  # NaN where unknown
    lon: Floats
    docks: Ints  # Q, or UNKNOWN
    min_bikes: Ints  # xmin, or UNKNOWN
    initial_bikes: Ints  # I0; 0 where blank
    route_order: Floats  # NaN where blank
    truck: Texts  # "" where blank
    active: Bools  # False for a station that is closed, or that the planner left out
    zone: Texts = field(default_factory=lambda: np.empty(0, object))  # "" where blank

    def __post_init__(self) -> None:
        if not len(self.zone):
            object.__setattr__(self, "zone", np.full(len(self), "", object))

    @cached_property
    def digest(self) -> str:
        """Links name their data by it, so a list without zones keeps the one that it had before there were any."""
        columns = [getattr(self, column.name) for column in fields(self)]
        return digest(*(columns if any(self.zone) else columns[:-1]))

    def index(self) -> dict[str, int]:
        """Each station's row, by its id."""
        return {station_id: row for row, station_id in enumerate(self.ids)}


def some(stations: Stations, rows: Bools) -> str:
    """As in: 2 stations (“A” and “B”)."""
    return f"{count(int(rows.sum()), 'station')} ({listing(map(quoted, stations.names[rows]), 3)})"
