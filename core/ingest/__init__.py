"""Files to stations, trips, status, and a report of what was read. Bad input raises `InputError`."""

from dockplan.core.ingest.dataset import Dataset
from dockplan.core.ingest.files.sources import Source
from dockplan.core.ingest.model import UNKNOWN, Stations, Status, Trips
from dockplan.core.ingest.options import ReadOptions
from dockplan.core.ingest.plans.allocation import Allocation, read_allocation, read_allocation_table
from dockplan.core.ingest.plans.scenarios import read_scenarios
from dockplan.core.ingest.reading import read_dataset
from dockplan.core.ingest.report.contents import Report
from dockplan.core.ingest.stations.lists import read_stations
from dockplan.core.ingest.status.readings import read_status

__all__ = [
    "UNKNOWN",
    "Allocation",
    "Dataset",
    "ReadOptions",
    "Report",
    "Source",
    "Stations",
    "Status",
    "Trips",
    "read_allocation",
    "read_allocation_table",
    "read_dataset",
    "read_scenarios",
    "read_stations",
    "read_status",
]
