"""Readings of the stations' stock."""

from dataclasses import dataclass, field, fields
from functools import cached_property

import numpy as np

from core.arrays import Bools, Ints, Times, digest
from core.system.columns import UNKNOWN, Columns, omitted

NOT_INSTALLED, NOT_RENTING, NOT_RETURNING, OUT_OF_SERVICE, SILENT, NO_COUNT = 1, 2, 4, 8, 16, 32
"""The bits of `Status.flags`. With either of the last two, the reading's counts mean nothing."""


@dataclass(frozen=True, eq=False)
class Status(Columns):
    """Readings of listed stations' stock: one snapshot, or a history of them. As read, 22 bytes each."""

    station: Ints  # int32 row of the station list
    time: Times  # datetime64[us] on the city's wall clock; NaT if the file gives none
    bikes: Ints  # int16; available, so not counting disabled ones
    free_docks: Ints  # likewise, or UNKNOWN
    open: Bools  # installed, renting, returning, and with counts that can be trusted
    flags: Ints = field(default_factory=omitted)  # int8; why it is not open, where that is known
    ebikes: Ints = field(default_factory=omitted)  # int16; those of `bikes` that are electric, or UNKNOWN
    disabled: Ints = field(default_factory=omitted)  # int16; docked bikes that cannot be rented, or UNKNOWN

    def __post_init__(self) -> None:
        if not len(self.flags):
            object.__setattr__(self, "flags", np.zeros(len(self), np.int8))
        for name in ("ebikes", "disabled"):
            if not len(getattr(self, name)):
                object.__setattr__(self, name, np.full(len(self), UNKNOWN, np.int16))

    @cached_property
    def digest(self) -> str:
        """A status with no e-bike or disabled counts keeps the one that it had before there were any."""
        columns = [getattr(self, column.name) for column in fields(self)]
        has_kinds = any(column.max(initial=UNKNOWN) != UNKNOWN for column in columns[-2:])
        return digest(*(columns if has_kinds else columns[:-2]))


SILENT_HOURS = 24  # in real feeds, working stations that report only changes stay quiet for up to a night
