import errno
import json
import os
import shutil
import time
from dataclasses import replace
from pathlib import Path

import pytest

from core.analysis.what_if.pinned import FIGURES, PinnedRun
from core.errors import InputError
from core.ingest import Source, read_dataset
from core.settings import Settings
from core.simulate.example import defaults_for, example
from core.storage.kept import work as kept
from core.storage.kept.folder import KeptFolder
from core.storage.kept.store import Store, size_of
from core.storage.kept.work import BrowserWork
from core.storage.saved import load
from tests.files import write_city
from tests.storage.test_saved import CREW, VERSION_3, edited

VERSION_1, VERSION_2 = (Path(__file__).with_name(f"kept_version_{number}") for number in (1, 2))
STOCK = Source("stock.csv", b"station_id,bikes_available\nn,3\ns,5\n")


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "kept")


@pytest.fixture
def city(tmp_path):
    def city(riders=4):
        trips, stations = map(Source.from_path, write_city(tmp_path, riders))
        return read_dataset([trips], stations)

    return city


def opened(store, token="ada"):
    return BrowserWork(KeptFolder(store, token), defaults_for)


def change(work, **settings):
    work.settings = replace(work.settings, **settings)
    work.keep()
    work.wait()


def filled(store, dataset, token="ada"):
    """Data loaded at κ = 20; then a run pinned, a file added and κ moved to 30."""
    work = opened(store, token)
    work.use(dataset, Settings(kappa=20))
    work.wait()
    work.runs.append(
        PinnedRun("First try", work.settings, dict.fromkeys(FIGURES, 1.5), {"n": 4}, dataset.digest)
    )
    work.files["stock"] = STOCK
    change(work, kappa=30)
    return work


def summary(work):
    trips = "example" if work.dataset is example() else len(work.dataset.trips)
    return trips, work.settings.kappa, [run.name for run in work.runs], list(work.files)


WHOLE = (40, 30, ["First try"], ["stock"])


def test_a_roster_and_zones_are_kept(store):
    change(filled(store, load("x", VERSION_3.read_bytes()).dataset), crew=CREW)
    work = opened(store)
    assert (work.settings.crew, work.dataset.stations.zone.tolist()) == (CREW, ["Øst", "", "Vest"])


def test_everything_comes_back_for_that_browser_alone(store, city):
    before, after = filled(store, city()), opened(store)
    assert (after.dataset.digest, after.runs, after.files) == (
        before.dataset.digest,
        before.runs,
        before.files,
    )
    assert (summary(after), after.damage) == (WHOLE, "")
    stranger = opened(store, "../bob")
    change(stranger)
    assert stranger.dataset is example()
    assert list(store.root.iterdir()) == [before.folder.path]  # a mere visit writes nothing


@pytest.mark.parametrize(("folder", "crew"), [(VERSION_1, ()), (VERSION_2, CREW)], ids=["1", "2"])
def test_every_version_opens(store, folder, crew):
    shutil.copytree(folder, store.folder("ada"))
    work = opened(store)
    assert work.settings.crew == crew
    assert (summary(work), work.damage, work.files["stock"]) == (WHOLE, "", STOCK)
    assert work.runs[0].data == work.dataset.digest


def rewritten(store, **changes):
    """The index with more in it, as a later Dockplan might leave it."""
    path = store.folder("ada") / "work.json"
    index = json.loads(path.read_text())
    for key, value in changes.items():
        index[key] = index[key] | value if isinstance(value, dict) else value
    path.write_text(json.dumps(index))
    return index


def on_disk(store):
    return {file.name: file.read_bytes() for file in store.folder("ada").iterdir()}


@pytest.mark.parametrize("part", ["index", "data"])
def test_a_newer_version_is_left_alone(store, part):
    (data,) = shutil.copytree(VERSION_1, store.folder("ada")).glob("data-*")
    if part == "index":
        rewritten(store, version=99)
    else:
        data.write_bytes(edited(data.read_bytes(), version=99))
    before, work = on_disk(store), opened(store)
    change(work, kappa=5)
    assert "newer Dockplan" in work.damage
    assert on_disk(store) == before


def test_settings_from_a_later_dockplan_are_named_and_outlast_every_write(store, city):
    later = {"tides": [{"high": "06:00"}], "model": "oracle", "scenarios": 10**9}
    (data,) = filled(store, city()).folder.path.glob("data-*")
    data.write_bytes(edited(data.read_bytes(), settings=later))
    (run,) = rewritten(store)["runs"]
    runs = [run | {"settings": run["settings"] | {"wind": 3}, "colour": "red"}, {"name": "Of a new kind"}]
    before = rewritten(store, settings=later, runs=runs, shifts=["shift-1"])
    (store.folder("ada") / "shift-1").write_bytes(b"stops")

    work = opened(store)
    assert summary(work) == WHOLE
    assert all(f"“{name}”" in work.damage for name in (*later, "wind"))
    change(work, kappa=31)
    assert rewritten(store) == before | {"settings": before["settings"] | {"kappa": 31}}
    assert {data.name, "shift-1"} < on_disk(store).keys()

    change(work, model="ev")  # the planner's own choice takes the unknown one's place
    work.use(city(riders=9))
    work.wait()
    assert rewritten(store)["settings"].items() >= {"tides": later["tides"], "model": "ev"}.items()
    assert data.name not in on_disk(store)


def test_a_new_setting_does_not_write_the_data_again(store, city):
    filled(store, city())
    (data,) = store.folder("ada").glob("data-*")
    change(opened(store), kappa=31)
    assert list(store.folder("ada").glob("data-*")) == [data]
    assert opened(store).settings.kappa == 31


@pytest.mark.parametrize(
    ("file", "left", "lost"),
    [
        ("work.json", (40, 20, [], []), "latest settings and pinned runs"),
        ("data-*", ("example", 46, ["First try"], ["stock"]), "your data"),
        ("file-*", (40, 30, ["First try"], []), "copy of stock.csv"),
    ],
)
def test_a_damaged_file_costs_only_what_was_in_it_and_is_never_removed(store, city, file, left, lost):
    (path,) = filled(store, city()).folder.path.glob(file)
    path.write_bytes(path.read_bytes()[:25])
    before, work = on_disk(store), opened(store)
    assert summary(work) == left
    assert lost in work.damage
    work.files["stock"] = STOCK
    for kappa in (5, 6):
        change(work, kappa=kappa)
    assert set(before.values()) < set(on_disk(store).values())
    assert (summary(opened(store)), opened(store).damage) == (summary(work), "")


def test_a_kill_at_any_step_leaves_the_old_work_or_the_new(store, city, tmp_path, monkeypatch):
    work, copies = filled(store, city()), []

    def copied_first(step):
        def run(*args, **kwargs):
            copies.append(shutil.copytree(store.root, tmp_path / str(len(copies))))
            return step(*args, **kwargs)

        return run

    with monkeypatch.context() as patch:
        for name in ("replace", "unlink"):
            patch.setattr(Path, name, copied_first(getattr(Path, name)))
        work.use(city(riders=9), Settings(kappa=99))
        work.wait()
    found = [opened(Store(copy)) for copy in copies]
    assert {(*summary(work)[:2], work.damage) for work in found} == {(40, 30, ""), (80, 99, "")}


def test_a_disk_that_refuses_loses_nothing_and_is_tried_again(store, city, monkeypatch):
    def refuse(handle):
        raise OSError(errno.ENOSPC, "no")

    work = filled(store, city())
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", refuse)
        work.use(city(riders=9))
        work.wait()
    assert os.strerror(errno.ENOSPC).lower() in work.trouble
    assert (summary(work)[0], summary(opened(store))) == (80, WHOLE)
    monkeypatch.setattr(kept, "RETRY_SECONDS", -1)
    change(work)
    assert (work.trouble, summary(opened(store))[0]) == ("", 80)


def test_the_quota_refuses_new_work_and_removes_nobodys(store, city):
    tight = replace(store, megabytes=1.5 * size_of(filled(store, city()).folder.path) / 10**6)
    assert "does not fit" in filled(tight, city(), "bob").trouble
    assert summary(opened(tight)) == WHOLE
    assert not filled(tight, city(riders=5)).trouble  # her own older data makes room


def test_work_expires_unless_it_is_visited(store, city):
    folders = {name: filled(store, city(), name).folder for name in ("recent", "old", "visited")}
    (store.root / "not ours").mkdir()
    for folder in store.root.iterdir():
        days = 29 if folder == folders["recent"].path else 31
        os.utime(folder, (time.time() - days * 86_400,) * 2)
    folders["visited"].touch()
    store.remove_expired()
    assert [name for name, folder in folders.items() if not folder.path.exists()] == ["old"]
    assert (store.root / "not ours").exists()


def test_another_citys_data_does_not_inherit_the_fleet(city):
    work, other = BrowserWork(None, defaults_for), replace(example(), simulated=False)
    work.use(city(), Settings(fleet=9, kappa=20))
    work.use(city(riders=5))
    assert work.settings.fleet == 9
    work.use(other)
    assert (work.settings.fleet, work.settings.kappa) == (None, 20)


def test_the_environment_sets_the_store(data_folder, monkeypatch):
    monkeypatch.setenv("DOCKPLAN_KEEP_MB", "5")
    assert Store.from_environment() == Store(data_folder / "kept", 30, 5)
    monkeypatch.setenv("DOCKPLAN_KEEP_DAYS", "0")
    assert Store.from_environment() is None
    monkeypatch.setenv("DOCKPLAN_KEEP_DAYS", "a week")
    with pytest.raises(InputError, match="DOCKPLAN_KEEP_DAYS"):
        Store.from_environment()
