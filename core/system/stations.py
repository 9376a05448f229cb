"""The station list."""

from dataclasses import dataclass, field, fields
from functools import cached_property

import numpy as np

from core.arrays import Bools, Floats, Ints, Texts, digest
from core.system.columns import UNKNOWN, Columns, omitted
from core.words import count, listing, quoted

_LATER_COLUMNS = {"zone": "", "min_docks": UNKNOWN, "max_docks": UNKNOWN}  # with their blanks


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
    min_docks: Ints = field(default_factory=omitted)  # the fewest that a dock plan may leave, or UNKNOWN
    max_docks: Ints = field(default_factory=omitted)

    def __post_init__(self) -> None:
        for name, blank in _LATER_COLUMNS.items():
            if not len(getattr(self, name)):
                object.__setattr__(self, name, np.full(len(self), blank, object if blank == "" else np.int64))

    @cached_property
    def digest(self) -> str:
        """Links name their data by it, so a list keeps its digest while it leaves the later columns blank."""
        columns = [getattr(self, column.name) for column in fields(self)]
        is_used = any((getattr(self, name) != blank).any() for name, blank in _LATER_COLUMNS.items())
        return digest(*(columns if is_used else columns[: -len(_LATER_COLUMNS)]))

    def index(self) -> dict[str, int]:
        """Each station's row, by its id."""
        return {station_id: row for row, station_id in enumerate(self.ids)}


def some(stations: Stations, rows: Bools) -> str:
    """As in: 2 stations (“A” and “B”)."""
    return f"{count(int(rows.sum()), 'station')} ({listing(map(quoted, stations.names[rows]), 3)})"
