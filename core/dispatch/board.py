"""The dispatcher's board by day: where the trucks are, the stops that were ticked off, and those under way."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from core.dispatch.moment import DispatchMoment
from core.dispatch.muster import roster_of
from core.dispatch.sheets import Sheets
from core.planning import Case
from core.system import UNKNOWN
from core.system.stock import CurrentStock
from core.system.trucks import TruckAt


class Call(NamedTuple):
    truck: str
    station: int  # a row of the list; UNKNOWN for the depot
    taken: int  # negative if bikes are left
    arrival: np.datetime64
    ends: np.datetime64
    bikes_after: int
    riders_saved: float
    reading: Hashable  # stands for the status that it was planned from, which cannot show it yet


@dataclass(frozen=True)
class Board:
    trucks: tuple[TruckAt, ...]
    done: tuple[Call, ...] = ()
    under_way: tuple[Call, ...] = ()  # one truck's tick must not redirect the others
    planned_with: Hashable = None  # the settings of the calls under way
    before: "Board | None" = field(default=None, compare=False)  # the last tick

    @classmethod
    def at_the_depot(cls, case: Case) -> "Board":
        return cls(tuple(TruckAt(row.name, 0) for row in roster_of(case.settings, len(case.stations))))

    @classmethod
    def placed(cls, case: Case, trucks: Sequence[TruckAt]) -> "Board":
        """Those trucks, and any others on the roster at their depots."""
        others = [row.name for row in case.settings.crew if row.name not in {truck.name for truck in trucks}]
        return cls((*trucks, *(TruckAt(name, 0) for name in others)))

    def with_truck(self, new: TruckAt) -> "Board":
        trucks = tuple(new if truck.name == new.name else truck for truck in self.trucks)
        return replace(self, trucks=trucks, under_way=tuple(c for c in self.under_way if c.truck != new.name))

    def after(self, call: Call) -> "Board":
        load = next(truck.load for truck in self.trucks if truck.name == call.truck) + call.taken
        return replace(self.with_truck(TruckAt(call.truck, load, call.station)), done=(*self.done, call))

    def ticked(self, case: Case, sheets: Sheets, name: str, when: DispatchMoment) -> "Board":
        """After that truck's first stop on the sheets."""
        calls = _calls(case, sheets, when)
        calls.remove(first := next(call for call in calls if call.truck == name))
        under_way = {call.truck: call for call in reversed(calls)}.values()
        return replace(self.after(first), under_way=tuple(under_way), planned_with=case.settings, before=self)

    def as_promised(self, case: Case, when: DispatchMoment) -> tuple["Board", list[Call]]:
        """The calls under way that still hold, and the board once they are made."""
        board, kept = self, list[Call]()
        for call in sorted(self.under_way, key=lambda call: call.arrival):
            if (call.reading, self.planned_with) == (
                when.reading,
                case.settings,
            ) and call.arrival >= when.time:
                stock, at = (later := board.after(call)).corrected(when), call.station
                spare = case.settings.depot_bikes - later.taken_from_depot
                if (spare if at == UNKNOWN else min(stock.bikes[at], stock.free_docks[at])) >= 0:
                    board, kept = later, [*kept, call]
        return board, kept

    def corrected(self, when: DispatchMoment) -> CurrentStock:
        """With the stops made since the reading. A newer one shows them itself."""
        bikes, free = when.stock.bikes.copy(), when.stock.free_docks.copy()
        for call in self.done:
            if call.reading == when.reading and call.station != UNKNOWN:
                bikes[call.station] -= call.taken
                free[call.station] += call.taken
        return replace(when.stock, bikes=bikes, free_docks=free)

    def busy_minutes(self, name: str, when: DispatchMoment) -> float:
        """Until the end of the truck's last stop since the reading."""
        ends = [call.ends for call in self.done if call.truck == name and call.reading == when.reading]
        return float((max([when.time, *ends]) - when.time) / np.timedelta64(1, "m"))

    @property
    def taken_from_depot(self) -> int:
        return sum(call.taken for call in self.done if call.station == UNKNOWN)


def _calls(case: Case, sheets: Sheets, when: DispatchMoment) -> list[Call]:
    rows, settings, calls = case.dataset.stations.index(), case.settings, []
    for stop in sheets.stops.fillna({"bikes_after": 0}).to_dict("records"):
        taken, arrival = stop["pick_up"] - stop["drop_off"], np.datetime64(stop["arrival"])
        seconds = round(60 * (settings.stop_minutes + settings.minutes_per_bike * abs(taken)))
        times, station = (
            (arrival, arrival + np.timedelta64(seconds, "s")),
            rows.get(stop["station_id"], UNKNOWN),
        )
        outcome = stop["bikes_after"], stop["riders_saved"]
        calls.append(Call(stop["truck"], station, taken, *times, *outcome, when.reading))
    return calls
