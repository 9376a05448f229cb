"""Chores that the server does only while no planner is waiting for it."""

import gc
import logging
import threading
import time
from collections.abc import Callable

from core.errors import Stopped
from core.progress import Progress

Chore = Callable[[Progress], None]


class IdleWorker:
    """After each busy spell it collects garbage, which Streamlit would do within every move of a slider."""

    def __init__(self, quiet_seconds: float = 3) -> None:
        self._quiet_seconds = quiet_seconds
        self._busy, self._lock = threading.Event(), threading.Lock()
        self._thread: threading.Thread | None = None

    def note_work(self) -> None:
        """A planner is being served, so chores give way."""
        self._busy.set()

    def start(self, chore: Chore | None) -> None:
        """Only the first call counts. An interrupted `chore` starts again at the next quiet spell."""
        with self._lock:
            if self._thread is None:
                self._thread = threading.Thread(target=self._run, args=(chore,), daemon=True)
                self._thread.start()

    def _give_way(self, share: float, label: str) -> None:
        if self._busy.is_set():
            raise Stopped

    def _run(self, chore: Chore | None) -> None:
        while self._busy.wait():
            while self._busy.is_set():
                self._busy.clear()
                time.sleep(self._quiet_seconds)
            gc.collect()
            try:
                if chore:
                    chore(self._give_way)
            except Stopped:
                continue
            except Exception:
                logging.getLogger(__name__).exception("Preparing answers in advance failed")
            chore = None


WORKER = IdleWorker()
