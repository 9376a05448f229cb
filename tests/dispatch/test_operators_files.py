"""`dockplan dispatch` on files as operators publish them."""

import json
from datetime import datetime

import numpy as np

from benchmarks.systems import paths
from dockplan.cli.main import main
from tests.city import rows_of
from tests.dispatch.plain_replay import replayed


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
    after, worked = replayed(rows, bikes, free, (59.92, 10.74), datetime(2022, 12, 1, 22), 360, 12)
    gap, left = (sum(abs(stock[key] - target[key]) for key in ids) for stock in (bikes, after))
    assert left <= 0.05 * gap and max(worked.values()) < 1.3 * min(worked.values())
