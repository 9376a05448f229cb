"""Everything known about one city."""

from dataclasses import dataclass
from functools import cached_property

from core.arrays import digest
from core.system.report import Report
from core.system.stations import Stations
from core.system.status import Status
from core.system.trips import Trips


@dataclass(frozen=True, eq=False)
class Dataset:
    """`trips` and `status` refer to stations by their row in `stations`."""

    stations: Stations
    trips: Trips
    status: Status | None = None
    timezone: str | None = None
    report: Report | None = None
    simulated: bool = False

    @cached_property
    def digest(self) -> str:
        return digest(
            self.stations.digest, self.trips.digest, None if self.status is None else self.status.digest
        )
