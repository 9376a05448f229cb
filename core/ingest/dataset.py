"""Everything known about one city."""

from dataclasses import dataclass
from functools import cached_property

from dockplan.core.arrays import digest
from dockplan.core.ingest.model import Stations, Status, Trips
from dockplan.core.ingest.report.contents import Report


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
