"""Long work runs in a thread of its own, so it goes on while the planner is on another page."""

import logging
import threading
from collections.abc import Callable, Hashable
from typing import Any

from core.compiled import announced
from core.errors import InputError, Stopped
from core.planning import Case
from core.progress import Progress
from ui.session.idle import WORKER

Computation = Callable[[Progress], Any]


class Task:
    def __init__(self, work: Computation) -> None:
        self.share, self.label = 0.0, "Starting"
        self.result: Any = None
        self.error = ""
        self.stopped = False
        self.ended = threading.Event()
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    def stop(self) -> None:
        self.stopped = not self.ended.is_set() or self.stopped

    def _report(self, share: float, label: str) -> None:
        WORKER.note_work()
        if self.stopped:
            raise Stopped
        self.share, self.label = share, label

    def _run(self, work: Computation) -> None:
        try:
            with announced(self._report):
                self.result = work(self._report)
        except Stopped:
            pass
        except InputError as error:
            self.error = str(error)
        except Exception:
            logging.getLogger(__name__).exception("Background work failed")
            self.error = "This failed through a fault in Dockplan. The server's log has the details."
        finally:
            self.ended.set()


class AnalysisJob(Task):
    """An analysis of one case."""

    def __init__(self, case: Case, on: tuple[str, ...], inputs: Hashable, work: Computation) -> None:
        self._on, self._key, self.inputs = on, case.key(on), inputs
        super().__init__(work)

    def fits(self, case: Case) -> bool:
        return case.key(self._on) == self._key


class Jobs:
    """One planner's jobs: at most one of each name, which bounds both their threads and their results."""

    def __init__(self) -> None:
        self._jobs: dict[str, AnalysisJob] = {}

    def find(self, name: str) -> AnalysisJob | None:
        return self._jobs.get(name)

    def get(
        self, name: str, case: Case, on: tuple[str, ...], inputs: Hashable, work: Computation
    ) -> AnalysisJob:
        """The job for the case's data, the settings it depends `on` and further `inputs`, started if there is none."""
        job = self.find(name)
        if job is None or not job.fits(case) or job.inputs != inputs:
            self.forget(name)
            job = self._jobs[name] = AnalysisJob(case, on, inputs, work)
        return job

    def forget(self, name: str) -> None:
        if job := self._jobs.pop(name, None):
            job.stop()

    def keep_only(self, case: Case) -> None:
        for name in [name for name, job in self._jobs.items() if not job.fits(case)]:
            self.forget(name)
