"""The folder that holds everyone's kept work, with its expiry and quota."""

import hashlib
import math
import os
import re
import shutil
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from platformdirs import user_data_path

from core.errors import InputError

FOLDER, DAYS, MEGABYTES = "DOCKPLAN_DATA_DIR", "DOCKPLAN_KEEP_DAYS", "DOCKPLAN_KEEP_MB"
"""The environment's variables."""

WRITING = threading.Lock()
"""Held for every change to the store, so that two writers cannot both take the last of the quota."""


@dataclass(frozen=True)
class Store:
    root: Path
    days: float = 30  # without a visit, after which work is removed
    megabytes: float = 2000  # for all browsers together

    @classmethod
    def from_environment(cls) -> "Store | None":
        """None if nothing is to be kept."""
        home = Path(os.environ.get(FOLDER) or user_data_path("dockplan", appauthor=False)).expanduser()
        store = cls(home / "kept", _number(DAYS, cls.days), _number(MEGABYTES, cls.megabytes))
        return store if store.days and store.megabytes else None

    def folder(self, token: str) -> Path:
        """Named by a hash, so that neither a cookie can name a path nor a path give away a cookie."""
        return self.root / hashlib.sha256(token.encode()).hexdigest()[:32]

    def room_for(self, folder: Path) -> float:
        """The bytes that this folder may hold. Nobody's work is ever removed to make room for another's."""
        return self.megabytes * 10**6 - sum(size_of(other) for other in self._folders() if other != folder)

    def remove_expired(self) -> None:
        for folder in self._folders():
            with suppress(OSError):
                if folder.stat().st_mtime < time.time() - self.days * 24 * 3600:
                    shutil.rmtree(folder)

    def _folders(self) -> list[Path]:
        with suppress(OSError):
            return [path for path in self.root.iterdir() if re.fullmatch("[0-9a-f]{32}", path.name)]
        return []


def size_of(folder: Path) -> int:
    """In bytes; 0 if the folder cannot be read."""
    with suppress(OSError):
        return sum(file.stat().st_size for file in folder.iterdir())
    return 0


def _number(name: str, default: float) -> float:
    text = os.environ.get(name) or str(default)
    with suppress(ValueError):
        if 0 <= float(text) < math.inf:
            return float(text)
    raise InputError(f"{name} must be a number, 0 or more, not “{text}”.")
