"""Write drivers' sheets that take the stock right now towards a plan."""

import argparse
from pathlib import Path

from dockplan.cli.console import warn
from dockplan.cli.inputs import add_out
from dockplan.cli.options import add_settings, read_settings
from dockplan.cli.reading import add_reading_options, read_options
from dockplan.core.dispatch.rounds import for_allocation
from dockplan.core.export.files import write_files
from dockplan.core.export.results import dispatch_files
from dockplan.core.ingest import Source, read_allocation_table, read_stations, read_status
from dockplan.core.settings import DEFAULTS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--stations", type=Path, required=True, metavar="F", help="the station list")
    parser.add_argument("--allocation", type=Path, required=True, metavar="F", help="the plan to reach")
    about = "the stock right now: a GBFS station_status file, or a table"
    parser.add_argument("--status", type=Path, required=True, metavar="F", help=about)
    add_out(parser)
    add_reading_options(parser)
    add_settings(parser, only=("kappa", "vehicle_capacity", "trucks", "depot", "depot_bikes"))


def run(args: argparse.Namespace) -> None:
    options, settings = read_options(args), read_settings(args, DEFAULTS)
    stations = read_stations(Source.from_path(args.stations), options)
    allocation = read_allocation_table(Source.from_path(args.allocation), stations)
    status = read_status([Source.from_path(args.status)], stations, options)
    sheets, notes = for_allocation(
        stations, allocation, args.allocation.name, status, settings, settings.depot_bikes
    )
    files = dispatch_files(sheets)
    write_files(args.out, files)
    for note in notes:
        warn(note)
    print(f"{sheets.sentence} {sheets.advice}\nWrote {', '.join(files)} to {args.out}.")
