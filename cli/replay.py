"""Try an allocation on recorded days."""

import argparse
from pathlib import Path

from cli.console import show, warn
from cli.inputs import add_inputs, add_scenario_file, load_case
from cli.options import COSTS, ONCE_OFFERED, TRUCKS, WHAT_IF, add_settings, group
from core.demand.riders import MODES
from core.export.files import json_bytes
from core.ingest import Source, read_allocation_table
from core.planning.given import given_plan
from core.simulate.replay import replay
from core.system.trips import ONLY_SERVED

EXAMPLE = (
    "dockplan replay trips.csv --stations stations.csv --allocation plan/allocation.csv --from 2025-06-01"
)

_SETTINGS = (
    *group("history", but=["half_life", "whole_day"]),
    *TRUCKS,
    *COSTS,
    *WHAT_IF,
    "seed",
    "time_limit",
)
_WORDING = {
    "trucks": "Lay out new routes for this many trucks. Default: the allocation's or the station list's routes, "
    "else one truck per 60 stations.",
    "kappa": "The cost of a lost rider. The higher it is, the more bikes the trucks move afterwards.",
    "seed": "For the draw of hidden demand.",
    "time_limit": "For laying out the routes of a very large system. Default: none.",
}
_PRINTED = [
    "date",
    "rentals",
    "returns",
    "starved",
    "congested",
    "bike_miles",
    "extra_inventory",
    "fill_rate",
]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_inputs(parser, needs_trips=True)
    add_scenario_file(parser, "for the fill rate, instead of the replayed days")
    about = "the morning stock: bikes by station_id, or a GBFS snapshot"
    parser.add_argument("--allocation", type=Path, required=True, metavar="F", help=about)
    about = "recorded, the default, tries every rental and return; with linked, a rider who got no bike returns none"
    parser.add_argument("--mode", choices=MODES, default="recorded", help=about)
    parser.add_argument("--json", action="store_true", help="print the results as JSON")
    add_settings(parser, _SETTINGS, _WORDING, hidden=ONCE_OFFERED)


def run(args: argparse.Namespace) -> None:
    case = load_case(args)
    allocation = read_allocation_table(Source.from_path(args.allocation), case.dataset.stations)
    case, stock, notes = given_plan(case, allocation, args.allocation.name)
    for note in notes:
        warn(note)
    scenarios = case.history.net_demand if case.scenario_table is None else case.scenarios
    result = replay(case, stock, args.mode, scenarios=scenarios)
    if args.json:
        content = {"mode": args.mode, "days": result.days.to_dict("records"), "per_day": result.totals}
        print(json_bytes(content | case.estimate_keys).decode(), end="")
        return
    show(result.days[_PRINTED])
    totals = result.totals
    print(
        f"\n{totals['lost']:,.1f} riders lost a morning: {totals['starved']:,.1f} of {totals['rentals']:,.1f} found "
        f"no bike, and {totals['congested']:,.1f} of {totals['returns']:,.1f} found no dock."
    )
    print(case.estimate_note or ONLY_SERVED)
