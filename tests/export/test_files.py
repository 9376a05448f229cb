import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from core.errors import InputError
from core.export.files import csv_bytes, json_bytes, write_files
from core.export.plans import plan_files
from core.ingest import Source, read_allocation, read_scenarios, read_stations
from tests.city import random_city, rows_of

NAMES = ["=SUM(A1)", "<b>x</b>", "[a](b)", 'Café, "Sør"']
IDS = ["-1", "@a", "007", "5379.10"]


@pytest.fixture
def case():
    case = random_city(1)
    listed = replace(case.dataset.stations, names=np.array(NAMES, object), ids=np.array(IDS, object))
    return replace(case, dataset=replace(case.dataset, stations=listed))


def test_formulas_are_disarmed_and_numbers_are_not():
    table = pd.DataFrame({"=a": ["=1+1", "+1", "-x", "@y", "\t=z", "plain"], "n": [-1, 2, 3, 4, 5, 6]})
    assert rows_of(csv_bytes(table))[0] == {"'=a": "'=1+1", "n": "-1"}
    assert [row["'=a"][0] for row in rows_of(csv_bytes(table))] == [*"'''''", "p"]


def test_accents_get_the_mark_that_excel_needs():
    assert csv_bytes(pd.DataFrame({"a": ["é"]})) == b"\xef\xbb\xbfa\r\n\xc3\xa9\r\n"
    assert csv_bytes(pd.DataFrame({"a": ["e"]})) == b"a\r\ne\r\n"


def test_json_has_no_nan():
    assert json.loads(json_bytes({"a": [float("nan")]})) == {"a": [None]}


def test_exports_load_back_unchanged(case):
    plan = case.plan()
    files = {name: Source(name, content) for name, content in plan_files(case, plan).items()}
    listed = read_stations(files["planned_stations.csv"])
    assert (listed.ids.tolist(), listed.names.tolist()) == (IDS, NAMES)
    assert (read_allocation(files["allocation.csv"], listed) == plan.bikes).all()
    assert (read_scenarios(files["scenarios.csv"], listed) == case.scenarios).all()


def test_geojson_is_longitude_first(case):
    feature = json.loads(plan_files(case, case.plan())["allocation.geojson"])["features"][1]
    assert feature["geometry"]["coordinates"] == [case.stations.lon[1], 0]
    assert (feature["properties"]["name"], feature["properties"]["bikes"]) == (NAMES[1], case.plan().bikes[1])


def test_a_failed_write_leaves_earlier_output_whole(tmp_path, monkeypatch):
    write_files(tmp_path, {"a": b"old", "b": b"old"})
    write = Path.write_bytes

    def full_disk(path, content):
        if path.name == "b":
            raise OSError(28, "full")
        write(path, content)

    monkeypatch.setattr(Path, "write_bytes", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write_files(tmp_path, {"a": b"new", "b": b"new"})
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"a": b"old", "b": b"old"}
