"""Runs every open shift and answers its drivers. One process at a time does so for a data folder."""

import json
import logging
import os
import socket
import threading
import time
from contextlib import ExitStack, suppress
from dataclasses import asdict, dataclass, replace

from core import disk
from core.errors import InputError
from core.shift.running import BEAT_SECONDS, Running
from core.storage.shifts.store import Shifts
from core.words import quoted
from drivers.limits import MOST_CONNECTIONS, RateLimit

HOST, PORT, URL = "DOCKPLAN_DRIVER_HOST", "DOCKPLAN_DRIVER_PORT", "DOCKPLAN_DRIVER_URL"
"""The environment's variables."""

_USUAL_PORTS = range(8601, 8701)
_LOCAL, _EVERY_INTERFACE = ("127.0.0.1", "localhost", "::1"), ("0.0.0.0", "::")
_LOCK, _DOOR = ".server-lock", "server.json"
_LOOK_SECONDS, _TIDY_SECONDS = 0.5, 3600


@dataclass(frozen=True)
class Door:
    """Where the server listens, and under which address phones reach it."""

    host: str = "127.0.0.1"
    port: int | None = None  # None for the one last used, or else the first free one
    url: str = ""  # a proxy's

    def __post_init__(self) -> None:
        if self.port is not None and not 0 < self.port < 2**16:
            raise InputError(f"The drivers' port must be from 1 to 65535, not {self.port}.")
        if self.url and not self.url.startswith(("http://", "https://")):
            raise InputError(
                f"The drivers' address must start with https:// or http://, unlike {quoted(self.url)}."
            )

    @classmethod
    def from_environment(cls) -> "Door":
        if (port := os.environ.get(PORT, "")) and not port.isdecimal():
            raise InputError(f"{PORT} must be a number, not {quoted(port)}.")
        return cls(os.environ.get(HOST) or cls.host, int(port) if port else None, os.environ.get(URL, ""))

    @classmethod
    def last_used(cls, shifts: Shifts) -> "Door | None":
        with suppress(OSError, ValueError, TypeError):
            return cls(**json.loads((shifts.root / _DOOR).read_bytes())) if shifts.root else None
        return None

    @property
    def is_local(self) -> bool:
        """Then no phone can reach it."""
        return not self.url and self.host in _LOCAL

    @property
    def address(self) -> str:
        host = socket.gethostname() if self.host in _EVERY_INTERFACE else self.host
        return self.url.rstrip("/") or f"http://{f'[{host}]' if ':' in host else host}:{self.port}"


class Taken(InputError):
    """Another process serves this data folder."""


class DriverServer:
    """It works in threads of its own from the start. Unless `on_disk`, it runs only the shifts that are in memory."""

    def __init__(
        self,
        shifts: Shifts,
        door: Door,
        on_disk: bool = True,
        beat: float = BEAT_SECONDS,
        limit: RateLimit | None = None,
    ) -> None:
        import uvicorn

        from drivers.routes import application

        self._shifts, self.on_disk, self._beat = shifts, on_disk and shifts.root is not None, beat
        with ExitStack() as held:
            if self.on_disk:
                self._claim(held)
            listening = held.enter_context(self._listen(door))
            self.door = replace(door, port=listening.getsockname()[1])
            if self.on_disk and shifts.root:
                with suppress(OSError), disk.replacing(shifts.root / _DOOR) as file:
                    file.write(json.dumps(asdict(self.door)).encode())
            self._held = held.pop_all()
        routes = application(shifts, limit or RateLimit())
        self._web = uvicorn.Server(
            uvicorn.Config(
                routes,
                ws="none",
                lifespan="off",
                server_header=False,
                limit_concurrency=MOST_CONNECTIONS,
                access_log=False,  # a path holds a token
                log_config=None,
            )
        )
        logging.getLogger("uvicorn.access").disabled = True  # Streamlit may give it a handler again
        self._stopped = threading.Event()
        self._threads = [
            threading.Thread(target=self._web.run, args=([listening],), daemon=True),
            threading.Thread(target=self._watch, daemon=True),
        ]
        for thread in self._threads:
            thread.start()

    def wait(self) -> None:
        """Until it is closed, or Ctrl+C is pressed."""
        while not self._stopped.wait(1):
            pass

    def close(self) -> None:
        self._stopped.set()
        self._web.should_exit = self._web.force_exit = True
        for thread in self._threads:
            thread.join(5)
        self._held.close()

    def _claim(self, held: ExitStack) -> None:
        root = self._shifts.root
        assert root
        try:
            root.mkdir(0o700, parents=True, exist_ok=True)
            is_ours = disk.try_lock(held.enter_context((root / _LOCK).open("ab")))
        except OSError as error:
            raise InputError(f"The data folder cannot be written to ({disk.cause(error)}).") from None
        if not is_ours:
            other = Door.last_used(self._shifts)
            raise Taken(f"These shifts are being served already{f', at {other.address}' if other else ''}.")

    def _listen(self, door: Door) -> socket.socket:
        """On the same port as before a restart, since the links name it."""
        last = Door.last_used(self._shifts) if self.on_disk else None
        ports = [last.port] if last and last.port else []
        if door.port or not (ports and self._shifts.open_ids()):
            ports = [door.port] if door.port else [*ports, *_USUAL_PORTS]
        cause = ""
        for port in ports:
            try:
                family = socket.AF_INET6 if ":" in door.host else socket.AF_INET
                listening = socket.create_server((door.host, port), family=family)
            except OSError as error:
                cause = disk.cause(error) if (error.errno or 0) > 0 else "no such host"
            else:
                listening.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                return listening
        raise InputError(
            f"The drivers' server cannot listen on {door.host}, port {ports[0]} ({cause}). Free that port, or "
            "choose another."
        )

    def _watch(self) -> None:
        """Takes up shifts as they start, also those of other processes."""
        running: dict[str, Running] = {}
        unread: set[str] = set()
        tidied = time.monotonic() - _TIDY_SECONDS
        while not self._stopped.is_set():
            if time.monotonic() >= tidied + _TIDY_SECONDS:
                self._shifts.remove_expired()
                tidied = time.monotonic()
            keys = self._shifts.open_ids(on_disk=self.on_disk)
            for key in running.keys() - keys:
                running.pop(key).stop()
            for key in keys - running.keys():
                try:
                    if shift := self._shifts.find(key):
                        running[key] = Running(shift, self._shifts.recording(shift), self._beat)
                except InputError as error:
                    if key not in unread:
                        logging.getLogger(__name__).warning("%s", error)
                    unread.add(key)
            self._stopped.wait(min(_LOOK_SECONDS, 10 * self._beat))
        for shift_run in running.values():
            shift_run.stop()


def path_of(token: str) -> str:
    return f"/drive/{token}"
