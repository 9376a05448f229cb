"""Truck routes: complete, compact, repeatable, and true to the station list."""

import math
from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd
import pytest

from benchmarks.solver import new_york_stations
from core.errors import Stopped
from core.network import tours
from core.network.distances import km_between, on_sphere
from core.network.routes import build_network, default_trucks
from core.system import Stations

DEGREE_KM = 6371.0088 * math.pi / 180
ORIGIN = (0.0, 0.0)


def listed(km, **columns):
    """Stations at so many km north and east of where the equator meets the prime meridian."""
    (lat, lon), size = np.array(km, float).T / DEGREE_KM, len(km)
    ids, none = np.array([f"s{row}" for row in range(size)], object), np.zeros(size, int)
    blank = (np.full(size, np.nan), np.full(size, "", object))
    stations = Stations(ids, ids, lat, lon, none + 10, none, none, *blank, none == 0)
    kinds = {"route_order": float, "truck": object}
    return replace(stations, **{name: np.array(cells, kinds[name]) for name, cells in columns.items()})


def scattered(seed, size, km=5):
    return np.random.default_rng(seed).uniform(0, km, (size, 2))


def street(size):
    return [(0, stop) for stop in range(1, size + 1)]


def stops(network):
    return [route.tolist() for route in network.routes]


def round_trip_km(network, route):
    path = np.vstack([on_sphere(*network.depot), network.points[list(route)], on_sphere(*network.depot)])
    return km_between(path[:-1], path[1:]).sum()


def test_one_truck_per_sixty_stations():
    assert [default_trucks(size) for size in (1, 60, 61, 2212)] == [1, 1, 2, 37]
    assert len(build_network(listed(scattered(0, 121)), None, None).routes) == 3


@pytest.mark.parametrize(
    ("size", "trucks"),
    [(1, 1), (1, 2), (2, 1), (3, 1), (3, 2), (4, 1), (4, 3), (20, 1), (20, 7), (20, 500), (150, 7)],
)
@pytest.mark.parametrize("km", [0, 1.5], ids=["on one spot", "scattered"])
def test_every_station_is_on_one_of_equally_long_routes(size, trucks, km):
    network = build_network(listed(scattered(size, size, km)), trucks, None)
    lengths = [len(route) for route in network.routes]
    assert sorted(np.concatenate(network.routes)) == list(range(size))
    assert len(lengths) == len(network.truck_names) == min(trucks, size)
    assert min(lengths) >= 1 and max(lengths) - min(lengths) <= 1


@pytest.mark.parametrize("seed", range(8))
def test_a_small_tour_is_the_shortest_of_all(seed):
    network = build_network(listed(scattered(seed, 3 + seed % 4)), 1, ORIGIN)
    shortest = min(round_trip_km(network, route) for route in permutations(network.routes[0]))
    assert round_trip_km(network, network.routes[0]) == pytest.approx(shortest, abs=0.005)


def test_a_tour_of_a_street_grid_is_near_the_known_optimum():
    """With the depot on a corner, 12 × 12 crossings 200 m apart take 144 legs of 200 m."""
    network = build_network(listed(0.2 * np.array(list(np.ndindex(12, 12)))[1:]), 1, ORIGIN)
    assert round_trip_km(network, network.routes[0]) <= 1.05 * 144 * 0.2


def test_districts_are_compact():
    """Four squares side by side would be 3 km across; slices of the whole would be 6 km."""
    km = scattered(1, 400, 6)
    for route in build_network(listed(km), 4, None).routes:
        assert np.prod(km[route].std(axis=0)) < 1.5 * 3**2 / 12
        assert km[route].std(axis=0).max() < 0.8 * 6 / math.sqrt(12)


@pytest.mark.parametrize("km", [scattered(2, 90), list(np.ndindex(9, 10))], ids=["scattered", "grid"])
@pytest.mark.parametrize(
    "columns", [{}, {"truck": ["a", "b", ""] * 30}, {"route_order": [1, 2, np.nan] * 30}]
)
def test_routes_do_not_depend_on_the_lists_order(km, columns):
    stations = listed(km, **columns)
    shuffled = stations.take(np.random.default_rng(0).permutation(90))
    one, other = (
        [order.ids[route].tolist() for route in build_network(order, 4, None).routes]
        for order in (stations, shuffled)
    )
    assert one == other


@pytest.mark.parametrize(
    ("sizes", "trucks"),
    [((40, 40, 40), 4), ((100, 12, 30), 3), ((100, 12, 30), 8), ((150, 3, 2), 3)],
    ids=str,
)
def test_no_route_jumps_between_towns_when_there_are_trucks_enough(sizes, trucks):
    km = np.vstack([scattered(town, size, 2) + 20 * town for town, size in enumerate(sizes)])
    town = np.repeat(range(3), sizes)
    assert [len(set(town[route])) for route in build_network(listed(km), trucks, None).routes] == [1] * trucks


def test_with_too_few_trucks_the_closest_towns_share_one():
    km = np.vstack([scattered(0, 20, 1) + offset for offset in (0, 8, 50)])
    routes = build_network(listed(km), 2, None).routes
    assert [sorted(route) for route in routes] == [list(range(40)), list(range(40, 60))]


def test_a_lone_far_station_does_not_take_a_truck():
    routes = build_network(listed([*scattered(0, 39), (30, 30)]), 2, None).routes
    assert [len(route) for route in routes] == [20, 20]


def test_the_depot_defaults_to_the_middle_and_a_route_ends_near_it():
    stations = listed([(0, 1), (1, 2), (-1, 3)])
    assert build_network(stations, 1, None).depot == pytest.approx((0, 2 / DEGREE_KM), abs=1e-7)
    network = build_network(stations, 1, ORIGIN)
    assert stops(network) == [[1, 2, 0]]  # 1 + 3√5 km; the next best is 0.1 km longer
    assert network.leg_km == pytest.approx(np.sqrt([1, 5, 5]), rel=1e-5)
    assert network.penalty(10) == pytest.approx(10 + 10 * np.sqrt([2, 2, 5]), rel=1e-5)


def test_route_order_is_kept_and_cut_into_consecutive_pieces():
    stations = listed(street(5), route_order=[30, 10, 50, 20, 40])
    assert stops(build_network(stations, 1, None)) == [[1, 3, 0, 4, 2]]
    network = build_network(stations, 2, None)
    assert (stops(network), network.listed) == ([[1, 3, 0], [4, 2]], "order")


def test_a_station_without_route_order_goes_where_it_adds_least():
    stations = listed([(0, 1), (1, 2), (0, 3), (0.6, 1.5)], route_order=[1, 2, 3, np.nan])
    assert stops(build_network(stations, 1, ORIGIN)) == [[0, 3, 1, 2]]


def test_the_truck_column_fixes_the_split_whatever_the_setting():
    """The blank goes with its nearest neighbour, and numbers in names sort as numbers."""
    columns = {"truck": ["van 10", "van 2", "van 10", "van 2", ""], "route_order": [2, 3, 1, 1, 2]}
    network = build_network(listed(street(5), **columns), 4, None)
    assert (stops(network), network.listed) == ([[3, 4, 1], [2, 0]], "split")
    truck, stop = network.truck_and_stop
    assert truck.tolist() == ["van 10", "van 2", "van 10", "van 2", "van 2"]
    assert stop.tolist() == [2, 3, 1, 1, 2]


def test_the_bay_areas_five_towns_get_a_truck_each(shared):
    table = pd.read_csv(shared / "systems" / "bay_area_2013_15" / "201508_station_data.csv")
    stations = replace(listed(street(len(table))), lat=table["lat"].to_numpy(), lon=table["long"].to_numpy())
    routes = build_network(stations, 5, None).routes
    assert [table["landmark"][route].nunique() for route in routes] == [1] * 5


def test_new_yorks_routes_do_not_cross_the_hudson(shared):
    """The operator's codes for Jersey City and Hoboken start with JC and HB."""
    stations = new_york_stations(shared)
    across = np.array([code[:2] in ("JC", "HB") for code in stations.ids])
    routes = build_network(stations, None, None).routes
    assert (len(routes), across.any()) == (37, True)
    assert all(len(set(across[route])) == 1 and 40 <= len(route) <= 62 for route in routes)


def test_a_long_route_is_cut_short_by_the_time_limit_and_default_routes_never_are():
    stations, calls = listed(scattered(0, 260)), []
    hurried = build_network(stations, 1, ORIGIN, 0, lambda *call: calls.append(call))
    assert sorted(hurried.routes[0]) == list(range(260)) and len(calls) == 1
    assert hurried.leg_km.sum() > build_network(stations, 1, ORIGIN).leg_km.sum()
    assert stops(build_network(stations, None, ORIGIN, 0)) == stops(build_network(stations, None, ORIGIN))


def test_laying_routes_reports_rising_progress_and_can_be_stopped():
    stations, shares = listed(scattered(1, 30)), []
    build_network(stations, 2, ORIGIN, progress=lambda share, label: shares.append(share))
    assert shares == sorted(shares) and (shares[0], shares[-1]) == (0, 1)

    def stop(share, label):
        if share > 0.2:
            raise Stopped

    with pytest.raises(Stopped):
        build_network(stations, 1, ORIGIN, progress=stop)


def test_a_very_long_route_starts_from_nearest_neighbours_and_is_improved(monkeypatch):
    """On a circle through the depot the shortest tour is the circle."""
    monkeypatch.setattr(tours, "_RANDOM_START", 0)
    angles = np.append(np.linspace(0.1, 0.3, 5), np.linspace(-0.15, -5.5, 20))
    network = build_network(listed(np.column_stack([np.sin(angles), 1 - np.cos(angles)])), 1, ORIGIN)
    around = np.argsort(angles % (2 * np.pi)).tolist()
    assert stops(network)[0] in (around, around[::-1])
