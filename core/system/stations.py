"""The station list."""

from dataclasses import dataclass

from core.arrays import Bools, Floats, Ints, Texts
from core.system.columns import Columns
from core.words import count, listing, quoted


@dataclass(frozen=True, eq=False)
class Stations(Columns):
    """The station list, in the order of its file."""

    ids: Texts
    names: Texts  # the id, where the list gives no name
    lat: Floats  # NaN where unknown
    lon: Floats
    docks: Ints  # Q, or UNKNOWN
    min_bikes: Ints  # xmin, or UNKNOWN
    initial_bikes: Ints  # I0; 0 where blank
    route_order: Floats  # NaN where blank
    truck: Texts  # "" where blank
    active: Bools  # False for a station that is closed, or that the planner left out

    def index(self) -> dict[str, int]:
        """Each station's row, by its id."""
        return {station_id: row for row, station_id in enumerate(self.ids)}


def some(stations: Stations, rows: Bools) -> str:
    """As in: 2 stations (“A” and “B”)."""
    return f"{count(int(rows.sum()), 'station')} ({listing(map(quoted, stations.names[rows]), 3)})"
