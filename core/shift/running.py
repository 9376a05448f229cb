"""Keeps a shift going with nobody watching: one thread reads the street, and another plans."""

import logging
import threading
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from core.errors import InputError
from core.shift.polling import Poller
from core.shift.rehearsal import Players
from core.shift.shift import Over, Shift

BEAT_SECONDS = 0.2
GRACE_SECONDS = 2 * 3600  # after the last truck's hours, for late ticks; then the shift ends by itself
_PAUSE_SECONDS = 5.0  # after a fault


class Running:
    """Two threads, so that a feed that hangs holds up no plan."""

    def __init__(self, shift: Shift, recording: Path | None, beat: float = BEAT_SECONDS) -> None:
        self._shift, self._recording, self._beat = shift, recording, beat
        self._stopped = threading.Event()
        self._threads = [threading.Thread(target=work, daemon=True) for work in (self._read, self._plan)]
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        self._stopped.set()
        for thread in self._threads:
            thread.join(1)

    def _read(self) -> None:
        shift = self._shift
        if shift.opening.is_rehearsal:
            self._repeat(Players(shift).step)
        elif shift.feed:
            with closing(Poller(shift, shift.feed, self._recording)) as poller:
                self._repeat(poller.step)

    def _plan(self) -> None:
        def step() -> None:
            with self._shift.looking() as state:
                last = 60 * max(truck.terms.shift[1] for truck in state.trucks)
            if self._shift.now() > last + GRACE_SECONDS:
                self._shift.end()
            else:
                self._shift.plan_all()

        self._repeat(step)
        self._shift.rest()

    def _repeat(self, step: Callable[[], None]) -> None:
        pause, log = 0.0, logging.getLogger(__name__)
        while not self._stopped.wait(pause):
            pause = _PAUSE_SECONDS
            try:
                if not self._shift.is_open:
                    return
                step()
                pause = self._beat
            except Over:
                return
            except InputError as error:
                log.warning("Shift %s: %s", self._shift.id, error)
            except Exception:
                log.exception("Shift %s met a fault, and goes on", self._shift.id)
