"""Try an allocation on recorded days."""

import argparse
from pathlib import Path

from cli.console import show, warn
from cli.inputs import add_inputs, load_case
from cli.options import add_settings
from core.demand.riders import MODES
from core.export.files import json_bytes
from core.ingest import Source, read_allocation_table
from core.planning.given import given_plan
from core.simulate.replay import replay
from core.system.trips import ONLY_SERVED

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
    about = "bikes by station_id, or a GBFS snapshot"
    parser.add_argument("--allocation", type=Path, required=True, metavar="F", help=about)
    about = "recorded tries every event; linked conserves bikes (recorded)"
    parser.add_argument("--mode", choices=MODES, default="recorded", help=about)
    parser.add_argument("--json", action="store_true", help="print the results as JSON")
    add_settings(parser)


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
