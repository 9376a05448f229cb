"""An allocation that the planner brings, instead of one that Dockplan makes."""

from dataclasses import replace

import numpy as np

from core.arrays import Ints
from core.errors import InputError
from core.planning.case import Case
from core.planning.selection import with_docks
from core.system import UNKNOWN, Allocation, Stations
from core.words import count, listing


def opening_stock(stations: Stations, allocation: Allocation, name: str) -> Ints:
    """For each listed station; UNKNOWN where the allocation is silent."""
    mentioned = allocation.bikes != UNKNOWN
    docks = np.where(stations.docks == UNKNOWN, np.iinfo(np.int32).max, stations.docks)
    if allocation.is_snapshot:  # feeds do report more bikes than docks
        return np.where(mentioned, np.minimum(allocation.bikes, docks), UNKNOWN)
    stock = allocation.bikes + stations.initial_bikes
    if len(over := np.flatnonzero(mentioned & (stock > docks))):
        places = listing(f"{stations.names[row]} ({stock[row]} in {docks[row]})" for row in over)
        raise InputError(
            f"{name} puts more bikes than there are docks at {places}. Correct it, or the station list."
        )
    return np.where(mentioned, stock, UNKNOWN)


def stock_notes(stock: Ints, allocation: Allocation, name: str) -> list[str]:
    """A planner who edits an exported plan changes `bikes`, so that column wins over `start_stock`."""
    differing = int(((allocation.start_stock != UNKNOWN) & (allocation.start_stock != stock)).sum())
    note = (
        f"In {name}, start_stock is not bikes plus the list's initial_bikes at {count(differing, 'station')}. "
        "Dockplan goes by bikes."
    )
    return [note] if differing and not allocation.is_snapshot else []


def with_routes(stations: Stations, allocation: Allocation, trucks: int | None) -> Stations:
    """The list with the allocation's own routes, if it has any and no number of trucks is asked for."""
    if trucks is not None or (allocation.stop == UNKNOWN).all():
        return stations
    order = np.where(allocation.stop == UNKNOWN, np.nan, allocation.stop)
    return replace(stations, truck=allocation.truck, route_order=order)


def given_plan(case: Case, allocation: Allocation, name: str) -> tuple[Case, Ints, list[str]]:
    """The case to replay it in, the planned stations' opening stock, and warnings."""
    listed = case.dataset.stations
    stock = opening_stock(with_docks(listed, case.settings.dock_plan), allocation, name)
    dataset = replace(case.dataset, stations=with_routes(listed, allocation, case.settings.trucks))
    named = () if allocation.is_snapshot else tuple(np.flatnonzero(stock != UNKNOWN).tolist())
    case = replace(case, dataset=dataset, also=named)
    notes = case.selection.notes(listed) + stock_notes(stock, allocation, name)
    stock = stock[case.selection.rows]
    if (silent := stock == UNKNOWN).any():
        notes.append(
            f"{name} does not mention {count(int(silent.sum()), 'station')}, so no bikes are delivered to "
            f"{listing(case.stations.names[silent], 3)}."
        )
    return case, np.where(silent, case.stations.initial_bikes, stock), notes


def delivered(case: Case, allocation: Allocation, name: str) -> Ints:
    """The bikes it delivers to each listed station."""
    stations = with_docks(case.dataset.stations, case.settings.dock_plan)
    return (opening_stock(stations, allocation, name) - stations.initial_bikes).clip(0)
