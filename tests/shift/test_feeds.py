"""Polling a feed on this machine, and a night round that follows it."""

import numpy as np
import pytest

from core.dispatch.rounds import allocation_goal
from core.errors import InputError
from core.feeds import sources
from core.ingest import Source, read_allocation_table, read_stations
from core.ingest.status.readings import read_readings
from core.settings import Settings
from core.shift import changes
from core.shift.events import InService
from core.shift.opening import FeedAccess
from core.shift.polling import Poller
from core.shift.start import night_shift
from core.storage.kept.store import Store
from core.storage.shifts.store import Shifts
from tests.feed_server import NOON, operator, reply
from tests.shift.town import Town

STATUS = "/station_status.json"


class Night(Town):
    """Stations a to d lie in a row. The plan wants ten bikes at each, so a gives 6 to b, and c gives 4 to d."""

    def __init__(self, folder, feed, access=None):
        feed.bikes, self.feed, self.now = {"a": 16, "b": 4, "c": 14, "d": 6}, feed, NOON
        self.listed = read_stations(sources(feed.url, "stations")[0])
        plan = Source("plan.csv", b"station_id,bikes\na,10\nb,10\nc,10\nd,10\n")
        goal = allocation_goal(self.listed, read_allocation_table(plan, self.listed), "plan.csv")
        self.shifts, access = (
            Shifts(Store(folder / "kept"), lambda: self.now),
            access or FeedAccess(feed.url, True),
        )
        start = night_shift(goal, Settings(trucks=1, depot=(59.92, 10.75)), access, real=NOON)
        self.shift = self.shifts.start(start, "planner")
        self.poller = Poller(self.shift, access, self.shifts.recording(self.shift))

    def poll(self, after=60, stamped=True, **bikes):
        self.now += after
        self.feed.bikes |= bikes
        self.feed.updated = self.now if stamped else self.feed.updated
        self.poller.step()

    def route(self, truck=0):
        return [(s["station_id"], s["pick_up"] - s["drop_off"]) for s in self.view(truck)["stops"]]


@pytest.fixture
def night(tmp_path):
    with operator() as feed:
        yield (night := Night(tmp_path, feed))
        night.poller.close()


def test_a_night_round_keeps_its_order_while_its_counts_follow_the_feed(night):
    planned = night.route()
    assert sorted(planned) == [("a", 6), ("b", -6), ("c", 4), ("d", -4), ("depot", 0)]
    night.poll(a=18, b=5)
    assert night.route() == [(name, {"a": 8, "b": -5, "depot": -3}.get(name, n)) for name, n in planned]
    while night.next():
        night.tick(after=600)
    assert (night.view()["idle"], night.view()["load"]) == ("The round is done.", 0)


def test_an_added_truck_takes_over_the_stops_of_one_that_broke_down(night):
    night.shift.record(lambda _, now: InService(now, 0, False))
    night.change(changes.joined, "Spare", 25, 0, "token")
    assert sorted(night.route(1)) == [("a", 6), ("b", -6), ("c", 4), ("d", -4), ("depot", 0)]


def test_readings_are_recorded_as_a_status_history(night):
    night.poll(a=3)
    night.poll(a=5)
    status = read_readings(sources(night.shifts.recording(night.shift), "status"), night.listed).status
    assert status.bikes[status.station == 0].tolist() == [3, 5]
    assert np.diff(status.time[status.station == 0]) == np.timedelta64(60, "s")


def test_the_feed_is_asked_every_minute_or_as_its_ttl_allows(night):
    night.feed.ttl, before, asked = 120, night.feed.asked_for(STATUS), []
    for _ in range(6):
        night.poll(after=50)
        asked.append(night.feed.asked_for(STATUS) - before)
    assert asked == [1, 1, 1, 2, 2, 2]


def test_the_shift_goes_on_while_the_feed_fails_or_freezes(night):
    route, night.feed.replies[STATUS] = night.route(), reply(status=503)
    night.poll(after=240)
    assert night.view()["stale"] and "127.0.0.1" in night.state.feed_problem and night.route() == route
    del night.feed.replies[STATUS]
    night.poll()
    assert not night.view()["stale"] and not night.state.feed_problem
    night.poll(after=660, stamped=False)
    assert night.view()["stale"] and night.view()["reading_time"] == "2025-06-13T14:05:00"
    night.poll(stamped=False, a=9)  # its clock stands still, but its stock does not
    assert not night.view()["stale"] and night.state.stock.bikes[0] == 9


def test_a_feed_that_is_cut_short_turns_no_truck_round(night):
    route, whole = night.route(), night.feed.bikes
    night.feed.bikes = {"b": 4}
    night.poll()
    assert "only 1 of 4 stations" in night.state.feed_problem and night.route() == route
    night.feed.bikes = {name: whole[name] for name in "bcd"}
    night.poll()
    assert not night.state.feed_problem and "a" not in dict(night.route())


def test_an_older_copy_from_a_cache_is_not_used(night):
    night.poll(after=120, a=12)
    night.feed.updated -= 90
    night.poll(stamped=False, a=16)
    assert night.state.stock.bikes[0] == 12


def test_a_visitors_address_may_not_be_private_at_the_start_or_later(night, tmp_path):
    visitors, before = FeedAccess(night.feed.url, False), len(night.feed.requests)
    Poller(night.shift, visitors, None).step()
    assert "private network" in night.state.feed_problem and len(night.feed.requests) == before
    with pytest.raises(InputError, match="private network"):
        Night(tmp_path, night.feed, visitors)


def test_the_feeds_address_is_gone_from_the_disk_when_the_shift_ends(night, tmp_path):
    other = Shifts(Store(tmp_path / "kept"))
    assert other.find(night.shift.id).feed.address == night.feed.url
    night.shift.end()
    assert Shifts(Store(tmp_path / "kept")).find(night.shift.id).feed is None
