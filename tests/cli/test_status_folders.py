"""Folders and wildcards of snapshots, as a scraper leaves them."""

import gzip
import json
from pathlib import Path

import pytest

from cli.main import main
from cli.paths import with_status_repeated
from tests.city import rows_of
from tests.ingest.samples import STATIONS, plain, zipped


def snapshot(time, bikes):
    stations = [{"station_id": n, "num_bikes_available": own} for n, own in ((1, bikes), (2, 10 - bikes))]
    return json.dumps(
        {"last_updated": f"2025-06-02T{time}+02:00", "ttl": 9, "data": {"stations": stations}}
    ).encode()


OLD, NEW = snapshot("19:50", 1), snapshot("21:50", 9)


@pytest.fixture
def write(tmp_path, monkeypatch):
    def write(files):
        for name, content in files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_bytes(content)

    monkeypatch.chdir(tmp_path)
    write({"stations.csv": STATIONS.encode(), "plan.csv": b"id,bikes\n1,5\n2,5"})
    return write


def first_stop(*status):
    assert (
        main(
            ["dispatch", "--stations=stations.csv", "--allocation=plan.csv", "--out=out", "--status", *status]
        )
        == 0
    )
    stop = rows_of(Path("out/stops.csv").read_bytes())[0]
    return stop["station_id"], stop["bikes_now"]


@pytest.mark.parametrize(
    "bad",
    [
        b"",
        NEW[:70],
        b"<html>502</html>",
        gzip.compress(NEW, mtime=0)[:40],
        b'{"error": "slow down"}',
        b"Bad Gateway",
    ],
)
def test_a_bad_snapshot_is_skipped_and_named(write, capsys, bad):
    write({"s/1.json": OLD, "s/2.json": NEW, "s/3.json": bad})
    for status in ["s"], ["s/1.json", "s/2.json", "s/3.json"]:
        assert first_stop(*status) == ("1", "9") and "3.json" in capsys.readouterr().err
    assert (
        main(["dispatch", "--stations=stations.csv", "--allocation=plan.csv", "--out=o", "--status=s/3.json"])
        == 2
    )


def test_a_damaged_snapshot_in_a_zip(write, capsys):
    write({"s.zip": zipped({"1.json": NEW[:70], "2.json": NEW})})
    assert first_stop("s.zip") == ("1", "9") and "1.json was skipped" in capsys.readouterr().err


@pytest.mark.parametrize("status", [["s"], ["s/*"], ["s/1.json", "s/june"]])
def test_folders_within_folders(write, status):
    write({"s/1.json": OLD, "s/june/2/1.json": NEW, "s/.trash/1.json": snapshot("23:00", 2)})
    assert first_stop(*status) == ("1", "9")


def test_trips_after_the_status_stay_trips(write):
    trips, odd = plain("2025-06-02 07:00,2025-06-02 07:10,1,2"), "a,b,c,d\n1,2,3,4\n5,6,7,8"
    write(
        {
            "1.csv": b"dock,n\n1,5",
            "2.csv": b"dock,n\n1,6",
            "trips.csv": trips.encode(),
            "odd.csv": odd.encode(),
        }
    )
    write({"both.zip": zipped({"trips.csv": trips, "status.json": NEW})})
    for last in "trips.csv", "odd.csv", "both.zip", "missing.csv":
        words = ["--status", "1.csv", "2.csv", last, "--json"]
        assert with_status_repeated(words) == [*words[:2], "--status", *words[2:]]
