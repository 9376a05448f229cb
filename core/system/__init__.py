"""What a bike-share system is: its stations, trips, status and calendar, however they were read."""

from core.system.allocation import Allocation
from core.system.columns import UNKNOWN, Columns
from core.system.dataset import Dataset
from core.system.report import Report
from core.system.stations import Stations
from core.system.status import Status
from core.system.trips import Trips

__all__ = ["UNKNOWN", "Allocation", "Columns", "Dataset", "Report", "Stations", "Status", "Trips"]
