import json

import pytest

from core.errors import InputError
from core.feeds import live, sources
from core.feeds.feed import Feed
from core.feeds.live import LiveStatus
from core.ingest import ReadOptions, Source, read_dataset
from core.ingest.status.readings import read_readings
from core.system.report import Serious
from tests.feed_server import NOON, ZONE, operator, reply
from tests.files import write_city


def read(tmp_path, stations, status):
    trips = [Source.from_path(write_city(tmp_path)[0])]
    return read_dataset(trips, sources(stations, "stations")[0], status=sources(status, "status"))


@pytest.mark.parametrize(
    ("version", "start"),
    [
        (1, "gbfs.json"),
        (2, "gbfs.json"),
        (3, "gbfs.json"),
        (1, "station_status.json"),
        (3, "nb/station_information"),
    ],
)
def test_any_address_of_any_version_gives_the_zone_and_bikes_without_scooters(tmp_path, version, start):
    with operator(version) as feed:
        dataset = read(tmp_path, *[f"{feed.root}/{start}"] * 2)
    assert list(dataset.stations.names) == ["Plass n", "Plass s"]
    assert dataset.timezone == ZONE
    assert dataset.status.bikes.tolist() == [2, 7]
    assert str(dataset.status.time[0]).startswith("2025-06-13T15:00")  # noon in UTC


def test_a_list_of_versions_leads_to_the_newest_that_is_known(feed):
    versions = [{"version": number, "url": f"{feed.root}/v{number}/gbfs"} for number in ("1.1", "2.3", "9.0")]
    feed.replies["/all"] = reply(json.dumps({"data": {"versions": versions}}).encode())
    sources(f"{feed.root}/all", "status")
    assert feed.requests[1].path == "/v2.3/gbfs"


def test_a_lone_feed_under_any_name_gives_only_what_it_is(feed):
    feed.replies["/now"] = reply(feed.document("station_status"))
    assert sources(f"{feed.root}/now", "status")[0].timezone is None
    with pytest.raises(InputError, match="offers no station list"):
        sources(f"{feed.root}/now", "stations")
    with pytest.raises(InputError, match="Trips are read from files"):
        sources(feed.url, "trips")


@pytest.fixture
def at_noon(monkeypatch):
    monkeypatch.setattr(live.time, "time", lambda: NOON)


@pytest.mark.parametrize("fault", [reply(status=404), reply(status=403), reply(status=503), reply(b"<html>")])
def test_listed_vehicle_types_that_fail_are_an_error_where_they_matter(feed, fault):
    feed.replies["/vehicle_types.json"] = fault
    with pytest.raises(InputError, match="vehicle_types fails"):
        sources(feed.url, "status")
    assert sources(feed.url, "stations")


def test_types_that_nothing_describes_are_named_and_asked_for_again(feed, at_noon):
    feed.replies["/vehicle_types.json"] = [
        reply(status=404),
        reply(feed.document("vehicle_types").replace(b"kick", b"x")),
    ]
    found = Feed(f"{feed.root}/station_status.json", allow_private=True)
    (none,), (some,), all_known, again = (found.read("station_status").source.notes for _ in range(4))
    assert "counts “bike”, “e-bike” and “kick”, which" in none
    assert "counts “kick”, which" in some
    assert isinstance(some, Serious)
    assert (all_known, again, feed.asked_for("vehicle_types")) == ((), (), 3)


@pytest.mark.parametrize(
    ("updated", "reported", "words"),
    [
        (0.9, 5, None),
        (7, 7, "last updated at 2025-06-13 08:00 EEST, 7 hours before"),
        (480, 0, "last updated at 2025-05-24 15:00 EEST, 20 days before"),
        (0, 7, "no report from any station since 2025-06-13 08:00 EEST, 7 hours before"),
    ],
)
def test_a_live_feed_that_stopped_hours_ago_is_a_serious_warning(
    feed, tmp_path, at_noon, updated, reported, words
):
    feed.updated = NOON - reported * 3600 + 20
    status = json.loads(feed.document("station_status")) | {"last_updated": NOON - updated * 3600}
    feed.replies["/station_status.json"] = reply(json.dumps(status).encode())
    serious = [text for text in read(tmp_path, feed.url, feed.url).report.serious if "stopped" in text]
    assert [words in text for text in serious] == ([True] if words else [])


@pytest.mark.parametrize(
    ("name", "zone"),
    [
        ("divvy_2025_v2.3", "America/Chicago"),
        ("valladolid_2025_v2.3", "Europe/Madrid"),
        ("velib_2022_v1", "Europe/Paris"),
    ],
)
def test_real_feeds_served_and_as_folders(feed, shared, name, zone):
    folder = shared / "gbfs/feeds" / name
    discovery = json.loads((folder / "gbfs.json").read_bytes())
    for item in (item for language in discovery["data"].values() for item in language["feeds"]):
        item["url"] = f"{feed.root}/{item['name']}.json"
    feed.replies = {f"/{file.name}": reply(file.read_bytes()) for file in folder.iterdir()}
    feed.replies["/gbfs.json"] = reply(json.dumps(discovery).encode())
    for where in (feed.url, folder):
        for kind, file in (("stations", "station_information.json"), ("status", "station_status.json")):
            (source,) = sources(where, kind)
            with source.open() as content:
                assert (content.read(), source.timezone) == ((folder / file).read_bytes(), zone)
        assert (source.vehicle_types is None) == name.endswith("v1")
        assert not any("scooter" in note for note in source.notes)


def test_a_live_status_waits_out_its_ttl_and_keeps_the_last_good_reading(feed, tmp_path, monkeypatch):
    dataset, status = read(tmp_path, feed.url, feed.url), LiveStatus(feed.url, allow_private=True)

    def stock_at(seconds):
        monkeypatch.setattr(live.time, "time", lambda: NOON + seconds)
        status.refresh(dataset)
        return status.stock(dataset).status.bikes.tolist()

    assert stock_at(10) == [2, 7]
    feed.bikes["n"] = 5
    assert (stock_at(69), status.age, status.wait) == ([2, 7], 69, 1)
    assert stock_at(70) == [5, 7]
    feed.replies["/station_status.json"] = [reply(status=503, Retry_After=300)]
    assert (stock_at(130), status.wait) == ([5, 7], 300)
    assert "out of order" in status.problem
    feed.bikes = {"elsewhere": 1}
    assert stock_at(430) == [5, 7]
    assert "same system" in status.problem


@pytest.mark.parametrize(
    ("stated", "used", "clock", "warnings"),
    [
        ("Europe/Berlin", "Europe/Berlin", "14:00", 0),  # another name for Oslo's clock
        ("Europe/Helsinki", "Europe/Helsinki", "15:00", 1),  # as in a town on a border
        ("Etc/UTC", "Europe/Oslo", "14:00", 1),
        ("Etc/GMT-1", "Europe/Oslo", "14:00", 1),  # right in winter only
        ("America/Chicago", "Europe/Oslo", "14:00", 1),
    ],
)
def test_a_feeds_zone_gives_way_where_it_is_far_from_its_stations(
    feed, tmp_path, stated, used, clock, warnings
):
    feed.replies["/system_information.json"] = reply(json.dumps({"data": {"timezone": stated}}).encode())
    dataset = read(tmp_path, feed.url, feed.url)
    alone = read_readings(sources(feed.url, "status"), dataset.stations)
    assert (dataset.timezone, alone.timezone) == (used, used)
    assert f"{alone.status.time[0].item():%H:%M}" == clock
    for notes in (dataset.report.warnings, alone.notes):
        assert sum(stated in note and "Europe/Oslo" in note for note in notes) == warnings
    assert (
        read_readings(sources(feed.url, "status"), dataset.stations, ReadOptions(stated)).timezone == stated
    )
