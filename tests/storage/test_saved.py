import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from cli.main import main
from core.analysis.what_if.runs import run
from core.errors import InputError
from core.planning import Case
from core.settings import Settings
from core.settings.roster import RosterRow
from core.simulate.example import example
from core.storage.saved import SavedStudy, load, save
from tests.city import random_city

VERSION_1 = Path(__file__).with_name("version_1.dockplan")  # never regenerate: users hold files like it
VERSION_2 = VERSION_1.with_name("version_2.dockplan")  # nor this
VERSION_3 = VERSION_1.with_name("version_3.dockplan")  # nor this
CREW = (RosterRow("Natt", 18, (1320, 1800), ((120, 150), (240, 255)), (59.91, 10.75), "Øst"), RosterRow("2"))
PURCHASES = {
    "dock_plan": (("1", 14),),
    "locked": ("2",),
    "add_docks": 8,
    "truck_price": 9e4,
    "system_name": "Øst",
}


def edited(content, **changes):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            member = old.read(name)
            new.writestr(name, json.dumps(json.loads(member) | changes) if name == "study.json" else member)
    return buffer.getvalue()


def test_a_version_1_file_opens_whole():
    """Three rentals at Café and one return there, later, on each of two mornings; the fleet is 2."""
    study = load("old", VERSION_1.read_bytes())
    dataset = study.dataset
    assert dataset.stations.names.tolist() == ["Café", "=SUM(A1)"]
    assert (len(dataset.trips), dataset.status.bikes.tolist(), dataset.timezone) == (8, [1, 4], "Europe/Oslo")
    assert dataset.report.to_json()["rows"] == 9
    assert study.settings == Settings(kappa=30, fleet=2, min_bikes="none", window=(390, 660), whole_day=True)
    assert [(one.name, one.bikes, one.data) for one in study.runs] == [
        ("No limit", {"a": 3, "b": 0}, dataset.digest)
    ]
    assert Case(dataset, study.settings).plan("trip-order").bikes.tolist() == [2, 0]


def test_version_1_gains_what_it_lacked():
    warnings = [
        "12% of the trips in a.csv run between two listed stations. The busiest stations that the list lacks: “A”.",
        "85% of the trips in b.csv run between two listed stations. The busiest stations that the list lacks: “A”.",
        "The trips in a.csv start some 900 km from the stations in c.csv. Check that both are of the same system.",
    ]
    with zipfile.ZipFile(VERSION_1) as archive:
        report = json.loads(archive.read("study.json"))["report"] | {"warnings": warnings}
    dataset = load("old", edited(VERSION_1.read_bytes(), report=report)).dataset
    assert (dataset.report.warnings, dataset.report.serious) == (warnings, warnings[::2])
    assert (dataset.trips.bike.tolist(), dataset.status.flags.tolist()) == ([-1] * 8, [0, 0])


def test_a_version_2_file_opens_whole():
    """Bikes B2, none and A1 on each of two days. Station 2 is silent, 3 is not renting, and 4 is misplaced."""
    study = load("x", VERSION_2.read_bytes())
    for dataset in (study.dataset, load("x", save(study)).dataset):
        assert dataset.trips.bike.tolist() == [1, -1, 0] * 2
        assert (dataset.status.flags.tolist(), dataset.status.free_docks.tolist()) == (
            [0, 16, 2],
            [8, 13, -1],
        )
        assert dataset.status.ebikes.tolist() == dataset.status.disabled.tolist() == [-1] * 3
        assert ["Astray" in text for text in dataset.report.serious] == [True]
    assert study.settings == Settings(kappa=30, fleet=5, min_bikes="none", whole_day=True)
    assert [(one.name, one.data) for one in study.runs] == [("First", study.dataset.digest)]


def test_a_version_3_file_opens_whole():
    study = load("x", VERSION_3.read_bytes())
    for one in (study, load("x", save(study))):
        assert (one.dataset.stations.zone.tolist(), len(one.dataset.trips)) == (["Øst", "", "Vest"], 5)
        assert one.settings == Settings(
            fleet=30,
            whole_day=False,
            morning_stock="plan",
            stop_cost=4.5,
            min_stop_bikes=2,
            crew=CREW,
            **PURCHASES,
        )
        assert not one.unread
        status = one.dataset.status
        assert (status.bikes.tolist(), status.ebikes.tolist(), status.disabled.tolist()) == (
            [4, 2],
            [3, -1],
            [1, 0],
        )
        limits = one.dataset.stations.min_docks.tolist(), one.dataset.stations.max_docks.tolist()
        assert limits == ([4, -1, -1], [-1, -1, 30])


def test_older_data_keeps_the_digest_by_which_links_name_it():
    """As the release that wrote version 2 computes them."""
    assert [load("x", path.read_bytes()).dataset.digest for path in (VERSION_1, VERSION_2)] == [
        "fb5ee87a16772e68af95bc5bc5579e1a161494a54fb3c82e7488b64a8fd6b675",
        "c230e97b4296a1437c89e93badbfff7895392cfb2d82404831d71c75c99e14d3",
    ]


def test_saving_and_loading_restores_the_plan():
    case = Case(example(), Settings(kappa=20, closed=("3",), days="weekdays"))
    pinned = run(case, "first")
    study = load("x", save(SavedStudy(case.dataset, case.settings, [pinned])))
    again = Case(study.dataset, study.settings)
    assert study.dataset.simulated and study.settings == case.settings
    assert (again.plan().bikes == case.plan().bikes).all()
    assert study.runs == [replace(pinned, data=study.dataset.digest)]
    assert (study.dataset.status.time == case.dataset.status.time).all()


def test_a_newer_file_is_refused():
    with pytest.raises(InputError, match=r"new was saved by a newer Dockplan \(format 4"):
        load("new", edited(VERSION_1.read_bytes(), version=4))


def test_settings_from_a_later_dockplan_are_named_and_the_rest_is_used(tmp_path, capsys):
    settings = {"exact_fleet": True, "tides": {"high": 6}, "model": "oracle", "fleet": 2, "min_bikes": "none"}
    content = edited(VERSION_1.read_bytes(), settings=settings)
    assert load("x", content).settings == Settings(
        exact_fleet=True, fleet=2, min_bikes="none", whole_day=True
    )
    (path := tmp_path / "later.dockplan").write_bytes(content)
    assert main(["demand", str(path), "--out", str(tmp_path)]) == 0
    assert "does not know, perhaps from a newer one: “tides” and “model”" in capsys.readouterr().err


@pytest.mark.parametrize(
    "changes", [{"format": "other"}, {"settings": {"kappa": -1}}, {"runs": [{}]}, {"timezone": "Mars"}]
)
def test_wrong_content_is_refused(changes):
    with pytest.raises(InputError, match="x is damaged"):
        load("x", edited(VERSION_1.read_bytes(), **changes))


def test_a_trip_at_a_station_beyond_the_list_is_refused():
    dataset = random_city(0).dataset
    broken = replace(dataset, trips=replace(dataset.trips, origin=dataset.trips.origin + 9))
    with pytest.raises(InputError, match="damaged"):
        load("x", save(SavedStudy(broken, Settings())))


def test_damage_is_refused_or_harmless():
    content, random, refused = VERSION_1.read_bytes(), np.random.default_rng(0), 0
    whole = load("x", content).dataset.digest
    for _ in range(400):
        damaged = bytearray(content)
        damaged[random.integers(len(content))] ^= 1 << random.integers(8)
        try:
            assert load("x", bytes(damaged[: -1 if random.random() < 0.05 else None])).dataset.digest == whole
        except InputError:
            refused += 1
    assert refused > 300
