import errno
import gzip
import itertools
import json
import os
import shutil
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

from cli.main import main
from core.errors import InputError
from core.feeds import sources
from core.feeds.recording import recorder
from core.feeds.recording.folder import claimed
from core.feeds.visitors import with_recordings
from core.ingest import Source, read_stations, read_status
from core.ingest.status.readings import read_readings
from tests.feed_server import NOON, ZONE, reply

VERSION_1 = Path(__file__).with_name("recording_version_1")
DAY = 24 * 3600


@pytest.fixture
def record(feed, tmp_path, monkeypatch):
    """Runs the recorder. In place of each pause, the feed's clock and bikes take the next of the `steps`."""

    def record(*steps, readings=None, every=300):
        pauses, coming = [], list(steps)

        def sleep(seconds):
            pauses.append(seconds)
            later, feed.bikes = coming.pop(0) if coming else (0, feed.bikes)
            feed.updated += later

        monkeypatch.setattr(
            recorder, "time", SimpleNamespace(sleep=sleep, time=lambda: 0, monotonic=lambda: 0)
        )
        recorder.record(
            f"{feed.url}?key=hush#X-Key=hush", tmp_path / "out", every, readings or len(steps) + 1, print
        )
        return pauses

    return record


def history(folder):
    """(station, day and local time, bikes)"""
    stations = read_stations(sources(folder, "stations")[0])
    status = read_status(sources(folder, "status"), stations)
    times = [f"{moment:%d %H:%M}" for moment in status.time.tolist()]
    return list(zip(stations.ids[status.station], times, status.bikes.tolist(), strict=True))


TWO_DAYS = [(300, {"n": 3, "s": 7}), (DAY, {"n": 4, "new": 1}), (300, {"n": 5, "new": 1})]
TWO_DAYS_READ = [
    *[("n", "13 15:00", 2), ("n", "13 15:05", 3), ("n", "14 15:05", 4), ("n", "14 15:10", 5)],
    *[("s", "13 15:00", 7), ("s", "13 15:05", 7), ("new", "14 15:05", 1), ("new", "14 15:10", 1)],
]


def test_stations_come_and_go_and_a_finished_day_is_one_file(record, tmp_path):
    record(*TWO_DAYS)
    assert history(tmp_path / "out") == TWO_DAYS_READ
    files = sorted((tmp_path / "out").glob("sta*"))
    names = ["stations.json.gz", "status-2025-06-13.csv.gz", "status-2025-06-14T120500Z.csv.gz"]
    assert [file.name for file in files][:-1] == names
    written = [gzip.decompress(file.read_bytes()) for file in files]
    assert b"hush" not in b"".join([*written, (tmp_path / "out/recording.json").read_bytes()])


def test_version_1_reads_as_a_folder_a_zip_and_loose_uploads(tmp_path):
    assert history(VERSION_1) == TWO_DAYS_READ
    assert (
        history(shutil.make_archive(tmp_path / "all", "zip", VERSION_1.parent, VERSION_1.name))
        == TWO_DAYS_READ
    )
    uploads = [Source(file.name, file.read_bytes()) for file in VERSION_1.iterdir()]
    files = with_recordings({"trips": [Source("trips.csv", b"")], "stations": [], "status": uploads})
    assert len(read_status(files["status"], read_stations(*files["stations"]))) == len(TWO_DAYS_READ)
    assert {source.timezone for source in files["status"]} == {ZONE}


def test_a_recording_without_ebikes_is_continued_with_them(record, feed, tmp_path):
    folder = shutil.copytree(VERSION_1, tmp_path / "out")
    feed.updated, feed.bikes = NOON + DAY + 900, {"n": 6}
    for ebikes in ([-1] * 4 + [3], [-1] * 4 + [3, 3]):  # within the running day, and once that is packed
        record()
        status = read_status(sources(folder, "status"), read_stations(sources(folder, "stations")[0]))
        assert status.ebikes[status.station == 0].tolist() == ebikes
        assert status.bikes[status.station == 0].tolist()[:5] == [2, 3, 4, 5, 6]
        feed.updated += DAY


def test_finished_days_read_without_the_manifest(tmp_path):
    folder = shutil.copytree(VERSION_1, tmp_path / "days", ignore=shutil.ignore_patterns("rec*", "*Z.csv.gz"))
    assert [bikes for *_, bikes in history(folder)] == [2, 3, 7, 7]


def test_a_newer_format_is_neither_read_nor_continued(record, tmp_path):
    manifest = shutil.copytree(VERSION_1, tmp_path / "out") / "recording.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"version": 2}))
    for use in (record, lambda: sources(manifest.parent, "status")):
        with pytest.raises(InputError, match="newer Dockplan"):
            use()


def test_unchanged_and_older_snapshots_are_skipped_also_after_a_restart(record, feed, tmp_path):
    same = {"n": 2, "s": 7}
    record((0, same), (300, same), (-360, {"n": 9, "s": 9}), (660, same))
    record()
    feed.updated, feed.bikes = feed.updated - 60, {"n": 9, "s": 9}
    record()
    assert [row for row in history(tmp_path / "out") if row[0] == "n"] == [
        ("n", "13 15:00", 2),
        ("n", "13 15:10", 2),
    ]


@pytest.mark.parametrize("stopped", [100, 7 * 3600])
@pytest.mark.parametrize("restarts", ["never", "always", "always, in a folder from before .feed-time"])
def test_a_feed_whose_clock_stands_still_is_still_recorded(
    record, feed, tmp_path, monkeypatch, stopped, restarts
):
    """The first reading has the feed's time, and each later one that of its poll: 15:00 and a minute a bike."""
    monkeypatch.setattr(time, "time", lambda: NOON + 60 * feed.bikes["n"])
    feed.updated, feed.bikes = NOON - stopped, {"n": 0}
    if restarts == "never":
        record(*[(0, {"n": bikes}) for bikes in (1, 1, 2, 3)])
    else:
        for bikes in (0, 1, 1, 2, 3):
            feed.bikes["n"] = bikes
            record()
            if restarts != "always":
                (tmp_path / "out/.feed-time").unlink(missing_ok=True)
    first, *later = history(tmp_path / "out")
    assert (first[2], later) == (0, [("n", f"13 15:0{bikes}", bikes) for bikes in (1, 2, 3)])


def test_nothing_is_recorded_while_scooters_would_count_as_bikes(record, feed, tmp_path):
    record()
    feed.replies["/vehicle_types.json"] = [reply(status=404)]
    feed.updated += 60
    record((240, {"n": 3}), readings=1)
    assert history(tmp_path / "out") == [("n", "13 15:00", 2), ("n", "13 15:05", 3), ("s", "13 15:00", 7)]


def test_pauses_double_on_errors_honour_retry_after_and_return_to_normal(record, feed):
    faults = [reply(status=500), reply(b"<html>"), reply(status=429, Retry_After=2000), reply(b'{"da')]
    feed.replies["/station_status.json"] = [None, *faults]
    assert record(readings=3) == [300, 60, 120, 2000, 480, 300]


def test_a_mistaken_address_ends_at_once_and_a_counted_run_after_five_failures(record, feed):
    for status, tries in ((404, 1), (503, 5)):
        feed.requests.clear()
        feed.replies["/gbfs.json"] = reply(status=status)
        with pytest.raises(InputError, match=str(status)):
            record()
        assert len(feed.requests) == tries


def test_a_folder_takes_one_system_and_one_recorder(record, feed, tmp_path):
    record()
    feed.system = "lake"
    with pytest.raises(InputError, match="holds a recording of “fjord”"):
        record()
    with claimed(tmp_path / "out"), pytest.raises(InputError, match="Another recorder"):
        record()


def test_a_full_disk_is_waited_out(record, tmp_path, monkeypatch):
    record()
    sync, calls = os.fsync, itertools.count()

    def full(handle):
        if next(calls) == 0:
            raise OSError(errno.ENOSPC, "full")
        sync(handle)

    monkeypatch.setattr(os, "fsync", full)
    assert record((300, {"n": 3}), readings=2) == [300, 60]
    assert ("n", "13 15:05", 3) in history(tmp_path / "out")


def test_a_kill_at_any_step_loses_at_most_the_snapshot_in_hand(record, feed, tmp_path, monkeypatch):
    """Before every step that changes the folder, it is copied as a kill would leave it."""
    record()
    out, copies = tmp_path / "out", []

    def copied_first(step):
        def run(*args, **kwargs):
            copies.append((shutil.copytree(out, tmp_path / str(len(copies))), feed.bikes["n"]))
            return step(*args, **kwargs)

        return run

    with monkeypatch.context() as patch:
        for name in ("replace", "unlink"):
            patch.setattr(Path, name, copied_first(getattr(Path, name)))
        record(*TWO_DAYS)
    assert len(copies) > 10
    for folder, in_hand in copies:
        before = history(folder)
        assert {*range(2, in_hand)} <= {bikes for station, _, bikes in before if station == "n"}
        with claimed(folder) as restarted:
            restarted.pack()
        assert history(folder) == before
        assert not list(folder.glob(".unfinished*"))


def test_a_damaged_snapshot_is_named_and_later_set_aside(record, feed, tmp_path):
    record(TWO_DAYS[0])
    (tmp_path / "out/status-2025-06-13T120500Z.csv.gz").write_bytes(b"\x1f\x8b rot")
    read = read_readings(sources(tmp_path / "out", "status"), sources(tmp_path / "out", "stations")[0])
    assert any("120500Z.csv.gz is damaged" in note for note in read.notes)
    feed.updated += DAY
    record()
    assert [when for station, when, _ in history(tmp_path / "out") if station == "n"] == [
        "13 15:00",
        "14 15:05",
    ]


def test_the_command(feed, tmp_path, capsys):
    assert main(["record", feed.url, "--every", "0.01", "--count", "2", "--out", str(tmp_path)]) == 0
    said = capsys.readouterr()
    assert "Took 2 readings, and wrote 1 new snapshot" in said.out
    assert said.err.count("was last updated at 2025-06-13 15:00") == 1
    assert main(["record", feed.url, "--every", "0", "--out", str(tmp_path)]) == 2
