"""The stock, promises, ticks, the pace and the planner's changes."""

from dataclasses import replace

import pytest

from core.dispatch.board import Board
from core.errors import InputError
from core.settings.roster import RosterRow
from core.shift import changes, summary
from core.shift.events import FeedTrouble, InService
from core.shift.start import by_day
from core.shift.views import minutes_late
from core.system.trucks import TruckAt
from tests.shift.town import DEPOT, A, B, C, D, Town, reading


def test_a_truck_fetches_bikes_for_the_riders_to_come(town):
    (station, taken), load = town.next(), town.view()["load"]
    assert (station, load) == ("B", 0) and taken >= 10
    assert town.view()["stops"][0]["arrival"] == "2025-06-06T08:05:00"
    town.tick(after=600)
    assert town.view()["load"] == taken and town.next()[0] == "A"


def test_a_tick_counts_until_its_station_reports_after_it(town):
    town.tick(after=500, pick_up=8, drop_off=0)
    assert town.stock() == [0, 12, 10, 10]
    town.read([0, 20, 9, 10], silent=120)
    assert town.stock() == [0, 12, 9, 10]
    town.read([0, 15, 9, 10])  # three riders have come since
    assert town.stock() == [0, 15, 9, 10]


@pytest.mark.parametrize("read", [12, 17], ids=["all of it", "part of it"])
def test_a_move_that_a_reading_shows_before_the_tick_counts_once(town, read):
    asked = town.next()
    town.read([0, read, 10, 10], after=420)
    assert town.next() == asked  # or the count would shrink as the driver loads
    town.tick(after=60, pick_up=8, drop_off=0)
    assert town.stock()[B] == 12


def test_a_move_that_a_slow_feed_shows_after_the_tick_counts_once(town):
    town.tick(after=500, pick_up=8, drop_off=0)
    town.read([0, 12, 10, 10], silent=90)
    assert town.stock()[B] == 12


def test_a_silent_feed_is_run_on_by_the_rates_and_named_after_ten_minutes(town):
    town.read([12, 4, 10, 10], after=3600)
    town.now += 600
    assert not town.view()["stale"]
    town.now += 1200
    assert town.view()["stale"] and "30 minutes" in town.view()["warning"]
    assert town.stock() == pytest.approx([6, 10, 10, 10], abs=1)  # half an hour has six riders


def test_a_feed_that_fails_is_stale_after_three_polls(town):
    town.shift.record(lambda _, now: FeedTrouble(now, "example.org is down."))
    assert not town.view()["stale"]
    town.now += 181
    assert town.view()["stale"] and "example.org" not in str(town.view())


def test_the_promised_station_stays_and_its_count_follows_the_stock(town):
    first = town.view()["stops"][0]["id"]
    town.read([0, 2, 20, 20])
    assert town.view()["stops"][0]["id"] == first and town.next()[1] <= 2
    town.read([0, 2, 20, 20], closed=[B])
    assert town.next()[0] in "CD"


def test_a_skipped_station_is_left_alone_for_an_hour(tmp_path):
    town = Town(tmp_path, bikes=(0, 10, 10, 10), trucks=[TruckAt("1", 15, C)])
    assert town.next()[0] == "A"
    town.tick(outcome="skipped", reason="Road works")
    town.read([0, 10, 10, 10], after=3500)
    assert "A" not in [stop["station_id"] for stop in town.view()["stops"]] and town.view()["load"] == 15
    town.read([0, 10, 10, 10], after=100)
    assert "A" in [stop["station_id"] for stop in town.view()["stops"]]


def test_a_skipped_depot_stays_open_to_the_other_trucks(tmp_path):
    town = Town(tmp_path, trucks=[TruckAt("1", 0, C), TruckAt("2", 0, D)])
    for truck in range(2):
        town.change(changes.loaded, truck, 0, 20)  # so many broken bikes send it to the depot
        town.shift.record(lambda _, now: InService(now, truck, True))  # noqa: B023
        assert town.next(truck) == ("depot", 0)
        town.tick(truck, outcome="skipped")
        assert town.next(truck) != ("depot", 0)


@pytest.mark.parametrize(("hour", "is_early"), [(2, True), (5.75, False), (12, False)])
def test_a_day_shift_says_if_it_starts_long_before_the_riding_hours(town, hour, is_early):
    clock = replace(town.clock, opened=int(3600 * hour))
    start = by_day(town.case, clock, Board.at_the_depot(town.case), None, reading(clock.opened, [10] * 4))
    assert any("It is 02:00, and the riding hours are 06:00" in note for note in start.notes) == is_early
    assert len(start.notes) == is_early


def test_a_repeat_changes_nothing_even_after_an_undo(town):
    before, tick = town.view(), town.tick(pick_up=5, drop_off=0)
    town.shift.tick(0, tick | {"pick_up": 9})
    assert town.view()["load"] == 5
    for _ in range(2):
        town.shift.undo(0, tick)
    town.shift.tick(0, tick)
    assert town.view() == before and town.stock() == [0, 20, 10, 10]


def test_only_the_last_tick_can_be_undone(town):
    first = town.tick()
    town.tick()
    with pytest.raises(InputError, match="Only the last"):
        town.shift.undo(0, first)


@pytest.mark.parametrize(
    ("sent", "reason"),
    [
        ({"pick_up": 0, "drop_off": 1}, "carries 0 bikes"),
        ({"pick_up": 20, "broken": 6}, "room for 25 more bikes"),
        ({"pick_up": 21}, "B has 20 docks"),
        *(({"pick_up": count}, "whole number") for count in (-1, 1.5, "3", True, float("nan"), 1e99)),
        ({"stop": "1-1-1"}, "not one of this truck's"),
        ({"stop": ["x"]}, "not one of this truck's"),
        ({"outcome": "lost"}, "“done” or “skipped”"),
        ({"tick": ""}, "needs an id"),
        ({"reason": "x" * 301}, "at most 300"),
    ],
)
def test_an_impossible_tick_is_refused(town, sent, reason):
    before = town.view()
    with pytest.raises(InputError, match=reason):
        town.tick(**sent)
    assert town.view() == before


def test_a_stop_cannot_be_ticked_by_both_the_planner_and_the_driver(town):
    tick = town.tick()
    with pytest.raises(InputError, match="ticked already"):
        town.shift.tick(0, tick | {"tick": "another"})


def test_ticks_from_a_phone_that_had_no_signal(town):
    """It ticked two stops, the second of which has long been planned away."""
    first, second = town.view()["stops"][:2]
    town.read([20, 10, 10, 10], after=1800)
    for stop, ago in ((first, 1200), (second, 300)):
        counts = {name: stop[name] for name in ("pick_up", "drop_off")}
        town.tick(stop=stop["id"], seconds_ago=ago, next=second["id"], **counts)
        assert stop is second or town.view()["stops"][0]["id"] == second["id"]
    assert summary.tables(town.state)["moves"]["ticked"].str[11:].tolist() == ["08:10:00", "08:25:00"]
    assert town.stock() == [20, 10, 10, 10] and town.state.pace == 1


def test_broken_bikes_take_room_are_never_handed_out_and_go_to_the_depot(town):
    town.tick(pick_up=4, drop_off=0, broken=12)
    view = town.view()
    assert (view["load"], view["broken"]) == (4, 12)
    load = 4
    for stop in view["stops"]:
        assert 0 <= (load := load + stop["pick_up"] - stop["drop_off"]) <= 13
    town.tick(pick_up=0, drop_off=0, broken=1)
    assert town.next() == ("depot", 0)
    town.tick()
    assert (town.view()["load"], town.view()["broken"]) == (4, 0)


def test_the_pace_is_learnt_from_prompt_ticks_and_offered_as_a_speed(town):
    """Each leg takes ten minutes for the planned five. After n of them the pace is 1 + n / (n + 3)."""
    for leg in range(1, 13):
        town.change(changes.sent, 0, D if leg % 2 else C, 0)
        town.tick(after=600 + 120)
        assert town.state.pace == pytest.approx(1 + leg / (leg + 3))
    town.change(changes.sent, 0, D, 0)
    town.view()
    assert town.state.trucks[0].stops[0].arrival - town.now == pytest.approx(300 * 1.8, abs=1)
    town.now += 540 + 120 + 7 * 60
    assert minutes_late(town.state, town.state.trucks[0], town.now) in (6, 7)
    assert summary.measured_speed(town.state) == (6.0, 12)


def test_no_stop_is_given_in_a_break_and_the_last_is_the_depot(tmp_path):
    town = Town(tmp_path, crew=(RosterRow("1", shift=(420, 600), breaks=((475, 495),)),))
    assert (town.next(), town.view()["idle"]) == (None, "Break until 08:15.")
    town.read([0, 20, 10, 10], after=900)
    town.tick(after=600, pick_up=6, drop_off=0)
    town.tick(after=88 * 60, pick_up=0, drop_off=2)
    assert town.next() == ("depot", -4)
    town.tick(after=900)
    assert (town.next(), town.view()["idle"]) == (None, "The shift is over.")


def test_two_trucks_are_not_sent_to_one_station_and_a_tick_redirects_no_other(tmp_path):
    town = Town(tmp_path, trucks=[TruckAt("1", 0, C), TruckAt("2", 12, D)])
    town.change(changes.sent, 1, A)
    town.change(changes.sent, 0, B)
    assert town.next(1)[1] < 0 < town.next(0)[1]
    town.tick(0, after=600)
    assert town.next(1)[0] == "A" and "A" not in [stop["station_id"] for stop in town.view(0)["stops"]]


def test_the_planners_changes(town):
    town.shift.record(lambda _, now: changes.off_limits(now, [B]))
    assert "B" not in [stop["station_id"] for stop in town.view()["stops"]]
    with pytest.raises(InputError, match="B is off limits"):
        town.change(changes.sent, 0, B)
    town.change(changes.loaded, 0, 7, 0)
    town.change(changes.sent, 0, DEPOT, -3)
    assert town.next() == ("depot", -3)
    town.shift.record(lambda _, now: InService(now, 0, False))
    assert (town.next(), town.view()["idle"]) == (None, "Out of service.")
    town.change(changes.joined, "Spare", 9, 0, "token")
    assert town.view(1)["truck"] == "Spare" and 3 <= town.next(1)[1] <= 9
    for change, reason in (
        ((changes.joined, "Spare", 9, 0, "x"), "already"),
        ((changes.loaded, 1, 8, 2), "to 9"),
    ):
        with pytest.raises(InputError, match=reason):
            town.change(*change)


def test_the_summary_sets_what_was_asked_beside_what_was_done(town):
    asked = town.next()[1]
    town.tick(after=600, pick_up=4, drop_off=0, broken=2)
    town.tick(outcome="skipped", reason="Road works")
    town.shift.end()
    moves, skipped = summary.tables(town.state).values()
    row = ["2025-06-06", "1", "2025-06-06T08:05:00", "B", 4, 0, "B", asked, 0]  # six bikes take five minutes
    assert moves.iloc[:, :9].to_numpy().tolist() == [row] and skipped["reason"].tolist() == ["Road works"]
    assert summary.sentence(town.state) == (
        "1 stop done, taking 4 bikes from stations and leaving 0. 1 stop with another count than asked and 1 stop "
        "skipped. 2 broken bikes collected."
    )
