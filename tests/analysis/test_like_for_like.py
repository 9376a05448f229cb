"""The replay of real days. Each tiny town has a Monday to learn from, and is judged from Tuesday on."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from core.analysis.service import verdicts
from core.analysis.service.like_for_like import LikeForLike, Replay, like_for_like, with_same_effort
from core.analysis.service.staging import NoDayToReplay
from core.analysis.service.today import todays_service
from core.planning import Case
from core.settings import Settings
from core.simulate.example import example
from tests.city import city, status

TUESDAY = "2025-06-03T"
MONDAYS = ("A 07:00 B 07:10", "B 07:30 A 07:40")
TIMES = ("06:00", "06:30", "07:00", "07:30", "08:00")


def compared(a, b, rides, disabled=(0,) * 10):
    """`a` and `b` are "bikes free_docks" at each of the TIMES."""
    rows = [
        f"{at} {TUESDAY}{time} {n}"
        for at, own in (("A", a), ("B", b))
        for time, n in zip(TIMES, own, strict=True)
    ]
    rides = [f"{ride[0]} {TUESDAY}{ride[2:7]} {ride[8]} {TUESDAY}{ride[10:]}" for ride in rides]
    readings = replace(status(*rows), disabled=np.array(disabled))
    case = city([10, 10], *MONDAYS, *rides, readings=readings, day_window=(360, 480))
    return like_for_like(todays_service(case, estimate=False).audit)


def test_the_operators_moves_are_made_in_their_row_alone():
    # A truck takes four bikes from B to the empty A at about 06:45. At 07:40, four riders take them back.
    found = compared(
        ["0 10", "0 10", "4 6", "4 6", "0 10"], ["6 4", "6 4", "2 8", "2 8", "6 4"], ["A 07:40 B 07:50"] * 4
    )
    table = found.table.set_index("policy")
    assert table.loc["none", ["lost_per_day", "stops_per_day", "no_bike_percent"]].tolist() == [4, 0, 50]
    assert table.loc["operator", ["lost_per_day", "stops_per_day", "bikes_moved_per_day"]].tolist() == [
        0,
        2,
        4,
    ]
    assert (found.own_error, found.measured["no_bike_percent"]) == (0, 25)


def test_a_bike_out_of_service_can_be_neither_rented_nor_docked_on():
    # Both of A's bikes are disabled from about 06:15 to 07:15, and B's last free dock breaks at about 07:15.
    a, b = ["2 8", "0 8", "0 8", "2 8", "2 8"], ["9 1", "9 1", "9 1", "9 0", "9 0"]
    rides = ["A 06:40 ? 06:50", "A 07:40 B 07:50"]
    none = compared(a, b, rides, disabled=[0, 2, 2, 0, 0] + [0] * 5).replays["none"]
    assert none.days["lost"].tolist() == [2]  # one finds no bike, and the other no dock


def test_a_station_that_lacks_the_bike_that_broke_down_owes_its_next():
    # With no truck, A never gets the three bikes of which one broke. So the one that a rider brings is not rented.
    a = ["0 10", "3 7", "2 7", "3 6", "2 7"]
    found = compared(a, ["5 5"] * 5, ["? 07:00 A 07:10", "A 07:40 ? 07:50"], [0, 0, 1, 1, 1] + [0] * 5)
    assert [found.replays[policy].days["lost"].sum() for policy in ("none", "operator")] == [1, 0]


def test_broken_bikes_that_a_truck_takes_away_do_not_come_back_without_it():
    a = ["0 6", "0 10", "0 10", "0 10", "0 10"]
    found = compared(a, ["5 5"] * 5, ["A 07:40 ? 07:50"], [4, 0, 0, 0, 0] + [0] * 5)
    assert found.replays["none"].days["lost"].tolist() == [1]


def test_a_day_needs_its_hours_covered_and_an_earlier_one_to_learn_from():
    for times in (["06:00", "07:00"], [f"{TUESDAY}06:00", f"{TUESDAY}06:10"]):
        readings = status(*(f"A {time} 1 9" for time in times))
        case = city(
            [10, 10], *MONDAYS, f"A {TUESDAY}07:00 B {TUESDAY}07:10", readings=readings, day_window=(360, 480)
        )
        with pytest.raises(NoDayToReplay):
            like_for_like(todays_service(case, estimate=False).audit)


@pytest.mark.parametrize(
    ("ours", "verdict", "words"),
    [
        ([10, 11, 12], "better", "would do better"),
        ([90, 91, 92], "worse", "would do worse"),
        ([45, 46, 47], "unclear", "within the simulator's own error"),
        ([0, 0, 70], "unclear", "may be chance"),
    ],
)
def test_a_verdict_must_clear_both_chance_and_the_simulators_error(ours, verdict, words):
    def replay(lost):
        return Replay(pd.DataFrame({"lost": lost, "bikes_moved": 0, "stops": 0}), 0, 0)

    found = LikeForLike(
        None, None, {"operator": replay([50] * 3), "look-ahead": replay(ours)}, replay([20] * 3)
    )
    same_effort = replace(found, replays=found.replays | {"look-ahead-same-effort": replay(ours)})
    assert found.verdict("look-ahead") == verdict and words in verdicts.same_effort(same_effort)


@pytest.fixture(scope="module")
def three_days():
    case = Case(example(), Settings(date_from=date(2025, 8, 26), date_to=date(2025, 8, 28), trucks=1))
    return like_for_like(todays_service(case, estimate=False).audit)


def test_a_history_that_the_simulator_made_is_replayed_closely(three_days):
    none, operator, ours = three_days.table["lost_per_day"]
    assert max(operator, ours) < none / 2
    assert three_days.check.no_bike_percent == pytest.approx(three_days.measured["no_bike_percent"], abs=1)


def test_later_days_change_nothing_on_an_earlier_one(three_days):
    case = three_days.audit.case
    trips = case.dataset.trips
    case = replace(
        case, dataset=replace(case.dataset, trips=trips.take(trips.start_day <= np.datetime64("2025-08-26")))
    )
    alone = like_for_like(todays_service(case, estimate=False).audit).by_day
    assert alone.values.tolist() == three_days.by_day.query("date == '2025-08-26'").values.tolist()


def test_held_to_the_operators_effort_it_works_no_more(three_days):
    effort = with_same_effort(three_days).table.set_index("policy")[["stops_per_day", "bikes_moved_per_day"]]
    held, allowed = effort.loc["look-ahead-same-effort"], effort.loc["operator"]
    assert (
        (held <= allowed).all()
        and (held > 0.8 * allowed).any()
        and (effort.loc["look-ahead"] > allowed).any()
    )


def test_where_nobody_is_lost_there_is_no_row_of_zeros():
    found = compared(["5 5"] * 5, ["5 5"] * 5, ["A 07:40 B 07:50"])
    assert verdicts.headline(found) == (
        "With one truck, Dockplan shows no clear difference. Like your own moves, it loses hardly anyone."
    )


def test_the_brief_gives_the_result_at_the_operators_effort_too(three_days):
    assert "3 days of the status history, with broken bikes." in verdicts.in_brief(three_days)
    alike = replace(
        three_days, replays=three_days.replays | {"look-ahead-same-effort": three_days.replays["operator"]}
    )
    assert verdicts.in_brief(alike).endswith("Held to your own effort, it shows no clear difference.")
