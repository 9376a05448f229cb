"""The planner's current try at loading files. It belongs to the browser, so it outlasts a page and a refresh."""

import threading
import uuid
from collections.abc import Callable
from dataclasses import dataclass, field

from core.errors import InputError
from core.feeds.visitors import with_recordings
from core.ingest import Source
from core.ingest.columns.preview import Preview
from core.ingest.questions import ColumnQuestion
from core.progress import Progress
from core.system import Dataset
from ui.session.jobs import Task
from ui.session.memory import give_back

Files = dict[str, list[Source]]
"""By kind: trips, stations, status."""


def no_files() -> Files:
    return {"trips": [], "stations": [], "status": []}


@dataclass
class Attempt:
    """Answers belong to one attempt, so that one city's time zone is never applied to the next city's files."""

    key: str = field(default_factory=lambda: uuid.uuid4().hex)  # part of every answer's widget key
    files: Files = field(default_factory=no_files)
    boxes: object = None  # the upload boxes that the files came from
    held: Files = field(default_factory=no_files)  # unread files, from boxes that have since been emptied
    address: str = field(default="", repr=False)
    held_address: str = field(default="", repr=False)
    task: Task | None = None
    is_read: bool = False
    problem: InputError | None = None
    is_seen: bool = False  # the problem, on the Data page
    asked: set[tuple[tuple[str, ...], str]] = field(default_factory=set)  # a header and a role
    previews: dict[str, list[Preview]] = field(default_factory=dict)
    _request: object = field(default=None, repr=False)  # the address and answers of the reading under way
    _turn: "threading.RLock" = field(default_factory=threading.RLock)  # to start, stop or finish a reading

    @property
    def running(self) -> Task | None:
        return self.task if self.task and not self.task.ended.is_set() and not self.task.stopped else None

    def meet(self, boxes: object) -> None:
        """If the upload boxes are new ones, hold on to the unread files of the old."""
        if boxes is not self.boxes:
            self.boxes, self.files = boxes, no_files() if self.is_read else self.files
            self.held, self.held_address = self.files, self.address if any(self.files.values()) else ""

    def take(self, uploads: Files, address: str) -> bool:
        """False if they cannot be used. The answers start again when none of the earlier trip files is left."""
        self.address = address or self.held_address
        try:
            files = with_recordings({kind: sources or self.held[kind] for kind, sources in uploads.items()})
        except InputError as error:
            self.problem = error.with_traceback(None)
            return False
        if files == self.files:
            return True
        self.stop()
        if self.files["trips"] and not any(source in self.files["trips"] for source in files["trips"]):
            self.key, self.asked = uuid.uuid4().hex, set()
        self.files, self.is_read, self.problem, self.previews = files, False, None, {}
        return True

    def start(
        self, request: object, read: Callable[[Progress], Dataset], use: Callable[[Dataset], None]
    ) -> Task:
        """Read in the background, unless this very `request` is being read already.

        What was read is used only if nothing has stopped this reading or taken its place.
        """

        def work(progress: Progress) -> None:
            try:
                dataset = read(progress)
                with self._turn:
                    progress(1.0, "Keeping your data")  # raises if stopped
                    use(dataset)
                    self.is_read = True
            except InputError as error:
                error.__cause__ = error.__context__ = None
                with self._turn:
                    progress(1.0, "")
                    self.problem = error.with_traceback(None)  # its frames would keep the files' rows alive
                    if isinstance(error, ColumnQuestion):
                        self.asked |= {(error.layout.header, role) for role in error.roles}
            finally:
                give_back()

        with self._turn:
            if (task := self.running) and self._request == request:
                return task
            self.stop()
            self.is_read, self.problem, self.is_seen = False, None, False
            self._request = request
            self.task = Task(work)
            return self.task

    def stop(self) -> None:
        """Once this returns, the reading changes nothing more."""
        with self._turn:
            if self.task:
                self.task.stop()
            self.task = self._request = None
