"""A dock plan: the docks that each station would have."""

from core.errors import InputError
from core.ingest.files.sources import Source
from core.ingest.stations.lists import read_stations


def read_dock_plan(source: Source) -> tuple[tuple[str, int], ...]:
    """Ids with their docks, from any station list. A row with no docks, or a blank, changes nothing."""
    stations = read_stations(source)
    stations = stations.take(stations.docks > 0)
    if not len(stations):
        raise InputError(
            f"{source.name} gives no station any docks. It needs the columns station_id and docks."
        )
    return tuple(zip(stations.ids, stations.docks.tolist(), strict=True))
