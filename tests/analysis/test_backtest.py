from dataclasses import replace
from datetime import date
from itertools import product

import numpy as np
import pytest

from core.analysis.evidence.backtest import backtest
from core.analysis.evidence.capacity import fleet_size, more_docks
from core.analysis.evidence.wording import fleet_needed
from core.errors import InputError
from core.planning.handout import by_dock_count, hand_out
from core.planning.memo import Memo
from core.planning.split import split
from core.simulate.replay import replay
from core.system import Trips
from tests.city import city, random_city

THURSDAY = date(2025, 6, 5)


def every_day(*rows, days=range(2, 9)):
    parts = [row.split() for row in rows]
    return [
        f"{a} 2025-06-0{day}T{start} {b} 2025-06-0{day}T{end}" for day in days for a, start, b, end in parts
    ]


@pytest.mark.parametrize("seed", range(6))
def test_changing_the_test_days_cannot_change_a_plan(seed):
    case, other = random_city(seed, size=5), random_city(seed + 100, size=5, days=9, per_day=60).dataset.trips
    trips = case.dataset.trips
    # E opens in the test days.
    early = trips.take((trips.start < np.datetime64(THURSDAY)) & (trips.origin != 4))
    plans = []
    for source in (trips, other):
        late = source.take(source.start >= np.datetime64(THURSDAY))
        joined = Trips(
            *(np.append(getattr(early, name), getattr(late, name)) for name in Trips.__dataclass_fields__)
        )
        test = backtest(replace(case, dataset=replace(case.dataset, trips=joined), memo=Memo()), THURSDAY)
        assert "E" not in test.days.training.stations.ids
        plans.append({name: plan.tolist() for name, plan in test.plans.items() if name != "hindsight"})
        assert {plan.sum() for plan in test.plans.values()} == {test.bikes}
    assert plans[0] == plans[1] and len(plans[0]) == 5


@pytest.mark.parametrize("seed", range(4))
def test_hindsight_is_the_best_fixed_plan(seed):
    test = backtest(random_city(seed, size=3, fleet=3, min_bikes="none"), THURSDAY)
    case = test.days.training
    stocks = [
        stock for stock in product(*(range(docks + 1) for docks in case.stations.docks)) if sum(stock) == 3
    ]
    best = min(replay(case, np.array(stock), history=test.days.test).totals["lost"] for stock in stocks)
    assert test.replays["recorded"]["hindsight"].totals["lost"] == pytest.approx(best)


def test_baselines_share_ties_by_docks():
    problem = city([10, 20, 30], "A 07:00 B 08:00", min_bikes="none").problem("sp")
    assert by_dock_count(problem, 12).tolist() == [2, 4, 6]
    curves = np.zeros((3, 31))
    curves[0, :4] = [4, 3, 2, 1]  # A gains from four bikes; the rest is a tie
    assert hand_out(curves, problem, 9).tolist() == [4, 2, 3]


def test_the_verdict_names_the_plan_that_sees_the_rush():
    rows = every_day(*(f"A 07:0{n} A 09:0{n}" for n in range(4)), "B 15:00 B 16:00")
    test = backtest(city([8, 8], *rows, min_bikes="none"), THURSDAY, own=np.array([0, 4]))
    lost = test.summary.query("mode == 'recorded'").set_index("plan")["lost"].to_dict()
    assert lost == {"sp": 2, "ev": 2, "trip-order": 0, "poisson": 0, "docks": 2, "own": 4, "hindsight": 0}
    assert test.sentence.startswith("Use the Poisson plan. Tested on 4 unseen days with 4 bikes, it lost 0.0")
    assert "4.0 fewer than your allocation (95% interval: 4.0 to 4.0)" in test.sentence
    assert len(test.differences) == 2 * 21


def test_the_verdict_admits_a_tie():
    test = backtest(city([8], *every_day("A 07:00 A 09:00")), THURSDAY)
    assert test.recommended is None and "cannot tell the plans apart" in test.sentence


def test_an_allocation_of_another_size_is_not_ranked():
    case = city([8], *every_day("A 07:00 A 09:00"), fleet=0, exact_fleet=True, min_bikes="none")
    test = backtest(case, THURSDAY, own=np.array([3]))
    assert "own" not in test.contenders and "has 3 bikes, not 0" in test.notes[0]


@pytest.mark.parametrize("day", [2, 9])
def test_both_sides_need_days(day):
    with pytest.raises(InputError, match="run from 2025-06-02 to 2025-06-08"):
        backtest(city([8], *every_day("A 07:00 A 09:00")), date(2025, 6, day))


def test_fleet_size_and_more_docks_by_hand():
    case = city([6], *every_day(*(f"A 07:0{n} ? 09:00" for n in range(10))))  # ten rentals, six docks
    found = fleet_size(split(case, THURSDAY), 50)
    assert found.needed == 5 and found.table["lost"].tolist() == pytest.approx([10, 9, 8, 7, 6, 5, 4])
    assert "6 bikes serve the most rentals and returns, 60%" in fleet_size(split(case, THURSDAY), 95).sentence
    assert "the most riders, 94.9%. No fleet serves 95%" in fleet_needed(95, "riders", 9, None, 94.97, 6)
    assert more_docks(case, 3).table.iloc[0, 3:].tolist() == pytest.approx([4, 1, 3])
    assert more_docks(city([6], "A 07:00 ? 09:00")).table.empty
