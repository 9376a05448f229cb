"""What a browser's tabs have in common. Changes go to disk in the background, so that no slider waits for it."""

import logging
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from core import disk
from core.analysis.what_if.pinned import PinnedRun
from core.ingest import Source
from core.planning.carry import carried_over
from core.settings import Settings
from core.simulate.example import example
from core.storage.kept.folder import Gaps, KeptContents, KeptFolder, NoRoom
from core.storage.kept.store import WRITING
from core.storage.saved import NewerFormat
from core.storage.stored_settings import unread_note
from core.system import Dataset
from core.words import listing

RETRY_SECONDS = 30.0
_NOT_KEPT = "You can go on, but a restart would lose your latest work. “Save this study” on the Data page makes a copy."


class BrowserWork:
    """Change `settings`, `runs` or `files`, then call `keep`. Without a folder, nothing is written."""

    dataset: Dataset
    settings: Settings
    runs: list[PinnedRun]  # pinned
    files: dict[str, Source]

    def __init__(self, folder: KeptFolder | None, defaults: Callable[[Dataset], Settings]) -> None:
        self.folder, self._defaults = folder, defaults
        self._blank = KeptContents(example(), defaults(example()))
        self.damage = ""  # found on opening
        self.trouble = ""  # with the last write
        self._lock = threading.RLock()
        self._writer: threading.Thread | None = None
        self._failed = 0.0
        self._start_from(self._read())

    def use(
        self, dataset: Dataset, settings: Settings | None = None, runs: Sequence[PinnedRun] | None = None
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
                    settings = replace(settings, dock_plan=(), locked=(), system_name=None)
            if set(dataset.stations.ids) != set(old.stations.ids):
                self.files.clear()
            if runs is not None:
                self.runs[:] = runs
            self.dataset, self.settings, self.damage, self._failed = dataset, settings, "", 0.0
        self.keep()

    def now(self) -> KeptContents:
        """The work at this moment, which later changes leave alone."""
        with self._lock:
            return KeptContents(self.dataset, self.settings, tuple(self.runs), dict(self.files))

    def keep(self) -> None:
        """Start writing whatever has changed."""
        with self._lock:
            is_due = not self.trouble or time.time() > self._failed + RETRY_SECONDS
            if self.folder and is_due and self._writer is None and self.now() != self._written:
                self._writer = threading.Thread(target=self._write, daemon=False)  # Ctrl+C lets it finish
                self._writer.start()

    def wait(self, seconds: float | None = None) -> None:
        """Until the writing has ended, or for this long."""
        if writer := self._writer:
            writer.join(seconds)

    def move_to(self, folder: KeptFolder | None) -> None:
        """Start keeping, or stop and remove what was kept."""
        with WRITING, self._lock:
            self._clear()
            self.folder, self._written = folder, self._blank
        self.keep()

    def delete(self) -> None:
        with WRITING, self._lock:
            self._clear()
            self._start_from(self._blank)

    def _start_from(self, contents: KeptContents) -> None:
        self.dataset, self.settings, self._written = contents.dataset, contents.settings, contents
        self.runs, self.files = list(contents.runs), dict(contents.files)

    def _read(self) -> KeptContents:
        try:
            contents, gaps = self.folder.read(self._blank) if self.folder else (self._blank, Gaps())
        except NewerFormat:
            cause = "a newer Dockplan wrote it"
        except OSError as error:
            cause = disk.cause(error)
        else:
            self.damage = _gap_note(gaps)
            return contents
        self.folder = None
        self.damage = (
            f"Your kept work cannot be opened ({cause}). It is left as it is, and nothing new is kept."
        )
        return self._blank

    def _write(self) -> None:
        while True:
            with WRITING:
                contents, folder = self.now(), self.folder
                trouble = _written_to(folder, contents) if folder and contents != self._written else ""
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
            if self.folder:
                self.folder.clear()
        except OSError as error:
            self.damage = f"Your kept work could not be removed from the disk ({disk.cause(error)})."


def _gap_note(gaps: Gaps) -> str:
    damaged = f"Part of your kept work is damaged, and cannot be opened: your {listing(gaps.damaged)}."
    said = [damaged if gaps.damaged else "", unread_note("Your kept work", gaps.settings)]
    return " ".join([*filter(None, said), "Nothing has been removed."]) if any(said) else ""


def _written_to(folder: KeptFolder, contents: KeptContents) -> str:
    """What went wrong, if anything."""
    try:
        folder.write(contents)
    except NoRoom:
        return f"Your work is not being kept: it does not fit the {folder.store.megabytes:,g} MB allowed. {_NOT_KEPT}"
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
