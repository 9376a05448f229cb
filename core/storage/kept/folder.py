"""One browser's folder. The index names the other files and is written last, so a kill leaves old or new work.

A file is removed or replaced only if it was read or written here, so what a later Dockplan added outlasts a rollback.
"""

import hashlib
import json
import os
import secrets
import shutil
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from core import disk
from core.analysis.what_if.pinned import PinnedRun
from core.errors import InputError
from core.ingest import Source
from core.settings import Settings
from core.simulate.example import example
from core.storage import saved
from core.storage.kept.store import Store, size_of
from core.storage.stored_settings import StoredSettings
from core.system import Dataset
from core.words import count

FORMAT, VERSION, INDEX = "dockplan-kept", 2, "work.json"
_DAMAGE = (FileNotFoundError, *saved.BAD_CONTENT)


class NoRoom(Exception):
    """The quota is used up."""


@dataclass(frozen=True)
class KeptContents:
    dataset: Dataset
    settings: Settings
    runs: tuple[PinnedRun, ...] = ()
    files: Mapping[str, Source] = field(default_factory=dict)  # uploads that belong to one page, by purpose


@dataclass
class Gaps:
    """What could not be opened."""

    damaged: list[str] = field(default_factory=list)  # each fits “your …”
    settings: dict[str, Any] = field(default_factory=dict)  # that this Dockplan does not know


@dataclass
class _OnDisk:
    """What was read from the folder, or has since been written to it."""

    names: set[str] = field(default_factory=set)  # of files
    data: tuple[Dataset, str] | None = None  # and its file's name
    index: dict[str, Any] = field(default_factory=dict)
    settings: StoredSettings = field(default_factory=StoredSettings)
    # Each run, with its entry as it stood in the index.
    runs: list[tuple[PinnedRun, dict[str, Any]]] = field(default_factory=list)
    unread_runs: list[Any] = field(default_factory=list)


class KeptFolder:
    def __init__(self, store: Store, token: str) -> None:
        self.store, self.path = store, store.folder(token)
        self._known = _OnDisk()

    def read(self, blank: KeptContents) -> tuple[KeptContents, Gaps]:
        """All that can be read, with `blank` for the rest. May raise `OSError` or `NewerFormat`."""
        copies = sorted(self.path.glob(f"*{saved.SUFFIX}"), key=lambda file: file.stat().st_mtime)
        if not (self.path / INDEX).exists() and not copies:
            return blank, Gaps()
        try:
            return self._read_by_index(blank)
        except saved.NewerFormat:
            raise
        except _DAMAGE:  # the data's own file has the settings and runs of the day it was loaded
            self._known, gaps = _OnDisk(), Gaps(["latest settings and pinned runs"])
            study = self._study(copies[-1].name if copies else None, gaps) or blank
            return KeptContents(study.dataset, study.settings, tuple(study.runs)), gaps

    def write(self, contents: KeptContents) -> None:
        """Only what is not there yet: a slider's move rewrites the index alone."""
        known = self._known
        data, new = self._data_file(contents)
        known.data = (contents.dataset, data) if data else None
        files = {}
        for purpose, source in contents.files.items():
            with source.open() as file:
                content = file.read()
            files[purpose] = {"name": source.name, "file": _name_of(content)}
            new[_name_of(content)] = content
        settings = known.settings.changed_to(contents.settings)
        index = known.index | {
            "format": FORMAT,
            "version": VERSION,
            "data": data,
            "settings": settings.to_json(),
            "runs": [
                *(self._run_to_json(run, contents.dataset) for run in contents.runs),
                *known.unread_runs,
            ],
            "files": files,
        }
        new[INDEX] = json.dumps(index, indent=1).encode()
        self._put(new, outdated=known.names - {data, *new})
        known.settings = settings

    def touch(self) -> None:
        """A visit puts off the expiry."""
        with suppress(OSError):
            os.utime(self.path)

    def clear(self) -> None:
        self._known = _OnDisk()
        with suppress(FileNotFoundError, NotADirectoryError):
            shutil.rmtree(self.path)

    def _read_by_index(self, blank: KeptContents) -> tuple[KeptContents, Gaps]:
        known, gaps = self._known, Gaps()
        index = known.index = json.loads(self._content(INDEX))
        if index["format"] == FORMAT and index["version"] > VERSION:
            raise saved.NewerFormat
        dataset = (self._study(index["data"], gaps) or blank).dataset
        known.settings = (
            StoredSettings(blank.settings) if gaps.damaged else StoredSettings.read(index["settings"])
        )
        gaps.settings.update(known.settings.unread)
        for entry in index["runs"]:
            try:
                known.runs.append((saved.run_from_json(entry, dataset, gaps.settings), entry))
            except saved.BAD_CONTENT:
                known.unread_runs.append(entry)
        files = self._files(index["files"], gaps)
        if not gaps.damaged:
            known.names.add(INDEX)
        if known.unread_runs:
            gaps.damaged.append(count(len(known.unread_runs), "pinned run"))
        return KeptContents(
            dataset, known.settings.settings, tuple(run for run, _ in known.runs), files
        ), gaps

    def _study(self, name: str | None, gaps: Gaps) -> saved.SavedStudy | None:
        if name is None:
            return None
        try:
            study = saved.load_as_it_is(name, self._content(name))
        except saved.NewerFormat:
            raise
        except (FileNotFoundError, InputError):
            gaps.damaged.append("data")
            return None
        self._known.data = study.dataset, Path(name).name
        self._known.names.add(Path(name).name)
        return study

    def _files(self, listed: dict[str, Any], gaps: Gaps) -> dict[str, Source]:
        files = {}
        for purpose, entry in listed.items():
            with suppress(FileNotFoundError):
                if _name_of(content := self._content(entry["file"])) == entry["file"]:
                    files[purpose] = Source(str(entry["name"]), content)
                    self._known.names.add(entry["file"])
            if purpose not in files:
                gaps.damaged.append(f"copy of {entry['name']}")
        return files

    def _data_file(self, contents: KeptContents) -> tuple[str | None, dict[str, bytes]]:
        """Its name, and its content if that has yet to be written. The example needs none."""
        if contents.dataset is example():
            return None, {}
        if (data := self._known.data) and data[0] is contents.dataset and (self.path / data[1]).exists():
            return data[1], {}
        name = f"data-{secrets.token_hex(4)}{saved.SUFFIX}"
        return name, {name: saved.save(saved.SavedStudy(contents.dataset, contents.settings, contents.runs))}

    def _run_to_json(self, run: PinnedRun, dataset: Dataset) -> dict[str, Any]:
        """A run that was read goes back as it came, with whatever was not understood."""
        ours = saved.run_to_json(run, dataset)
        entry = next((entry for read, entry in self._known.runs if read is run), ours)
        return entry | {"same_data": ours["same_data"]}

    def _put(self, files: dict[str, bytes], outdated: set[str]) -> None:
        """Write them in order, after a copy of any unread file that is in the way."""
        names, copies, new = self._known.names, {}, {}
        for name, content in files.items():
            old = self._content(name) if (self.path / name).exists() else None
            if old != content:
                new[name] = content
                if old is not None and name not in names:
                    copies[f"unread-{_name_of(old)}"] = old
        new = copies | new
        going = [self.path / name for name in (*outdated, *new)] + list(self.path.glob(disk.UNFINISHED))
        staying = size_of(self.path) - sum(path.stat().st_size for path in going if path.exists())
        if staying + sum(map(len, new.values())) > self.store.room_for(self.path):
            raise NoRoom
        self.store.root.mkdir(0o700, parents=True, exist_ok=True)
        self.path.mkdir(0o700, exist_ok=True)
        for name, content in new.items():
            with disk.replacing(self.path / name, 0o600) as file:
                file.write(content)
            names |= {name} - copies.keys()
        for path in going:
            if path.name not in new:
                path.unlink(missing_ok=True)
        self._known.names = set(files) | (names - outdated)

    def _content(self, name: str) -> bytes:
        return (self.path / Path(name).name).read_bytes()


def _name_of(content: bytes) -> str:
    return f"file-{hashlib.sha256(content).hexdigest()[:16]}"
