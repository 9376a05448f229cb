from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from core.analysis.explanation.allocation import stock_range, truck_stops
from core.analysis.intervals import interval
from core.analysis.uncertainty.confidence import confidence
from core.analysis.uncertainty.minimum_rules import minimum_rules
from core.analysis.uncertainty.realism import realism
from core.analysis.uncertainty.stability import enough_scenarios, stability
from core.analysis.uncertainty.study import study
from core.analysis.uncertainty.value import cost_parts, value, worth
from core.errors import Stopped
from tests.city import city, random_city, stations


def given(docks, demand, **settings):
    case = city(docks, "A 07:00 ? 08:00", **settings)
    return replace(case, scenario_table=np.array(demand))


@pytest.mark.parametrize("seed", range(40))
def test_the_figures_keep_their_order(seed):
    case = random_city(
        seed, kappa=(46, 3)[seed % 2], trucks=1 + seed % 3, min_bikes=("none", "5")[seed % 5 == 0]
    )
    if seed % 4 == 0:
        case = case.with_settings(
            fleet=int(case.minimums("sp").sum() + case.stations.docks.sum()) // 2, exact_fleet=True
        )
    found = worth(case)
    for lower, higher in (("ws", "rp"), ("rp", "eiv"), ("eiv", "eev"), ("rp", "essv"), ("essv", "eev")):
        assert found.figures[lower] <= found.figures[higher] + 1e-6
    assert sum(cost_parts(found.value.sp.problem, found.value.ev.bikes).values()) == pytest.approx(
        found.value.eev
    )


def test_a_lone_station_by_hand():
    # Demand is 0 or 4. SP brings 4; EV brings 2 and is 2 short half the time; foresight brings 0 or 4.
    figures = worth(given([10], [[0], [4]])).figures
    assert [figures[name] for name in ("rp", "ev", "eev", "essv", "eiv", "ws")] == pytest.approx(
        [4, 2, 48, 4, 4, 2]
    )
    assert (figures["vss_percent"], figures["evpi_percent"]) == pytest.approx((1100, 50))


def test_the_five_parts_by_hand():
    # Both penalties are 92. A gains 7 and the truck takes 1 to B: 3 are extra and 3 excess. B is still 2 short.
    problem = given([4, 4], [[-7, 4]], vehicle_capacity=1).problem("sp")
    parts = cost_parts(problem, np.array([1, 1]))
    assert list(parts.values()) == pytest.approx([2, 2, 3 * 23, 3 * 92, 2 * 92])


def test_a_zero_rp_does_not_divide():
    assert worth(given([5], [[0]])).figures["vss_percent"] == 0
    free_bikes = value(given([10], [[0], [4]], delivery_cost=0, fleet=4, vehicle_capacity=0))
    poor = replace(free_bikes, eev=46.0)
    assert poor.rp == 0 and poor.vss_percent is None and "saves 46.0 points a morning." in poor.sentence


def test_a_gap_gives_a_bracket():
    found = value(given([10], [[0], [4]]))
    stopped = replace(found, sp=replace(found.sp, solution=replace(found.sp.solution, lower_bound=3.0)))
    assert "44.0 to 45.0" in stopped.sentence and "25.000% cheaper" in stopped.sp.proof


def test_students_interval():
    assert interval(np.array([1.0, 2, 3])) == pytest.approx((2, 2 - 2.48414, 2 + 2.48414), abs=1e-5)


def test_confidence_covers_the_true_saving_and_warns_when_there_is_none():
    found = confidence(given([10], [[0], [4]]))
    vss, gap = found.table.to_dict("records")
    assert found.vss_is_clear and vss["low"] < 44 < vss["high"] and gap["high"] == pytest.approx(0)
    certain = confidence(given([10], [[4]]))
    assert not certain.vss_is_clear and "cannot be told from zero" in certain.sentence


@pytest.mark.parametrize(
    ("worst", "enough"), [((100, 100, 100), 10), ((100, 101, 100.4), 30), ((100, 100, 101), None)]
)
def test_enough_scenarios(worst, enough):
    table = pd.DataFrame({"scenarios": [10, 20, 30] * 2, "out_of_sample_cost": [100, 100, 100, *worst]})
    assert enough_scenarios(table) == enough


def test_a_rare_rush_needs_more_scenarios():
    rare = stability(given([10], [[0]] * 24 + [[4]]))  # 25 draws often miss it, yet it is worth four bikes
    assert rare.recommended > 25 and set(rare.table["bikes"]) == {0, 4}
    assert stability(given([10], [[0], [4]])).recommended == 25


def test_realism_shows_the_recorded_shares():
    case = city(
        [5], "A 07:00 ? 08:00", *(f"A 2025-06-0{day}T13:00 ? 2025-06-0{day}T14:00" for day in (3, 4, 5))
    )
    table = realism(case).table
    assert table[["net_demand", "history_percent"]].to_numpy().tolist() == [[0, 75], [1, 25]]
    assert table[["stations_percent", "days_percent"]].to_numpy() == pytest.approx(
        np.array([[75, 75], [25, 25]]), abs=4
    )


def test_rules_are_replayed_and_one_that_needs_too_many_bikes_says_so():
    rush = [f"A 07:0{n} A 09:0{n}" for n in range(4)]
    case = city([10], *rush)
    found = minimum_rules(case, case.history)
    assert found.table["minimum_total"].tolist() == [0, 0, 4, 4, 1, 4]
    assert found.table["lost"].tolist() == [4, 4, 0, 0, 3, 0] and found.best == "2"
    short = minimum_rules(case.with_settings(fleet=2), case.history)
    assert short.best == "4" and "2 more than the fleet" in short.table["note"][5]


def test_the_range_that_does_nearly_as_well(monkeypatch):
    curves = np.array([[3, 1, 0.2, 0, 0.1, 0.6], [1, 0.1, 0, 0, 0, 0]])
    monkeypatch.setattr("core.analysis.explanation.allocation.loss_curves", lambda case: curves)
    case = city([5, 3], "A 07:00 B 07:10", "B 08:00 A 08:10", fixed=(("A", 3), ("B", 2)))
    low, high = stock_range(case, case.plan("poisson"))
    assert (low.tolist(), high.tolist()) == ([2, 1], [4, 3])


def test_truck_statistics_by_hand():
    # On one morning in four, A gains 3 and B loses 3; the truck holds 2.
    case = given(stations([9, 9]), [[-3, 3], [0, 0], [0, 0], [0, 0]], vehicle_capacity=2)
    first, second = truck_stops(case, case.plan()).table.to_dict("records")
    assert [first[key] for key in ("pick_up_mean", "pick_up_p90", "load_mean", "full_percent")] == [
        0.5,
        2,
        0.5,
        25,
    ]
    assert (second["drop_off_mean"], second["load_p90"]) == (0.5, 0)


def test_a_study_reports_rising_progress_and_can_be_stopped():
    shares = []
    study(random_city(0), progress=lambda share, _: shares.append(share))
    assert shares[0] < 0.1 and 0.85 < shares[-1] <= 1

    def stop(share, _):
        if share > 0.5:
            raise Stopped

    with pytest.raises(Stopped):
        study(random_city(0), progress=stop)
