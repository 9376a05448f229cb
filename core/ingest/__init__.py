"""Files to stations, trips, status, and a report of what was read. Bad input raises `InputError`."""

from core.ingest.files.sources import Source
from core.ingest.options import ReadOptions
from core.ingest.plans.allocation import read_allocation, read_allocation_table
from core.ingest.plans.scenarios import read_scenarios
from core.ingest.reading import read_dataset
from core.ingest.stations.lists import read_stations
from core.ingest.status.readings import read_status

__all__ = [
    "ReadOptions",
    "Source",
    "read_allocation",
    "read_allocation_table",
    "read_dataset",
    "read_scenarios",
    "read_stations",
    "read_status",
]
