"""Everyone's shifts: a folder for each owner, which also holds the status that its shifts have recorded."""

import hashlib
import re
import shutil
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from weakref import WeakValueDictionary

from core.errors import InputError
from core.shift.changes import ID_DIGITS
from core.shift.shift import Shift
from core.shift.start import Start
from core.storage.kept.store import Store
from core.storage.shifts.log import SqliteLog, has_ended

COMMAND_LINE = "command-line"
"""The owner of shifts that no browser has started. A browser's goes by the name of its kept work's folder."""

MOST_OPEN = 50
_SUFFIX, _RECORDING = ".sqlite", "recording-"


class Shifts:
    """A process has one, so that its threads share each `Shift`. Without a `store`, all stay in memory."""

    def __init__(self, store: Store | None, real_time: Callable[[], float] = time.time) -> None:
        self.store, self._real_time = store, real_time
        self.root = store.root.with_name("shifts") if store else None
        self._lock = threading.RLock()
        self._loaded: WeakValueDictionary[str, Shift] = WeakValueDictionary()
        self._paths: dict[str, Path] = {}  # of those loaded from disk
        self._in_memory: dict[str, tuple[str, Shift]] = {}  # by id, with the owner
        self._ended: set[Path] = set()

    def start(self, start: Start, owner: str, keep: bool = True) -> Shift:
        """With every truck's first stops. If it is not to be kept, it ends with this process."""
        path = self.root / owner / f"{start.id}{_SUFFIX}" if self.root and keep else None
        self._check_room(path is not None)
        with self._lock:
            shift = self._loaded[start.id] = Shift(start.id, SqliteLog.create(start, path), self._real_time)
            if path:
                self._paths[start.id] = path
            else:
                self._in_memory[start.id] = owner, shift
        shift.plan_all()
        return shift

    def find(self, key: str) -> Shift | None:
        """By its id, open or ended. Raises `InputError` if its file cannot be read."""
        if not re.fullmatch(f"[0-9a-f]{{{ID_DIGITS}}}", key):
            return None
        with self._lock:
            if shift := self._loaded.get(key):
                if key not in self._paths or self._paths[key].exists():
                    return shift
                self._forget(key)  # another process has deleted it
            for path in self._files(name=key):
                shift = self._loaded[key] = Shift(key, SqliteLog.open(path), self._real_time)
                self._paths[key] = path
                return shift
        return None

    def of_link(self, token: str) -> Shift | None:
        """The one that a link claims to be of. Whether it is right is for the shift to say."""
        return self.find(token[:ID_DIGITS])

    def running(self, token: str) -> Shift | None:
        """The same if it is open. A phone that goes on asking never makes an ended shift be read again."""
        if any(path.stem == token[:ID_DIGITS] for path in list(self._ended)):
            return None
        shift = self.of_link(token)
        return shift if shift and shift.is_open else None

    def is_on_disk(self, shift: Shift) -> bool:
        return shift.id in self._paths

    def owner_in_memory(self, shift: Shift) -> str | None:
        entry = self._in_memory.get(shift.id)
        return entry and entry[0]

    def open_ids(self, owner: str = "*", on_disk: bool = True) -> list[str]:
        """Those that have not ended. One that cannot be read counts, so that `find` can say why."""
        found = [
            key for key, (own, shift) in [*self._in_memory.items()] if owner in ("*", own) and shift.is_open
        ]
        for path in self._files(owner) if on_disk else ():
            with suppress(InputError):
                shift = self._loaded.get(path.stem)
                if path not in self._ended and (not shift.is_open if shift else has_ended(path)):
                    self._ended.add(path)
            found += [path.stem] * (path not in self._ended)
        return found

    def ended(self, owner: str) -> dict[str, float]:
        """The owner's ended shifts on disk, the latest first, with when each was last written."""
        self.open_ids(owner)
        times = {path.stem: _written(path) for path in self._files(owner) if path in self._ended}
        return dict(sorted(times.items(), key=lambda item: -item[1]))

    def recording(self, shift: Shift) -> Path | None:
        """Where its readings are added to its owner's history of that feed. None if nothing is recorded."""
        if not shift.feed or not (path := self._paths.get(shift.id)):
            return None
        return path.with_name(_RECORDING + hashlib.sha256(shift.feed.address.encode()).hexdigest()[:8])

    def recordings(self, owner: str) -> list[Path]:
        """The latest first."""
        found = self.root.glob(f"{owner}/{_RECORDING}*") if self.root else ()
        return sorted(found, key=_written, reverse=True)

    def delete(self, owner: str) -> None:
        """Its shifts, running or not, and its recordings. May raise `OSError`."""
        with self._lock:
            in_memory = [key for key, (own, _) in self._in_memory.items() if own == owner]
            for key in [*in_memory, *(path.stem for path in self._files(owner))]:
                self._forget(key)
            if self.root and (self.root / owner).exists():
                shutil.rmtree(self.root / owner)

    def remove_expired(self) -> None:
        """Ended shifts, and browsers' recordings that no shift has added to. Never what could not be read."""
        self._in_memory = {key: entry for key, entry in [*self._in_memory.items()] if entry[1].is_open}
        if not self.store or not self.root:
            return
        self.open_ids()
        oldest = time.time() - self.store.days * 24 * 3600

        def is_expired(path: Path) -> bool:
            visited = self.store.root / path.parent.name if self.store else path
            return max(_written(path), _written(visited)) < oldest

        for path in filter(is_expired, list(self._ended)):
            with self._lock, suppress(OSError):
                self._forget(path.stem)
                for file in path.parent.glob(f"{path.name}*"):
                    file.unlink()
                self._ended.discard(path)
        for folder in filter(is_expired, self.recordings("*")):
            if folder.parent.name != COMMAND_LINE:
                shutil.rmtree(folder, ignore_errors=True)

    def _files(self, owner: str = "*", name: str = "*") -> list[Path]:
        with suppress(OSError):  # as when a folder is being deleted
            return sorted(self.root.glob(f"{owner}/{name}{_SUFFIX}") if self.root else (), key=_written)
        return []

    def _forget(self, key: str) -> None:
        if shift := self._loaded.pop(key, None):
            shift.close()
        self._in_memory.pop(key, None)
        self._paths.pop(key, None)

    def _check_room(self, on_disk: bool) -> None:
        """A shift that runs is never stopped for the quota, so only a new one is refused."""
        self.remove_expired()
        if len(self.open_ids()) >= MOST_OPEN:
            raise InputError(f"{MOST_OPEN} shifts are running here already. End one first.")
        if on_disk and self.store and self.root:
            used = 0
            for path in self.root.rglob("*"):
                with suppress(OSError):
                    used += path.stat().st_size
            if used >= self.store.room_for(self.root):
                raise InputError(
                    f"The {self.store.megabytes:,g} MB allowed for kept work and shifts are used up. Delete some, "
                    "or ask whoever runs Dockplan for more."
                )


def _written(path: Path) -> float:
    """In seconds since 1970; 0 if it is gone."""
    with suppress(OSError):
        return path.stat().st_mtime
    return 0.0
