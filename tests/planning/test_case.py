from dataclasses import replace
from datetime import date
from itertools import product

import numpy as np
import pytest

from core.analysis.uncertainty.value import value
from core.errors import InputError
from core.planning import Case
from core.planning.carry import carried_over
from core.planning.memo import Memo
from core.settings import DEFAULTS, Settings
from core.settings.kinds import KINDS
from core.simulate.replay import replay
from core.system import UNKNOWN, Dataset
from tests.city import city, random_city, stations, trips

RUSH = [f"A 07:0{n} ? 08:00" for n in range(4)] + [f"? 08:00 A 09:0{n}" for n in range(4)]


def test_only_the_trip_order_plan_sees_a_rush_that_evens_out():
    case = city([10], *RUSH, min_bikes="none", smoothing=False)
    assert [case.plan(model).total for model in ("sp", "ev", "trip-order")] == [0, 0, 4]
    assert case.plan("trip-order").solution.objective == 4  # four deliveries, and nothing else


def test_stations_that_cannot_be_planned_are_reported():
    listed = stations([5, 5, 0, UNKNOWN, 5, 5], active=[1, 1, 1, 1, 0, 1], lat=[0, 0, 0, 0, 0, np.nan])
    case = Case(Dataset(listed, trips(*(f"{station} 07:00 B 07:10" for station in "ACDEF"))))
    assert case.stations.ids.tolist() == ["A"]
    assert {reason: listed.ids[rows].tolist() for reason, rows in case.selection.left_out.items()} == {
        "no rental in the trip files": ["B"],
        "no docks": ["C"],
        "dock count unknown": ["D"],
        "closed or left out in the station list": ["E"],
        "position unknown": ["F"],
    }


def test_a_closed_stations_riders_go_to_the_nearest_open_one():
    case = city(
        stations([5, 5, 5], km=[0, 4, 5]),
        "A 07:00 B 07:10",
        "B 08:00 A 08:10",
        "B 09:00 ? 09:10",
        closed=("B",),
    )
    assert case.stations.ids.tolist() == ["A", "C"]
    assert case.history.rentals.tolist() == [[1, 2]]
    assert case.problem("sp").penalty == pytest.approx([46 * 6, 46 * 6])


def test_where_minimums_come_from():
    rows = [*RUSH, *(row.replace("A", "B") for row in RUSH)]
    case = city(stations([10, 10], min_bikes=[1, UNKNOWN]), *rows)
    assert case.minimums("sp").tolist() == [1, 4]  # the list, then Method 5
    assert case.minimums("trip-order").tolist() == [1, 0]
    assert case.with_settings(min_bikes="5").minimums("trip-order").tolist() == [4, 4]
    assert case.with_settings(min_bikes="none").minimums("sp").tolist() == [0, 0]
    assert replace(case, scenario_table=np.zeros((1, 2), int)).minimums("sp").tolist() == [1, 0]


@pytest.mark.parametrize(
    ("columns", "settings", "message"),
    [
        ({"min_bikes": [9], "initial_bikes": [3]}, {}, r"minimum exceeds the free docks at A \(by 2\)"),
        ({"initial_bikes": [11]}, {}, r"already there than docks at A \(by 1\)"),
        ({}, {"fleet": 1}, "add up to 4 bikes, 3 more than the fleet"),
        ({}, {"fleet": 12, "exact_fleet": True}, "room for 10 bikes, 2 fewer"),
        ({}, {"fixed": (("A", 11),)}, "set by hand exceed"),
        ({}, {"fixed": (("Z", 1),)}, "No station has the id Z"),
        ({}, {"closed": ("A",)}, "No station can be planned"),
    ],
)
def test_impossible_settings_say_by_how_much(columns, settings, message):
    with pytest.raises(InputError, match=message):
        city(stations([10], **columns), *RUSH, **settings).plan()


@pytest.mark.parametrize("model", KINDS)
def test_bikes_set_by_hand_override_the_minimum(model):
    assert city([10], *RUSH, fixed=(("A", 1),)).plan(model).bikes.tolist() == [1]


@pytest.mark.parametrize("seed", range(5))
def test_a_solve_cut_short_is_never_worse_than_the_average_day_plan(seed):
    found = value(random_city(seed, size=12, per_day=60, time_limit=0))
    assert found.sp.solution.lower_bound <= found.rp <= found.eev and found.has_gap


def test_the_upgrade_heuristic_only_adds_bikes():
    cases = [random_city(seed, min_bikes="none", kappa=1.5) for seed in range(25)]
    assert any((case.plan("sp").bikes < case.plan("ev").bikes).any() for case in cases)
    for case in cases:
        assert (case.with_settings(upgrade=True).plan("sp").bikes >= case.plan("ev").bikes).all()


@pytest.mark.parametrize("seed", range(6))
def test_the_trip_order_optimum_is_the_best_replay(seed):
    """Brute force, with every plan costed by replaying it."""
    case = random_city(seed, size=2, smoothing=False, running_days=False, vehicle_capacity=2)
    docks, penalty = case.stations.docks, case.network.penalty(46)

    def cost(stock):
        run = replay(case, np.array(stock))
        lost, piled = run.riders.starved + run.riders.congested, np.maximum(run.trucks.after - stock, 0)
        return (
            sum(stock) + (lost @ penalty + piled @ (penalty / docks) + 2 * run.trucks.load.sum(axis=1)).mean()
        )

    best = min(map(cost, product(*(range(size + 1) for size in docks))))
    assert case.plan("trip-order").solution.objective == pytest.approx(best)


@pytest.mark.parametrize("seed", range(8))
def test_both_solvers_agree_on_the_smoothed_model(seed):
    case = random_city(seed, trucks=1 + seed % 2, sampling=(None, "days", "stations")[seed % 3])
    fast, slow = (case.with_settings(solver=name).plan("trip-order").solution for name in ("fast", "pyomo"))
    assert fast.objective == pytest.approx(slow.objective, rel=1e-6)


CHANGES = {
    "date_from": date(2025, 6, 4), "date_to": date(2025, 6, 5), "days": "weekdays", "window": (420, 600),
    "kappa": 2, "vehicle_capacity": 0, "trucks": 2, "fleet": 9, "min_bikes": "2", "delivery_cost": 9,
    "rebalancing_cost": 0, "smoothing": False, "scenarios": 7, "sampling": "days", "seed": 5, "upgrade": True,
    "demand_scale": 2, "closed": ("A",), "fixed": (("B", 0),), "dock_plan": (("A", 9), ("C", 1)),
}  # fmt: skip


@pytest.mark.parametrize("setting", CHANGES)
def test_remembered_results_never_outlive_a_change(setting):
    used = random_city(4)
    [used.plan(model) for model in KINDS]
    changed = used.with_settings(**{setting: CHANGES[setting]})
    for kept, fresh in zip(
        map(changed.plan, KINDS), map(replace(changed, memo=Memo()).plan, KINDS), strict=True
    ):
        assert kept.solution.objective == fresh.solution.objective


def test_one_changed_trip_is_other_data():
    case = random_city(5)
    before, origin = case.history.rentals.sum(), case.dataset.trips.origin.copy()
    origin[np.isin(case.dataset.trips.start.view(np.int64), case.history.rides.start[:1]) & (origin >= 0)] = (
        UNKNOWN
    )
    edited = replace(case.dataset, trips=replace(case.dataset.trips, origin=origin))
    assert replace(case, dataset=edited).history.rentals.sum() < before


def test_the_memo_forgets_the_least_recently_used():
    memo, made = Memo(budget=2_500_000), []
    for key in "abacab":
        memo.get(key, lambda key=key: made.append(key) or np.zeros(10**6, np.uint8))
    assert made == list("abcb")


def test_choices_carry_over_to_new_data_but_the_examples_fleet_does_not():
    dataset, example = city([5], *RUSH).dataset, Settings(fleet=350)
    chosen = replace(example, kappa=10, exact_fleet=True, date_to=date(2020, 1, 1))
    assert carried_over(chosen, example, DEFAULTS, dataset) == Settings(kappa=10)
    assert carried_over(Settings(fleet=20, months=(6,)), example, DEFAULTS, dataset) == Settings(
        fleet=20, months=(6,)
    )
