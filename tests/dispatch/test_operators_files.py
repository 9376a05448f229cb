"""`dockplan dispatch` on files as operators publish them."""

import json
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest

from benchmarks.systems import paths
from cli.main import main
from tests.city import rows_of
from tests.dispatch.plain_replay import Terms, replayed


def test_five_small_trucks_bring_oslo_to_a_plan_in_six_hours(shared, tmp_path):
    listing = paths("Oslo")[1]
    snapshot = listing.with_name("station_status_2022-12-01_early.json")
    docks, feed = (
        {one["station_id"]: one for one in json.loads(file.read_bytes())["data"]["stations"]}
        for file in (listing, snapshot)
    )
    ids = sorted(docks.keys() & feed.keys())
    drawn = np.random.default_rng(0).choice(
        np.repeat(ids, [docks[key]["capacity"] for key in ids]), 470, False
    )
    target = {key: int((drawn == key).sum()) for key in ids}
    (plan := tmp_path / "plan.csv").write_text(
        "station_id,bikes\n" + "".join(f"{k},{n}\n" for k, n in target.items())
    )
    options = [
        "--trucks",
        "5",
        "--vehicle-capacity",
        "12",
        "--shift",
        "22:00-04:00",
        "--depot",
        "59.92,10.74",
    ]
    files = ["--stations", listing, "--status", snapshot, "--allocation", plan, "--out", tmp_path]
    assert main(["dispatch", *options, *map(str, files)]) == 0
    bikes, free = ({key: feed[key][f"num_{what}_available"] for key in ids} for what in ("bikes", "docks"))
    rows = rows_of((tmp_path / "stops.csv").read_bytes())
    terms = {row["truck"]: Terms(12, (0, 360), depot=(59.92, 10.74)) for row in rows}
    after, worked = replayed(rows, bikes, free, datetime(2022, 12, 1, 22), terms)
    gap, left = (sum(abs(stock[key] - target[key]) for key in ids) for stock in (bikes, after))
    assert left <= 0.05 * gap and max(worked.values()) < 1.3 * min(worked.values())


SIX_ACROSS = [("1", 6), ("2", -6)]


@pytest.mark.parametrize(
    ("folder", "moves", "reasons", "said"),
    [
        ("velib-closed-station", [("1", 6), ("depot", -6)], {"2": "closed"}, "Birch Lane"),
        ("silent-station", [], {"1": "no bike to bring", "2": "not heard from for over a day"}, "unknown"),
        ("negative-bikes", SIX_ACROSS, {"2": "no bike to bring"}, "read as 0"),
        ("whole-system-not-renting", SIX_ACROSS, {}, "at rest"),
        ("dispatch-docks-from-status", SIX_ACROSS, {}, "counted from the status"),
    ],
)
def test_closed_silent_and_impossible_stations(folder, moves, reasons, said, tmp_path, capsys):
    place = Path(__file__).parents[1] / "ingest" / "faults" / folder
    files = {
        role: next(place.glob(f"{role}.*"), place / "velib.csv")
        for role in ("stations", "status", "allocation")
    }
    assert main(["dispatch", f"--out={tmp_path}", *(f"--{role}={file}" for role, file in files.items())]) == 0
    stops, off = (rows_of((tmp_path / name).read_bytes()) for name in ("stops.csv", "off_target.csv"))
    assert [(row["station_id"], int(row["pick_up"]) - int(row["drop_off"])) for row in stops] == moves
    assert {row["station_id"]: row["reason"] for row in off} == reasons and said in capsys.readouterr().err
    assert folder != "silent-station" or "1 Jun 2024 at 06:00" in (tmp_path / "sheets.html").read_text()
