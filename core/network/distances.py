"""Great-circle distances."""

import numpy as np
from scipy.spatial import KDTree

from core.arrays import Floats, Ints

EARTH_KM = 6371.0088
MILE_KM = 1.609344


def on_sphere(lat: Floats | float, lon: Floats | float) -> Floats:
    """Positions as points in space, in km. Straight lines between them rank as great circles do."""
    lat, lon = np.radians(lat), np.radians(lon)
    unit = np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)
    return np.asarray(EARTH_KM * unit)


def km_between(one: Floats, other: Floats) -> Floats:
    """Between points from `on_sphere`; the two broadcast."""
    chord = np.sqrt(np.square(one - other).sum(axis=-1))
    return np.asarray(2 * EARTH_KM * np.arcsin(np.minimum(chord / (2 * EARTH_KM), 1)))


def nearest(points: Floats, among: Floats) -> Ints:
    """For each point, the row of the closest of `among`."""
    return np.asarray(KDTree(among).query(points)[1])


def km_to_neighbour(points: Floats) -> Floats:
    """From each point to the closest other one; 0 for a lone point."""
    if len(points) == 1:
        return np.zeros(1)
    return km_between(points, points[KDTree(points).query(points, 2)[1][:, 1]])


def mean_position(points: Floats) -> tuple[float, float]:
    """Latitude and longitude; right across the date line too."""
    x, y, z = points.mean(axis=0)
    return float(np.degrees(np.arctan2(z, np.hypot(x, y)))), float(np.degrees(np.arctan2(y, x)))
