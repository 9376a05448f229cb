import numpy as np
import pytest

from core.analysis.what_if import runs as what_if
from core.analysis.what_if.sweeps import SWEEPS, sweep, sweep_range, sweep_values
from core.analysis.what_if.wording import difference
from core.errors import InputError
from tests.city import city, random_city

RENTALS = [f"A 07:0{n} ? 08:00" for n in range(4)]


def test_pinned_runs_differ_where_they_should():
    case = city([9, 9], *RENTALS)
    runs = [what_if.run(case, "base"), what_if.run(case.with_settings(fleet=1), "few")]
    assert what_if.differing_settings(runs) == {"fleet": ["not set", "1"]}
    assert what_if.changed_stations(runs).to_dict("index") == {"A": {0: 4, 1: 1}}
    assert what_if.figures_table(runs)["stations_changed"].tolist() == [0, 1]
    assert "3 fewer bikes and loses 3.0 more riders a day" in difference(*runs)
    assert runs[1].figures["cost"] - runs[0].figures["cost"] == pytest.approx(3 * 92 - 3)
    whole_day = what_if.run(case.with_settings(window=(360, 1320)), "long")
    assert "their riders do not compare" in difference(runs[0], whole_day)


def test_what_a_number_set_by_hand_costs():
    found = what_if.city_change(city([9], *RENTALS, fixed=(("A", 2),)))
    assert found.table["cost"].tolist() == [4, 2 + 2 * 46]


def test_names_stay_apart():
    assert [what_if.free_name(name, ["a", "Run 1"]) for name in ("b ", "a", "")] == ["b", "a 2", "Run 2"]


def test_a_sweep_by_hand_with_a_value_that_has_no_plan():
    table = sweep(city([9], *RENTALS, "? 06:00 A 07:00", fleet=9), "fleet", [0, 1, 3]).table
    assert "1 more than the fleet" in table["note"][0]
    assert table["cost"][1:].tolist() == pytest.approx([1 + 2 * 46, 3]) and table["starved"][1:].tolist() == [
        2,
        0,
    ]
    with pytest.raises(InputError):
        sweep(city([9], *RENTALS, "? 06:00 A 07:00"), "fleet", [0])


@pytest.mark.parametrize(("setting", "sign"), [("kappa", 1), ("vehicle_capacity", -1), ("fleet", -1)])
def test_fixed_scenarios_make_costs_move_one_way(setting, sign):
    cost = sweep(random_city(1, min_bikes="none"), setting, range(8)).table["cost"]
    assert (sign * np.diff(cost) > -1e-9).all() and cost.nunique() > 1


def test_scenario_counts_are_judged_on_the_largest_set():
    table = sweep(random_city(2, min_bikes="none"), "scenarios", [1, 3, 10, 200]).table
    assert table["cost"].iloc[-1] == table["cost"].min() < table["cost"].iloc[0]


@pytest.mark.parametrize("setting", SWEEPS)
def test_every_usual_range_has_plans(setting):
    case = random_city(3)
    table = sweep(case, setting, sweep_values(setting, *sweep_range(case, setting)[2], 3)).table
    assert len(table) > 1 and table["cost"].notna().all()
