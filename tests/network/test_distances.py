"""Great-circle distances, against hand calculations."""

import math

import numpy as np
import pytest

from core.network.distances import km_between, km_to_neighbour, mean_position, nearest, on_sphere

DEGREE_KM = 6371.0088 * math.pi / 180


@pytest.mark.parametrize(
    ("one", "other", "degrees"),
    [
        ((0, 0), (1, 0), 1),
        ((0, 179.5), (0, -179.5), 1),  # across the date line
        ((60, 10), (60, -170), 60),  # over the pole
        ((45, 0), (45, 90), 60),  # cos = sin² 45° + cos² 45° × cos 90°
        ((10, 20), (-10, -160), 180),
        ((48, 2), (48.00001, 2), 0.00001),  # about a metre
    ],
)
def test_distance(one, other, degrees):
    assert km_between(on_sphere(*one), on_sphere(*other)) == pytest.approx(degrees * DEGREE_KM, rel=1e-6)


def test_the_walk_to_the_nearest_other_station():
    """The last two stand on one spot."""
    points = on_sphere(np.array([0, 0.01, 0.03, 0.5, 0.5]), np.zeros(5))
    assert km_to_neighbour(points) == pytest.approx(DEGREE_KM * np.array([0.01, 0.01, 0.02, 0, 0]))
    assert km_to_neighbour(points[:1]).tolist() == [0]
    assert nearest(points[[2, 4]], points[[3, 0, 1]]).tolist() == [2, 0]


def test_the_mean_position_stays_between_stations_across_the_date_line():
    lat, lon = mean_position(on_sphere(np.array([1.0, -1.0]), np.array([179.0, -177.0])))
    assert (lat, lon) == (pytest.approx(0, abs=1e-9), pytest.approx(-179))
