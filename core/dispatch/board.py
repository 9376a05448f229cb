"""The dispatcher's board by day: where the trucks are, and the stops that were ticked off."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dockplan.core.dispatch.sheets import Sheets
from dockplan.core.ingest.model import UNKNOWN
from dockplan.core.ingest.plans.trucks import TruckAt
from dockplan.core.ingest.status.stock import Stock
from dockplan.core.network.routes import default_trucks
from dockplan.core.planning import Case


class Done(NamedTuple):
    before: TruckAt
    station: int  # a row of the list; UNKNOWN for the depot
    taken: int  # negative if bikes were left
    ends: np.datetime64
    reading: Hashable  # stands for the status that was in use, which cannot show this stop yet


@dataclass(frozen=True)
class Board:
    trucks: tuple[TruckAt, ...]
    done: tuple[Done, ...] = ()

    @classmethod
    def at_the_depot(cls, case: Case) -> "Board":
        trucks = case.settings.trucks or default_trucks(len(case.stations))
        return cls(tuple(TruckAt(str(number + 1), 0) for number in range(trucks)))

    def with_truck(self, new: TruckAt) -> "Board":
        return replace(self, trucks=tuple(new if truck.name == new.name else truck for truck in self.trucks))

    def ticked(self, case: Case, sheets: Sheets, name: str, reading: Hashable) -> "Board":
        """After that truck's first stop."""
        stop, settings = sheets.stops[sheets.stops["truck"] == name].iloc[0], case.settings
        station = case.dataset.stations.index().get(stop["station_id"], UNKNOWN)
        taken = int(stop["pick_up"] - stop["drop_off"])
        seconds = round(60 * (settings.stop_minutes + settings.minutes_per_bike * abs(taken)))
        before = next(truck for truck in self.trucks if truck.name == name)
        done = Done(
            before, station, taken, np.datetime64(stop["arrival"]) + np.timedelta64(seconds, "s"), reading
        )
        return replace(self.with_truck(TruckAt(name, int(stop["load"]), station)), done=(*self.done, done))

    def undone(self) -> "Board":
        return replace(self.with_truck(self.done[-1].before), done=self.done[:-1])

    def corrected(self, now: Stock, reading: Hashable) -> Stock:
        """With the stops made since the reading. A newer one shows them itself."""
        bikes, free = now.bikes.copy(), now.free_docks.copy()
        for stop in self.done:
            if stop.reading == reading and stop.station != UNKNOWN:
                bikes[stop.station] -= stop.taken
                free[stop.station] += stop.taken
        return replace(now, bikes=bikes, free_docks=free)

    def busy_minutes(self, name: str, at: np.datetime64, reading: Hashable) -> float:
        """Until the end of the truck's last stop since the reading."""
        ends = [stop.ends for stop in self.done if stop.before.name == name and stop.reading == reading]
        return float((max([at, *ends]) - at) / np.timedelta64(1, "m"))

    @property
    def taken_from_depot(self) -> int:
        return sum(stop.taken for stop in self.done if stop.station == UNKNOWN)
