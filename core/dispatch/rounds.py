"""Drivers' sheets for a plan made here, or for an allocation read from a file."""

from dockplan.core.dispatch.sheets import Sheets, latest_stock, sheets
from dockplan.core.ingest import UNKNOWN, Allocation, Stations, Status
from dockplan.core.network.routes import build_network
from dockplan.core.planning import Case, Plan
from dockplan.core.planning.given import opening_stock, stock_notes, with_routes
from dockplan.core.planning.selection import select
from dockplan.core.settings import Settings


def for_plan(case: Case, plan: Plan, status: Status, depot_bikes: int) -> Sheets:
    now = latest_stock(status, case.dataset.stations, case.selection.rows)
    return sheets(case.stations, case.network, plan.stock, now, case.settings.vehicle_capacity, depot_bikes)


def for_allocation(
    listed: Stations, allocation: Allocation, name: str, status: Status, settings: Settings, depot_bikes: int
) -> tuple[Sheets, list[str]]:
    """Stations that the allocation does not mention are left alone. Also returns warnings."""
    target = opening_stock(listed, allocation, name)
    routed = with_routes(listed, allocation, settings.trucks)
    chosen = select(routed, target != UNKNOWN, (), unused=f"not in {name}")
    network = build_network(chosen.stations, settings.trucks, settings.depot)
    now = latest_stock(status, listed, chosen.rows)
    found = sheets(chosen.stations, network, target[chosen.rows], now, settings.vehicle_capacity, depot_bikes)
    return found, chosen.notes(listed) + stock_notes(target, allocation, name)
