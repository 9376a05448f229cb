"""What a planner should know about a station list as it stands, after any edits."""

import numpy as np
from scipy.spatial import KDTree

from core.arrays import Bools, Floats
from core.ingest.cells.positions import EARTH_KM
from core.system import UNKNOWN, Stations
from core.system.report import Serious
from core.system.stations import some

_ALONE_KM = 15  # from the nearest station: beyond most rides
_ASTRAY_KM = 200  # from the middle: beyond the next town


def list_notes(stations: Stations) -> list[str]:
    """What is still to fill in or to correct, and which stations get no bikes."""
    gaps = {
        "The number of docks is missing for {}. Fill it in to plan for them.": stations.active
        & (stations.docks == UNKNOWN),
        "The position is missing for {}.": stations.active & np.isnan(stations.lat),
        "No bikes go to {}, listed as closed or left out.": ~stations.active,
        "No bikes go to {}, listed with no docks.": stations.active & (stations.docks == 0),
    }
    notes = [text.format(some(stations, rows)) for text, rows in gaps.items() if rows.any()]
    return notes + far_notes(stations)


def far_notes(stations: Stations) -> list[str]:
    """A wrong position sends a truck far away. Stations that get no bikes get no truck either."""
    served = stations.take(stations.active & (stations.docks != 0) & ~np.isnan(stations.lat + stations.lon))
    if len(served) < 3:
        return []
    lat, lon = np.radians(served.lat), np.radians(served.lon)
    points = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    to_nearest = _km(KDTree(points).query(points, k=2)[0][:, 1])
    to_middle = _km(np.linalg.norm(points - np.median(points, axis=0), axis=1))
    far = _stands_out(to_nearest, _ALONE_KM) | _stands_out(to_middle, _ASTRAY_KM)
    if not far.any() or far.all():
        return []
    km = _km(KDTree(points[~far]).query(points[far])[0]).min()
    return [
        Serious(
            f"Far from all the others, by {km:,.0f} km or more: {some(served, far)}. Check the position, and "
            "that latitude and longitude are not swapped, or leave the station out."
        )
    ]


def _km(chords: Floats) -> Floats:
    return 2 * EARTH_KM * np.arcsin(np.minimum(chords / 2, 1))


def _stands_out(km: Floats, at_least: float) -> Bools:
    return km > max(at_least, 10 * float(np.median(km)))
