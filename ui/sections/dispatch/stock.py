"""Where the stock right now comes from."""

from dataclasses import dataclass

from dockplan.core.ingest import ReadOptions, Status
from dockplan.core.ingest.status.readings import read_readings
from dockplan.core.planning import Case
from dockplan.ui.widgets.pickers import pick_file


@dataclass(frozen=True, eq=False)
class Picked:
    status: Status
    origin: str
    notes: list[str]


def pick_status(case: Case) -> Picked | None:
    about = "A GBFS station_status file, or a CSV with station_id, bikes_available and docks_available."
    dataset = case.dataset
    if source := pick_file("stock", "The stock right now", about):
        read = read_readings([source], dataset.stations, ReadOptions(timezone=dataset.timezone))
        return Picked(read.status, source.name, read.notes)
    origin = "the example's simulated status" if dataset.simulated else "the status history"
    return None if dataset.status is None else Picked(dataset.status, origin, [])
