"""What the readers hand to the rest of Dockplan."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Self, TypeVar

import numpy as np

from dockplan.core.arrays import Bools, Floats, Ints, Texts, Times, digest

UNKNOWN = -1
"""A blank in any whole-number column: no count, no station, no day."""

NOT_INSTALLED, NOT_RENTING, NOT_RETURNING, OUT_OF_SERVICE, SILENT, NO_COUNT = 1, 2, 4, 8, 16, 32
"""The bits of `Status.flags`. With either of the last two, the reading's counts mean nothing."""


def _omitted() -> Ints:
    return np.empty(0, np.int32)


@dataclass(frozen=True, eq=False)
class Columns:
    """Equally long arrays, one per field. Nothing writes to them after construction."""

    def __len__(self) -> int:
        return len(getattr(self, fields(self)[0].name))

    def take(self, rows: Ints | Bools) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))

    @cached_property
    def digest(self) -> str:
        return digest(*(getattr(self, field.name) for field in fields(self)))


Some = TypeVar("Some", bound=Columns)


def joined(parts: Sequence[Some]) -> Some:
    """The rows of all the parts, one after another."""
    if len(parts) == 1:
        return parts[0]
    names = [field.name for field in fields(parts[0])]
    return type(parts[0])(*(np.concatenate([getattr(part, name) for part in parts]) for name in names))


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

    def index(self) -> dict[str, int]:
        return {station_id: row for row, station_id in enumerate(self.ids)}


@dataclass(frozen=True, eq=False)
class Trips(Columns):
    """Usable trips, on the city's wall clock. Trips at unlisted stations stay: they show the system ran."""

    start: Times  # datetime64[us], never NaT
    end: Times  # NaT for an unfinished trip
    origin: Ints  # int32 row of the station list, or UNKNOWN
    destination: Ints
    bike: Ints = field(default_factory=_omitted)  # int32 rank of the bike's id among all ids, or UNKNOWN

    def __post_init__(self) -> None:
        if not len(self.bike):
            object.__setattr__(self, "bike", np.full(len(self), UNKNOWN, np.int32))

    @cached_property
    def start_day(self) -> Times:
        return self.start.astype(np.dtype("datetime64[D]"))


@dataclass(frozen=True, eq=False)
class Status(Columns):
    """Readings of listed stations' stock: one snapshot, or a history of them. As read, 18 bytes each."""

    station: Ints  # int32 row of the station list
    time: Times  # datetime64[us] on the city's wall clock; NaT if the file gives none
    bikes: Ints  # int16; available, so not counting disabled ones
    free_docks: Ints  # likewise, or UNKNOWN
    open: Bools  # installed, renting, returning, and with counts that can be trusted
    flags: Ints = field(default_factory=_omitted)  # int8; why it is not open, where that is known

    def __post_init__(self) -> None:
        if not len(self.flags):
            object.__setattr__(self, "flags", np.zeros(len(self), np.int8))
