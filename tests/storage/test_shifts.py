import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from core.errors import InputError
from core.shift import summary
from core.shift.shift import NotKept, Over
from core.shift.views import for_driver
from core.storage.kept.store import Store
from core.storage.shifts.store import Shifts
from tests.shift.town import EIGHT, MIDNIGHT, Town


def file_of(town):
    return town.folder / "shifts" / "planner" / f"{town.shift.id}.sqlite"


def test_another_process_sees_the_same_and_its_changes_come_back(tmp_path):
    town = Town(tmp_path)
    town.tick(after=600, pick_up=7, drop_off=0, broken=1)
    town.read([0, 13, 9, 10])
    view, other = town.view(), town.store().find(town.shift.id)
    assert for_driver(other, 0) == view
    other.plan_all()
    assert town.view() == view
    other.tick(0, {"tick": "x", "stop": view["stops"][0]["id"], "outcome": "done", "drop_off": 2})
    assert town.view()["load"] == 5
    assert file_of(town).stat().st_mode & 0o777 == 0o600 or os.name == "nt"


def test_a_full_disk_gives_an_error_and_no_tick(tmp_path):
    town = Town(tmp_path)
    database = town.shift._log._database
    database.execute("PRAGMA max_page_count = 1")  # SQLite keeps the pages that it has
    with pytest.raises(NotKept, match="disk is full"):
        for _ in range(500):
            tick = {"stop": town.state.trucks[0].stops[0].id(0), "outcome": "skipped"}
            town.shift.tick(0, tick | {"tick": os.urandom(90).hex(), "reason": os.urandom(140).hex()})
            town.shift.undo(0, {"tick": town.state.visits[-1].tick.tick})
    assert for_driver(town.store().find(town.shift.id), 0) == for_driver(town.shift, 0)
    database.execute("PRAGMA max_page_count = 100000")
    town.tick(pick_up=3, drop_off=0)
    assert town.view()["load"] == 3


def test_version_1_still_opens(tmp_path):
    """It holds every kind of event."""
    shutil.copytree(Path(__file__).with_name("shifts_version_1"), tmp_path / "shifts")
    shifts = Shifts(Store(tmp_path / "kept"), lambda: MIDNIGHT + EIGHT + 1500)
    day, night = shifts.find("0000000a"), shifts.find("0000000b")
    day.plan_all()
    with day.looking() as state:
        moves, skipped = summary.tables(state).values()
        assert moves[["truck", "name", "pick_up", "broken"]].to_numpy().tolist() == [["North", "B", 7, 1]]
        assert skipped["reason"].tolist() == ["Road works"] and state.off_limits == [3]
        assert [(t.terms.name, t.load, t.works) for t in state.trucks] == [
            ("North", 6, True),
            ("Spare", 0, False),
        ]
        assert state.trucks[0].terms.breaks == ((600, 630),) and state.trucks[0].token == "0000000a-new"
    assert for_driver(day, 0)["stops"][0]["station_id"] == "C"
    assert not night.is_open and sorted(call.bikes for call in night.opening.round.routes[0]) == [
        -6,
        -4,
        4,
        6,
    ]


@pytest.mark.parametrize("fault", ["newer Dockplan", "damaged"])
def test_what_cannot_be_read_is_named_and_never_removed(tmp_path, fault):
    town = Town(tmp_path)
    town.shift.end()
    town.shift.close()
    if fault == "damaged":
        file_of(town).write_bytes(b"x" * 5000)
    else:
        with closing(sqlite3.connect(file_of(town))) as database:
            database.execute("PRAGMA user_version = 2")
    os.utime(file_of(town), (0, 0))
    shifts, before = town.store(), file_of(town).read_bytes()
    shifts.remove_expired()
    with pytest.raises(InputError, match=fault):
        shifts.find(town.shift.id)
    assert file_of(town).read_bytes() == before


def test_only_ended_shifts_expire(tmp_path):
    running, old, recent = towns = [Town(tmp_path) for _ in range(3)]
    for town in (old, recent):
        town.shift.end()
    for town in (running, old):
        os.utime(file_of(town), (0, 0))
    running.store().remove_expired()
    assert [file_of(town).exists() for town in towns] == [True, False, True]


def test_deleting_reaches_a_shift_that_another_process_runs(tmp_path):
    town = Town(tmp_path)
    town.store().delete("someone else")
    assert town.shifts.find(town.shift.id) is town.shift
    town.store().delete("planner")
    assert not list(tmp_path.rglob("*.sqlite*")) and town.shifts.find(town.shift.id) is None
    with pytest.raises(Over):
        town.tick()


def test_with_no_store_a_shift_runs_in_memory(data_folder):
    town = Town(None)
    town.tick(pick_up=3, drop_off=0)
    assert town.shifts.open_ids("planner") == [town.shift.id] and town.view()["load"] == 3
    town.shifts.delete("planner")
    assert town.shifts.open_ids() == [] and not data_folder.exists()
