"""Files on a real desk: wildcards, older results, and a result that is open in Excel."""

import json
from pathlib import Path

import pytest

from cli.main import main
from core.errors import InputError
from core.export.files import write_files
from core.ingest.files.templates import TEMPLATES


@pytest.fixture
def desk(tmp_path):
    folder = tmp_path / "data [2024]"
    folder.mkdir()
    (folder / "stations.csv").write_text(TEMPLATES["stations"])
    (folder / "trips-05.csv").write_text(TEMPLATES["trips"])
    (folder / "trips-06.csv").write_text(TEMPLATES["trips"].replace("-05-", "-06-"))
    (folder / "~$trips-05.csv").write_bytes(b"\x00Excel's lock")
    return folder


def test_wildcards(desk, capsys):
    assert main(["inspect", str(desk / "*trips-??.csv"), "--stations", str(desk / "st*"), "--json"]) == 0
    assert [file["name"] for file in json.loads(capsys.readouterr().out)["files"]] == [
        "trips-05.csv",
        "trips-06.csv",
    ]


@pytest.mark.parametrize(
    ("trips", "stations", "cause"), [("*.zip", "st*", "No file matches"), ("tr*", "*.csv", "takes one file")]
)
def test_a_wildcard_that_matches_too_little_or_too_much(desk, capsys, trips, stations, cause):
    assert main(["inspect", str(desk / trips), "--stations", str(desk / stations)]) == 2
    assert cause in capsys.readouterr().err


def test_older_results_are_named_and_nothing_is_removed(desk, capsys):
    for name in ("report.html", "stops.csv", "allocation.csv", "notes.txt"):
        (desk / name).write_text("old")
    assert (
        main(["plan", str(desk / "trips*"), "--stations", str(desk / "stations.csv"), "--out", str(desk)])
        == 0
    )
    (warning,) = [line for line in capsys.readouterr().err.splitlines() if "before this run" in line]
    named = set(warning.partition(" holds ")[2].replace(",", "").split()) & {
        path.name for path in desk.iterdir()
    }
    assert named == {"report.html", "stops.csv"}
    assert {path.name for path in desk.iterdir() if path.read_bytes() == b"old"} == {*named, "notes.txt"}


def test_a_file_that_cannot_be_replaced_leaves_the_old_set_whole(tmp_path, monkeypatch):
    write_files(tmp_path, {"a": b"old", "c": b"old"})
    replace = Path.replace

    def as_on_windows(path, target):
        if tmp_path / "c" in (path, target):
            raise PermissionError(13, "in use by another process")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    with pytest.raises(InputError, match=r"Cannot replace .*c \(.*Excel.*as it was"):
        write_files(tmp_path, dict.fromkeys("abcd", b"new"))
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"a": b"old", "c": b"old"}
