"""Readings of the stations' stock."""

from dataclasses import dataclass, field

import numpy as np

from core.arrays import Bools, Ints, Times
from core.system.columns import Columns, omitted

NOT_INSTALLED, NOT_RENTING, NOT_RETURNING, OUT_OF_SERVICE, SILENT, NO_COUNT = 1, 2, 4, 8, 16, 32
"""The bits of `Status.flags`. With either of the last two, the reading's counts mean nothing."""


@dataclass(frozen=True, eq=False)
class Status(Columns):
    """Readings of listed stations' stock: one snapshot, or a history of them. As read, 18 bytes each."""

    station: Ints  # int32 row of the station list
    time: Times  # datetime64[us] on the city's wall clock; NaT if the file gives none
    bikes: Ints  # int16; available, so not counting disabled ones
    free_docks: Ints  # likewise, or UNKNOWN
    open: Bools  # installed, renting, returning, and with counts that can be trusted
    flags: Ints = field(default_factory=omitted)  # int8; why it is not open, where that is known

    def __post_init__(self) -> None:
        if not len(self.flags):
            object.__setattr__(self, "flags", np.zeros(len(self), np.int8))


SILENT_HOURS = 24  # in real feeds, working stations that report only changes stay quiet for up to a night
