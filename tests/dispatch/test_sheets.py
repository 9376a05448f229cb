from itertools import product

import numpy as np
import pytest

from dockplan.core.dispatch.moves import best_moves
from dockplan.core.dispatch.sheets import latest_stock, sheets
from dockplan.core.network.routes import build_network
from tests.city import stations, status


def dispatch(listed, target, *readings, capacity=25, depot_bikes=0):
    now = latest_stock(status(*readings), listed, np.arange(len(listed)))
    return sheets(listed, build_network(listed, None, None), np.array(target), now, capacity, depot_bikes)


def stops(found):
    return found.stops[["stop", "station_id", "pick_up", "drop_off", "load"]].to_numpy().tolist()


def test_a_round_by_hand():
    readings = (
        "A 05:00 0 9",
        "B 05:00 9 0",
        "C 05:00 3 6",
        "D 05:00 0 2",
        "E 05:00 9 0 closed",
        "A 04:00 9 0",
    )
    found = dispatch(stations([9] * 6), [3, 2, 3, 5, 0, 1], *readings, capacity=6, depot_bikes=2)
    assert stops(found) == [
        [1, "depot", 2, 0, 2],
        [2, "A", 0, 2, 0],
        [3, "B", 6, 0, 6],
        [4, "D", 0, 2, 4],
        [5, "depot", 0, 4, 0],
    ]
    assert dict(zip(found.off_target["station_id"], found.off_target["reason"], strict=True)) == {
        "A": "no bike on the truck",
        "B": "no room on the truck",
        "D": "no free dock",
        "E": "closed",
        "F": "not in the status file",
    }
    assert (found.off_before, found.off_after) == (15, 5)


def test_depot_bikes_stay_home_when_the_round_has_enough():
    found = dispatch(stations([9, 9]), [2, 4], "A 05:00 5 4", "B 05:00 1 8", depot_bikes=10)
    assert stops(found) == [[1, "A", 3, 0, 3], [2, "B", 0, 3, 0]]
    assert found.sentence.endswith("Every station is then on target.")


def test_a_scarce_bike_goes_to_the_remote_station():
    found = dispatch(
        stations([9] * 3, km=[0, 0.1, 5]), [0, 1, 1], "A 05:00 1 8", "B 05:00 0 9", "C 05:00 0 9"
    )
    assert found.stops["station_id"].tolist() == ["A", "C"]


def test_nothing_to_do():
    found = dispatch(stations([9]), [2], "A 05:00 2 7")
    assert found.stops.empty and found.sentence.startswith("No truck needs to go out.")


@pytest.mark.parametrize("seed", range(60))
def test_moves_equal_brute_force(seed):
    random = np.random.default_rng(seed)
    surplus, weight = random.integers(-3, 4, 4), random.choice([1.0, 1.0, 1.001, 2.5], 4)
    routes, (capacity, depot) = np.array_split(random.permutation(4), 1 + seed % 2), random.integers(0, 4, 2)

    def score(picked, loaded):
        loads = np.concatenate(
            [np.cumsum([start, *picked[route]]) for start, route in zip(loaded, routes, strict=True)]
        )
        if sum(loaded) > depot or loads.min() < 0 or loads.max() > capacity:
            return (np.inf,)
        return round(np.abs(surplus - picked) @ weight, 9), np.maximum(picked, 0).sum() + sum(loaded)

    choices = [range(min(0, bikes), max(0, bikes) + 1) for bikes in surplus]
    starts = list(product(range(depot + 1), repeat=len(routes)))
    best = min(score(np.array(picked), loaded) for picked in product(*choices) for loaded in starts)
    assert score(*best_moves(routes, surplus, weight, capacity, depot)) == best
