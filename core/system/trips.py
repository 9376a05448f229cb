"""The trip log."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from core.arrays import Ints, Times
from core.system.columns import UNKNOWN, Columns, omitted


@dataclass(frozen=True, eq=False)
class Trips(Columns):
    """Usable trips, on the city's wall clock. Trips at unlisted stations stay: they show the system ran."""

    start: Times  # datetime64[us], never NaT
    end: Times  # NaT for an unfinished trip
    origin: Ints  # int32 row of the station list, or UNKNOWN
    destination: Ints
    bike: Ints = field(default_factory=omitted)  # int32 rank of the bike's id among all ids, or UNKNOWN

    def __post_init__(self) -> None:
        if not len(self.bike):
            object.__setattr__(self, "bike", np.full(len(self), UNKNOWN, np.int32))

    @cached_property
    def start_day(self) -> Times:
        return self.start.astype(np.dtype("datetime64[D]"))


ONLY_SERVED = (
    "Trip logs hold only the riders who were served, so true demand is higher wherever a station ran "
    "empty or full."
)
