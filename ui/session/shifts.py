"""The app's shifts, and the drivers' server, which it starts when one is needed and no other process runs it."""

import logging
import threading
from contextlib import suppress
from functools import cache

from core.errors import InputError
from core.shift.shift import Shift
from core.storage.kept.store import Store
from core.storage.shifts.store import Shifts
from drivers.server import Door, DriverServer, Taken

_LOCK = threading.RLock()
_SERVERS: dict[tuple[Shifts, bool], DriverServer] = {}  # and whether it runs the shifts on disk


def shifts() -> Shifts:
    with _LOCK:
        return _shifts_in(Store.from_environment())


@cache
def _shifts_in(store: Store | None) -> Shifts:
    return Shifts(store)


def door_for(shift: Shift) -> Door:
    """That of a server that runs this shift."""
    return serve(shifts().is_on_disk(shift))


def serve(on_disk: bool) -> Door:
    """Another process cannot run a shift that is in this one's memory, so that may take a second server."""
    with _LOCK:
        kept, door = shifts(), Door.from_environment()
        with suppress(Taken):
            if (kept, True) not in _SERVERS:
                _SERVERS[kept, True] = DriverServer(kept, door)
            return _SERVERS[kept, True].door
        if on_disk:
            return Door.last_used(kept) or door
        if (kept, False) not in _SERVERS:
            _SERVERS[kept, False] = DriverServer(kept, Door(door.host), on_disk=False)
        return _SERVERS[kept, False].door


def resume() -> None:
    """After a restart. A board that is opened later tries again, and says what is wrong."""
    try:
        shifts().remove_expired()
        if shifts().open_ids():
            serve(on_disk=True)
    except InputError as error:
        logging.getLogger(__name__).warning("%s", error)
