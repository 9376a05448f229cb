"""The dock search, against trying every plan."""

from dataclasses import replace
from datetime import date
from functools import cache
from itertools import product

import numpy as np
import pytest

from core.analysis.invest.dock_search import search
from core.analysis.invest.dock_worth import HALF_LIFE_MINUTES, LEAST_GAIN
from core.analysis.invest.docks import plan_docks
from core.demand.rates import learn_rates
from core.dispatch.policies.tuning import TUNING
from core.errors import InputError
from core.simulate.day.trial import Trial
from core.system import UNKNOWN
from tests.city import city, random_city, stations

FRIDAY = date(2025, 6, 6)


def best_by_brute_force(cost, ranges, moved, added, least_gain):
    """The least cost of any plan, where each module placed is charged `least_gain`; and a function for any plan's."""

    def total(plan):
        taken, given = sum(max(k, 0) for k in plan), sum(max(-k, 0) for k in plan)
        is_allowed = given <= moved and 0 <= taken - given <= added
        is_allowed &= all(k in allowed for k, allowed in zip(plan, ranges, strict=True))
        return sum(cost(*one) for one in enumerate(plan)) + least_gain * taken if is_allowed else np.inf

    return min(map(total, product(*ranges))), total


@pytest.mark.parametrize("seed", range(40))
def test_the_search_finds_the_best_plan_on_convex_costs(seed):
    """Whole numbers, so that ties are common."""
    random = np.random.default_rng(seed)
    slopes = -np.sort(-random.integers(0, 9, (4, 6)), axis=1).astype(float)  # from 3 modules fewer to 3 more
    (down, up), (moved, added) = random.integers(0, 4, (2, 4)), random.integers(0, 5, 2)
    gains = np.where(np.arange(3) < up[:, None], slopes[:, 3:], np.nan)
    losses = np.where(np.arange(3) < down[:, None], slopes[:, 2::-1], np.nan)
    ranges = [range(-less, more + 1) for less, more in zip(down, up, strict=True)]
    best, total = best_by_brute_force(lambda i, k: -slopes[i, : k + 3].sum(), ranges, moved, added, 0.5)
    assert total(search(gains, losses, moved, added, 0.5)) == best


def chain_cost(rentals, returns, docks):
    """By transition matrices: the discounted losses from the best stock, summed over the slots."""
    discount, later, total = 0.5 ** (5 / HALF_LIFE_MINUTES), np.zeros(docks + 1), 0.0
    for out, back in zip(rentals[::-1], returns[::-1], strict=True):
        steps = int((out + back) / 0.3) + 1
        move = (out * np.eye(docks + 1, k=-1) + back * np.eye(docks + 1, k=1)) / steps
        lost = (out + back) / steps - move.sum(axis=1)
        move += np.diag(1 - move.sum(axis=1))
        for _ in range(steps):
            later = lost + move @ later
        later = discount * later
        total += later.min()
    return total * (1 - discount)


@pytest.mark.parametrize("seed", range(6))
def test_the_plan_for_a_small_city_is_the_best_of_all(seed):
    random = np.random.default_rng(seed)
    docks, (moved, added) = random.integers(3, 15, 4), ((2, 0), (0, 3), (2, 1))[seed % 3]
    case = random_city(seed, days=5, per_day=150, move_docks=4 * moved, add_docks=4 * added)
    listed = replace(case.dataset.stations, docks=docks, min_docks=np.full(4, 2), max_docks=docks + 9)
    trial = Trial(replace(case, dataset=replace(case.dataset, stations=listed)), FRIDAY)
    training = trial.days.training
    rentals, returns = TUNING.caution * learn_rates(training.history, training.running, 21)
    cost = cache(lambda i, k: chain_cost(rentals[i], returns[i], docks[i] + 4 * k))
    ranges = [range(-((now - 2) // 4), 3) for now in docks]
    best, total = best_by_brute_force(cost, ranges, moved, added, LEAST_GAIN)
    change = plan_docks(trial).change
    assert change.any() and total(change // 4) == pytest.approx(best, rel=1e-5)


def rush(listed, more=(), **settings):
    """Each morning from Monday to Friday, 40 riders leave A, and one leaves each of the others."""
    rows = [
        f"{at} 2025-06-0{day}T07:{minute:02} ? 2025-06-0{day}T09:00"
        for day in range(2, 7)
        for at, minute in [("B", 0), ("C", 0), *(("A", minute) for minute in range(40))]
    ]
    return Trial(city(listed, *rows, *more, **{"move_docks": 400} | settings), FRIDAY)


@pytest.mark.parametrize(
    ("listed", "settings", "docks"),
    [
        (stations([10, 30, 10]), {}, [18, 22, 10]),  # A at most doubles, and C keeps 7
        (stations([22, 20, 10]), {}, [30, 12, 10]),  # B keeps half
        (stations([10, 30, 10], max_docks=[15, UNKNOWN, UNKNOWN]), {}, [14, 26, 10]),
        (stations([10, 30, 10], min_docks=[UNKNOWN, 35, 6]), {}, [14, 30, 6]),
        (stations([10, 30, 10], min_bikes=[0, 20, 0], initial_bikes=[0, 5, 0]), {}, [14, 26, 10]),
        (stations([10, 30, 10]), {"fixed": (("B", 24),)}, [14, 26, 10]),
        (stations([10, 30, 10]), {"locked": ("A",)}, [10, 30, 10]),
        (stations([10, 30, 10]), {"locked": ("B",)}, [10, 30, 10]),
        (stations([10, 30, 10]), {"move_docks": 7}, [14, 26, 10]),
        (stations([10, 30, 10]), {"move_docks": None, "add_docks": 4}, [14, 30, 10]),
        (stations([10, 30, 10]), {"add_docks": 4}, [18, 26, 10]),
        (stations([10, 30, 10]), {"dock_plan": (("A", 18), ("B", 22))}, [18, 22, 10]),  # no second doubling
    ],
)
def test_limits_locks_and_budgets(listed, settings, docks):
    assert plan_docks(rush(listed, **settings)).table["docks"].tolist() == docks


def test_the_test_days_play_no_part():
    """On Friday, B is far busier than A."""
    friday = [f"B 2025-06-06T08:{n % 60:02} ? 2025-06-06T09:30" for n in range(900)]
    assert plan_docks(rush([10, 30, 10], friday)).change.tolist() == [8, -8, 0]


def test_a_station_that_opens_in_the_test_days_is_listed_and_left_alone():
    table = plan_docks(rush([10, 30, 10, 40], ["D 2025-06-06T08:00 ? 2025-06-06T09:00"])).table
    assert table[["docks_now", "docks"]].to_numpy().tolist() == [[10, 18], [30, 22], [10, 10], [40, 40]]


def test_an_unknown_station_cannot_be_locked():
    with pytest.raises(InputError, match="No station has the id Z"):
        plan_docks(rush([10, 30, 10], locked=("Z",)))
