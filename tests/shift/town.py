"""A shift in a town of four stations, 1 km or five minutes apart, on a clock that the test moves.

On each earlier day, twelve riders went from A to B between 09:00 and 10:00. It is now Friday, 08:00.
"""

from datetime import UTC, datetime
from itertools import count

from core.dispatch.board import Board
from core.shift.events import Reading
from core.shift.opening import Clock
from core.shift.start import by_day
from core.shift.views import for_driver
from core.storage.kept.store import Store
from core.storage.shifts.store import Shifts
from core.system.trucks import TruckAt
from tests.city import city, stations

MIDNIGHT, EIGHT = datetime(2025, 6, 6, tzinfo=UTC).timestamp(), 8 * 3600
A, B, C, D, DEPOT = range(5)
DOCKS = 20
RIDES = [
    f"A 2025-06-0{day}T09:{minute:02} B 2025-06-0{day}T09:{minute + 4:02}"
    for day in range(2, 6)
    for minute in range(0, 60, 5)
]
_TICKS = count()


def reading(now, bikes, closed=(), silent=0, broken=(0, 0, 0, 0)):
    is_open = [place not in closed for place in range(4)]
    return Reading(now, now, list(bikes), [DOCKS - n for n in bikes], list(broken), is_open, [silent] * 4)


class Town:
    """At first A is empty, B is full, and truck 1 stands empty at C."""

    def __init__(self, folder, bikes=(0, 20, 10, 10), trucks=(TruckAt("1", 0, C),), names="ABCD", **settings):  # noqa: B008
        self.now, self.folder = EIGHT, folder
        self.case = city(stations([DOCKS] * 4, names=list(names)), *RIDES, window=(360, 1320), **settings)
        self.clock = Clock(MIDNIGHT, "UTC", MIDNIGHT + EIGHT, EIGHT)
        self.shifts = self.store()
        start = by_day(self.case, self.clock, Board(tuple(trucks)), None, reading(EIGHT, bikes))
        self.shift = self.shifts.start(start, "planner")

    def store(self):
        """As another process would have it."""
        return Shifts(self.folder and Store(self.folder / "kept"), lambda: MIDNIGHT + self.now)

    @property
    def state(self):
        with self.shift.looking() as state:
            return state

    def view(self, truck=0):
        self.shift.plan_all()
        return for_driver(self.shift, truck)

    def next(self, truck=0):
        """The station and the bikes to take; None without a stop."""
        stops = self.view(truck)["stops"]
        return (stops[0]["station_id"], stops[0]["pick_up"] - stops[0]["drop_off"]) if stops else None

    def read(self, bikes, after=60, **more):
        self.now += after
        self.shift.record(lambda _, now: reading(now, bikes, **more))

    def tick(self, truck=0, after=0, **sent):
        tick = {
            "tick": f"t{next(_TICKS)}",
            "stop": self.view(truck)["stops"][0]["id"],
            "outcome": "done",
        } | sent
        self.now += after
        self.shift.tick(truck, tick)
        return tick

    def change(self, change, *arguments):
        self.shift.record(lambda state, now: change(state, now, *arguments))

    def stock(self):
        return self.state.stock.at(self.now)[0].tolist()
