"""One browser's folder. The index names the other files and is written last, so a kill leaves old or new work."""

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
from core.settings.text import from_json, to_json
from core.simulate.example import example
from core.storage import saved
from core.storage.kept.store import Store
from core.system import Dataset

FORMAT, VERSION, INDEX = "dockplan-kept", 1, "work.json"
_DAMAGE = (FileNotFoundError, *saved.BAD_CONTENT)


class NoRoom(Exception):
    """The quota is used up."""


class NewerFormat(Exception):
    """A later Dockplan wrote this folder, so it is neither read nor overwritten."""


@dataclass(frozen=True)
class KeptContents:
    dataset: Dataset
    settings: Settings
    runs: tuple[PinnedRun, ...] = ()
    files: Mapping[str, Source] = field(default_factory=dict)  # uploads that belong to one page, by purpose


class KeptFolder:
    def __init__(self, store: Store, token: str) -> None:
        self.store, self.path = store, store.folder(token)
        self._data: tuple[Dataset, str] | None = None  # on disk, and under which name

    def read(self, blank: KeptContents) -> tuple[KeptContents, list[str]]:
        """All that can be read, with `blank` for the rest, and what was damaged. May raise `OSError`."""
        lost: list[str] = []
        copies = sorted(self.path.glob(f"*{saved.SUFFIX}"), key=lambda file: file.stat().st_mtime)
        if not (self.path / INDEX).exists() and not copies:
            return blank, lost
        try:
            index = json.loads((self.path / INDEX).read_bytes())
            if index["format"] == FORMAT and index["version"] > VERSION:
                raise NewerFormat
            study = self._study(index["data"], lost) or blank
            runs = tuple(saved.run_from_json(run, study.dataset) for run in index["runs"])
            settings = study.settings if "data" in lost else from_json(index["settings"])
            return KeptContents(study.dataset, settings, runs, self._files(index["files"], lost)), lost
        except _DAMAGE:  # the data's own file has the settings and runs of the day it was loaded
            lost = ["latest settings and pinned runs"]
            study = self._study(copies[-1].name if copies else None, lost) or blank
            return KeptContents(study.dataset, study.settings, tuple(study.runs)), lost

    def write(self, contents: KeptContents) -> None:
        """Only what is not there yet: a slider's move rewrites the index alone."""
        data, new = self._data_file(contents)
        files = {}
        for purpose, source in contents.files.items():
            with source.open() as file:
                content = file.read()
            files[purpose] = {"name": source.name, "file": _name_of(content)}
            new[_name_of(content)] = content
        wanted = {INDEX, *new, *filter(None, [data])}
        new = {name: content for name, content in new.items() if not (self.path / name).exists()}
        index = {
            "format": FORMAT,
            "version": VERSION,
            "data": data,
            "settings": to_json(contents.settings),
            "runs": [saved.run_to_json(run, contents.dataset) for run in contents.runs],
            "files": files,
        }
        new[INDEX] = json.dumps(index, indent=1).encode()
        staying = sum((self.path / name).stat().st_size for name in wanted - new.keys())
        if staying + sum(map(len, new.values())) > self.store.room_for(self.path):
            raise NoRoom
        self.store.root.mkdir(0o700, parents=True, exist_ok=True)
        self.path.mkdir(0o700, exist_ok=True)
        for name, content in new.items():
            with disk.replacing(self.path / name, 0o600) as file:
                file.write(content)
            if name == data:
                self._data = contents.dataset, name
        if data is None:
            self._data = None
        for path in self.path.iterdir():
            if path.name not in wanted:
                path.unlink(missing_ok=True)

    def touch(self) -> None:
        """A visit puts off the expiry."""
        with suppress(OSError):
            os.utime(self.path)

    def clear(self) -> None:
        self._data = None
        with suppress(FileNotFoundError, NotADirectoryError):
            shutil.rmtree(self.path)

    def _data_file(self, contents: KeptContents) -> tuple[str | None, dict[str, bytes]]:
        """Its name, and its content if that has yet to be written. The example needs none."""
        if contents.dataset is example():
            return None, {}
        if self._data and self._data[0] is contents.dataset and (self.path / self._data[1]).exists():
            return self._data[1], {}
        name = f"data-{secrets.token_hex(4)}{saved.SUFFIX}"
        return name, {name: saved.save(saved.SavedStudy(contents.dataset, contents.settings, contents.runs))}

    def _study(self, name: str | None, lost: list[str]) -> saved.SavedStudy | None:
        if name is not None:
            try:
                study = saved.load(name, self._content(name))
            except (FileNotFoundError, InputError):
                lost.append("data")
            else:
                self._data = study.dataset, name
                return study
        return None

    def _files(self, listed: dict[str, Any], lost: list[str]) -> dict[str, Source]:
        files = {}
        for purpose, entry in listed.items():
            with suppress(FileNotFoundError):
                if _name_of(content := self._content(entry["file"])) == entry["file"]:
                    files[purpose] = Source(str(entry["name"]), content)
            if purpose not in files:
                lost.append(f"copy of {entry['name']}")
        return files

    def _content(self, name: str) -> bytes:
        return (self.path / Path(name).name).read_bytes()


def _name_of(content: bytes) -> str:
    return f"file-{hashlib.sha256(content).hexdigest()[:16]}"
