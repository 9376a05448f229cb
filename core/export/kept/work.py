"""What a browser's tabs have in common. Changes go to disk in the background, so that no slider waits for it."""

import logging
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from dockplan.core import disk
from dockplan.core.analysis.what_if.runs import Run
from dockplan.core.example import example
from dockplan.core.export.kept.shelf import Contents, Newer, NoRoom, Shelf
from dockplan.core.export.kept.store import WRITING
from dockplan.core.ingest import Dataset, Source
from dockplan.core.planning.carry import carried_over
from dockplan.core.settings import Settings
from dockplan.core.words import listing

RETRY_SECONDS = 30.0
_NOT_KEPT = "You can go on, but a restart would lose your latest work. “Save this study” on the Data page makes a copy."


class Work:
    """Change `settings`, `runs` or `files`, then call `keep`. Without a shelf, nothing is written."""

    dataset: Dataset
    settings: Settings
    runs: list[Run]  # pinned
    files: dict[str, Source]

    def __init__(self, shelf: Shelf | None, defaults: Callable[[Dataset], Settings]) -> None:
        self.shelf, self._defaults = shelf, defaults
        self._blank = Contents(example(), defaults(example()))
        self.damage = ""  # found on opening
        self.trouble = ""  # with the last write
        self._lock = threading.RLock()
        self._writer: threading.Thread | None = None
        self._failed = 0.0
        self._start_from(self._read())

    def use(
        self, dataset: Dataset, settings: Settings | None = None, runs: Sequence[Run] | None = None
    ) -> None:
        """Switch to other data. Without `settings`, the planner's choices carry over where they still apply."""
        with self._lock:
            old = self.dataset
            if settings is None:
                settings = carried_over(self.settings, self._defaults(old), self._defaults(dataset), dataset)
                if not old.simulated and _is_another_city(old, dataset):
                    settings = replace(
                        settings, fleet=self._defaults(dataset).fleet, exact_fleet=False, depot=None
                    )
            if set(dataset.stations.ids) != set(old.stations.ids):
                self.files.clear()
            if runs is not None:
                self.runs[:] = runs
            self.dataset, self.settings, self.damage, self._failed = dataset, settings, "", 0.0
        self.keep()

    def now(self) -> Contents:
        with self._lock:
            return Contents(self.dataset, self.settings, tuple(self.runs), dict(self.files))

    def keep(self) -> None:
        with self._lock:
            is_due = not self.trouble or time.time() > self._failed + RETRY_SECONDS
            if self.shelf and is_due and self._writer is None and self.now() != self._written:
                self._writer = threading.Thread(target=self._write, daemon=False)  # Ctrl+C lets it finish
                self._writer.start()

    def wait(self, seconds: float | None = None) -> None:
        if writer := self._writer:
            writer.join(seconds)

    def move_to(self, shelf: Shelf | None) -> None:
        """Start keeping, or stop and remove what was kept."""
        with WRITING, self._lock:
            self._clear()
            self.shelf, self._written = shelf, self._blank
        self.keep()

    def delete(self) -> None:
        with WRITING, self._lock:
            self._clear()
            self._start_from(self._blank)

    def _start_from(self, contents: Contents) -> None:
        self.dataset, self.settings, self._written = contents.dataset, contents.settings, contents
        self.runs, self.files = list(contents.runs), dict(contents.files)

    def _read(self) -> Contents:
        try:
            contents, lost = self.shelf.read(self._blank) if self.shelf else (self._blank, [])
        except Newer:
            cause = "a newer Dockplan wrote it"
        except OSError as error:
            cause = disk.cause(error)
        else:
            if lost:
                self.damage = f"Part of your kept work was damaged, and is gone: your {listing(lost)}."
            return contents
        self.shelf = None
        self.damage = (
            f"Your kept work cannot be opened ({cause}). It is left as it is, and nothing new is kept."
        )
        return self._blank

    def _write(self) -> None:
        while True:
            with WRITING:
                contents, shelf = self.now(), self.shelf
                trouble = _written_to(shelf, contents) if shelf and contents != self._written else ""
                with self._lock:
                    self.trouble, self._failed = trouble, time.time()
                    if not trouble:
                        self._written = contents
                    if self.now() == contents or (trouble and self.dataset is contents.dataset):
                        self._writer = None
                        return

    def _clear(self) -> None:
        self.damage = self.trouble = ""
        try:
            if self.shelf:
                self.shelf.clear()
        except OSError as error:
            self.damage = f"Your kept work could not be removed from the disk ({disk.cause(error)})."


def _written_to(shelf: Shelf, contents: Contents) -> str:
    """What went wrong, if anything."""
    try:
        shelf.write(contents)
    except NoRoom:
        return f"Your work is not being kept: it does not fit the {shelf.store.megabytes:,g} MB allowed. {_NOT_KEPT}"
    except OSError as error:
        return f"Your work is not being kept: the disk refuses it ({disk.cause(error)}). {_NOT_KEPT}"
    except Exception:
        logging.getLogger(__name__).exception("Keeping work failed")
        return f"Your work is not being kept, through a fault in Dockplan. {_NOT_KEPT}"
    return ""


def _is_another_city(old: Dataset, new: Dataset) -> bool:
    """By names, since most systems number their stations from 1."""
    ours, theirs = set(old.stations.names), set(new.stations.names)
    return len(ours & theirs) < min(len(ours), len(theirs)) / 2
