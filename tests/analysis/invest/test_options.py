"""The purchases side by side, in cities whose answers can be worked out by hand."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from benchmarks.day_rows import TESTED
from core.analysis.invest import wording
from core.analysis.invest.docks import plan_docks
from core.analysis.invest.options import Option, invest
from core.analysis.invest.purchases import Purchase, one_more_truck
from core.settings.roster import RosterRow
from core.simulate.day.engine import run
from core.simulate.day.trial import Trial
from tests.city import city, stations

THURSDAY = date(2025, 6, 5)


def burst(listed, riders=16, **settings):
    """From Monday to Friday, so many want a bike at A in the same minute, where no truck can help.

    One leaves B as the day opens.
    """
    rows = [
        f"{at} 2025-06-0{day}T{time} ? 2025-06-0{day}T09:00"
        for day in range(2, 7)
        for at, time in [*[("A", "07:00")] * riders, ("B", "06:00")]
    ]
    return city(listed, *rows, **{"fleet": 30, "move_docks": 4} | settings)


@pytest.fixture(scope="module")
def found():
    return invest(burst([10, 30]), THURSDAY)


def test_only_docks_help_a_station_that_is_too_small(found):
    columns = ["option", "change", "lost_per_day", "saved", "saved_low", "saved_high"]
    assert found.table[columns].to_numpy().tolist() == [
        ["now", 0, 6, 0, 0, 0],
        ["truck", 1, 6, 0, 0, 0],
        ["bikes", 3, 6, 0, 0, 0],
        ["docks", 4, 2, 4, 4, 4],
    ]
    assert (
        wording.headline(found) == "Moving 4 docks would save most: 4.0 of the 6.0 riders still lost a day."
    )
    assert found.table[["cost_per_year", "saved_per_1000"]].isna().all(axis=None)
    assert not wording.doubts(found)


def test_bikes_help_where_they_are_short_and_stop_where_the_docks_are_full():
    found = invest(burst([20, 3], fleet=10, add_bikes=99, bike_price=50), THURSDAY)
    assert (found.lost.mean(), found.bikes.purchase.amount, found.bikes.saved[0]) == (7, 13, 7)
    assert found.bikes.for_the_money == pytest.approx(1000 * 7 / (13 * 50))


def test_new_docks_bring_no_new_bikes_when_the_fleet_is_a_guess():
    """Half the docks, 20, before and after."""
    found = invest(
        burst([10, 30], fleet=None, add_docks=4, moved_dock_price=10, new_dock_price=100), THURSDAY
    )
    purchase = found.docks.purchase
    assert purchase.changes == {"dock_plan": (("A", 18), ("B", 26)), "fleet": 20, "exact_fleet": True}
    assert (purchase.amount, purchase.yearly_cost) == (8, 440)


def with_savings(found, **options):
    """Each option is its riders saved by day, and its yearly cost."""
    made = {
        name: Option(Purchase(name, 1, name.title(), {}, cost), 50 - np.array(saved), np.array(saved))
        for name, (saved, cost) in options.items()
    }
    return replace(found, lost=np.full(3, 50), **made)


@pytest.mark.parametrize(
    ("truck", "docks", "order", "says"),
    [
        (None, None, "truck docks bikes", "no price for truck and docks"),
        (9000, None, "truck docks bikes", "no price for docks"),
        (
            9000,
            1000,
            "docks truck bikes",
            "The best buy is docks, saving 10 of the 50 riders still lost a day for 1,000",
        ),
        (2000, 1000, "truck docks bikes", "these days cannot tell the two apart"),
    ],
)
def test_prices_rank_and_a_cheap_fluke_never_wins(found, truck, docks, order, says):
    found = with_savings(
        found, truck=([20, 19, 22], truck), bikes=([90, -9, 0], 1), docks=([9, 11, 10], docks)
    )
    assert [option.purchase.option for option in found.ranked] == order.split()
    assert says in " ".join([wording.headline(found), wording.how_sure(found), wording.price_note(found)])


def test_nothing_is_recommended_on_chance_or_on_one_day(found):
    unsure = with_savings(found, truck=([9, -1, 0], 5), bikes=([-3, -3, -4], 5), docks=([0, 0, 0], 5))
    assert wording.headline(unsure).startswith("None of these purchases clearly helps")
    assert wording.certainty(unsure.bikes).endswith("it does harm") and unsure.table["rank"].isna().all()
    assert wording.headline(invest(burst([10, 30]), date(2025, 6, 6))).startswith("One test day cannot tell")


def test_a_dock_count_that_looks_wrong_is_named_beside_the_result():
    assert "trips at “A”, and 4 of this plan's docks go there" in wording.doubts(
        invest(burst([4, 30]), THURSDAY)
    )


def test_one_more_truck_copies_the_one_that_works_longest_by_day():
    night, day = RosterRow("New truck", 30, (1200, 1860)), RosterRow("Day", 12, (420, 900), ((600, 630),))
    purchase = one_more_truck(Trial(burst([10, 30], crew=(night, day), window=(360, 1320)), THURSDAY))
    assert purchase.changes == {"crew": (night, day, replace(day, name="New truck 2"))}


@pytest.mark.parametrize(("zones", "capacity"), [(["Quiet"], 5), (["Quiet", "Busy"], 6)])
def test_one_more_truck_goes_to_the_zone_that_needs_it(zones, capacity):
    """All day, riders drain A into B. Hardly anyone rides from C."""
    rows = [
        f"{at} 2025-06-0{day}T{hour:02}:{minute:02} {to} 2025-06-0{day}T{hour:02}:59"
        for day in range(2, 7)
        for hour in range(6, 12)
        for at, to, minute in [*(("A", "B", minute) for minute in range(40)), ("B", "A", 1), ("C", "C", 1)]
    ]
    crew = tuple(RosterRow(zone, 5 + number, zone=zone) for number, zone in enumerate(zones))
    trial = Trial(city(stations([20, 20, 20], zone=["Busy", "Busy", "Quiet"]), *rows, crew=crew), THURSDAY)
    bought = trial.with_settings(**one_more_truck(trial).changes).crew
    assert (bought.zones.names[bought.roster[-1].zone], bought.roster[-1].capacity) == ("Busy", capacity)


def test_moving_3_percent_of_san_franciscos_docks_saves_35_percent_of_the_riders_still_lost(shared):
    trial = TESTED[0].trial.with_settings(stop_cost=0, min_stop_bikes=1)
    plan = plan_docks(trial)
    now, then = (
        run(one, "look-ahead").lost.mean() for one in (trial, trial.with_settings(dock_plan=plan.as_setting))
    )
    assert plan.moved <= 0.03 * trial.stations.docks.sum() and not plan.added
    assert then <= 0.65 * now


def test_a_truck_is_named_with_its_zone_and_further_docks_as_more():
    trial = Trial(burst(stations([10, 30], zone=["East", "West"]), trucks=1), THURSDAY)
    assert one_more_truck(trial).description in ("One more truck in East", "One more truck in West")
    again = invest(burst([10, 30], dock_plan=(("A", 12),)), THURSDAY)
    assert again.docks.purchase.description == "Moving 4 more docks"


def test_a_tiny_loss_is_not_written_as_minus_zero():
    option = Option(Purchase("bikes", 1, ""), np.zeros(100), np.array([1] + [0] * 99))
    assert wording.certainty(option) == "likely 0.0 to 0.0: may be nothing"


def test_a_cheap_purchase_that_may_be_chance_is_still_named(found):
    def with_bikes_at(cost):
        bikes = Option(Purchase("bikes", 3, "3 more bikes", {}, cost), found.lost, np.array([0, 2]))
        docks = replace(found.docks, purchase=replace(found.docks.purchase, yearly_cost=400))
        return wording.how_sure(replace(found, bikes=bikes, docks=docks))

    # The docks save a rider for 100, and the bikes perhaps one.
    assert with_bikes_at(99) == "Nothing else clearly helps, though 3 more bikes may do more for the money."
    assert with_bikes_at(101) == "Nothing else clearly helps."
