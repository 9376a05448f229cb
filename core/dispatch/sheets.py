"""Drivers' sheets, from a plan and the stock right now."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dockplan.core.arrays import Bools, Ints
from dockplan.core.dispatch.moves import best_moves
from dockplan.core.errors import InputError
from dockplan.core.ingest.model import UNKNOWN, Stations, Status
from dockplan.core.network.routes import Network
from dockplan.core.words import count

DEPOT = "depot"
_NO_ROOM, _NO_BIKE = "no room on the truck", "no bike on the truck"
_COLUMNS = [
    "truck",
    "stop",
    "station_id",
    "name",
    "pick_up",
    "drop_off",
    "load",
    "bikes_now",
    "target",
    "lat",
    "lon",
]


@dataclass(frozen=True, eq=False)
class Stock:
    """Each station's latest reading."""

    bikes: Ints  # UNKNOWN if it was not read
    free_docks: Ints
    open: Bools


@dataclass(frozen=True, eq=False)
class Sheets:
    stops: pd.DataFrame
    off_target: pd.DataFrame  # stations that the round leaves off their target, and why
    off_before: int  # bikes too many or too few, over the stations that are open and were read
    off_after: int
    spare: int  # bikes at those stations beyond the plan's total; negative if they have too few

    @property
    def advice(self) -> str:
        reasons = set(self.off_target["reason"])
        hints = {
            f"The stations hold {count(-self.spare, 'bike')} fewer than the plan.": self.spare < 0,
            f"The stations hold {count(self.spare, 'bike')} more than the plan.": self.spare > 0,
            "A truck brings back one load at most; to keep every bike out, plan with an exact fleet.": (
                self.spare > 0 and _NO_ROOM in reasons
            ),
            "Spare bikes at the depot let a truck start loaded.": (
                _NO_BIKE in reasons and not self.stops["pick_up"][self.stops["station_id"] == DEPOT].any()
            ),
        }
        return " ".join(hint for hint, applies in hints.items() if applies)

    @property
    def sentence(self) -> str:
        stations = self.stops[self.stops["station_id"] != DEPOT]
        work = (
            f"{count(self.stops['truck'].nunique(), 'truck')} to {count(len(stations), 'station')}, picking up "
            f"{count(int(stations['pick_up'].sum()), 'bike')} and dropping {stations['drop_off'].sum():,}"
        )
        done = f"Send {work}." if len(stations) else "No truck needs to go out."
        if self.off_target.empty:
            return f"{done} Every station is then on target."
        before = f", down from {self.off_before:,}" if self.off_after < self.off_before else ""
        return (
            f"{done} That leaves {count(len(self.off_target), 'station')} off target or out of reach; open "
            f"stations are then {count(self.off_after, 'bike')} from the plan in all{before}."
        )


def latest_stock(status: Status, listed: Stations, rows: Ints) -> Stock:
    """For the `rows` of the list."""
    ordered = status.take(np.lexsort((status.time.view(np.int64), status.station)))
    last = ordered.take(np.append(np.diff(ordered.station) != 0, True)[: len(ordered)])
    bikes, free = np.full((2, len(listed)), UNKNOWN)
    is_open = np.zeros(len(listed), bool)
    bikes[last.station], free[last.station], is_open[last.station] = last.bikes, last.free_docks, last.open
    if (bikes[rows] == UNKNOWN).all():
        raise InputError(
            "The status covers none of the plan's stations. Check that it is of the same system."
        )
    free = np.where(free == UNKNOWN, np.maximum(listed.docks - bikes, 0), free)
    return Stock(bikes[rows], free[rows], (is_open & listed.active)[rows])


def sheets(
    stations: Stations, network: Network, target: Ints, now: Stock, capacity: int, depot_bikes: int = 0
) -> Sheets:
    if depot_bikes < 0:
        raise InputError(f"The depot cannot hold {depot_bikes} bikes. Use 0 or more.")
    off = np.where(now.open, now.bikes - target, 0)
    # κ scales every penalty alike, so it cannot change the answer.
    picked, loaded = best_moves(
        network.routes, np.maximum(off, -now.free_docks), network.penalty(1), capacity, depot_bikes
    )
    rows = []
    for truck, route, start in zip(network.truck_names, network.routes, loaded, strict=True):
        depot = (DEPOT, "Depot"), (None, None, *network.depot)
        calls = [(start, *depot)]
        for i in route:
            facts = now.bikes[i], target[i], stations.lat[i], stations.lon[i]
            calls.append((picked[i], (stations.ids[i], stations.names[i]), facts))
        calls.append((-start - picked[route].sum(), *depot))
        load = 0
        for stop, (change, who, place) in enumerate((call for call in calls if call[0]), 1):
            load += change
            rows.append((truck, stop, *who, max(change, 0), max(-change, 0), load, *place))
    stops = pd.DataFrame(rows, columns=_COLUMNS).astype({"bikes_now": "Int64", "target": "Int64"})
    remaining = _off_target(stations, target, now, picked)
    return Sheets(stops, remaining, int(np.abs(off).sum()), int(np.abs(off - picked).sum()), int(off.sum()))


def _off_target(stations: Stations, target: Ints, now: Stock, picked: Ints) -> pd.DataFrame:
    read, after = now.bikes != UNKNOWN, now.bikes - picked
    reasons = {
        "not in the status file": ~read,
        "": after == target,
        "closed": ~now.open,
        _NO_ROOM: after > target,
        "no free dock": -picked >= now.free_docks,
    }
    table = pd.DataFrame({
        "station_id": stations.ids,
        "name": stations.names,
        "target": target,
        "bikes_after": pd.Series(after, dtype="Int64").where(read),
        "off_by": pd.Series(after - target, dtype="Int64").where(read),
        "reason": np.select(list(reasons.values()), list(reasons), _NO_BIKE),
    })  # fmt: skip
    return table[table["reason"] != ""].sort_values("off_by", key=abs, ascending=False, kind="stable")
