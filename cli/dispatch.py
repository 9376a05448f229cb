"""Write drivers' sheets: the night round that takes the stock right now to a plan."""

import argparse
from pathlib import Path

from dockplan.cli.console import progress, warn
from dockplan.cli.inputs import add_out
from dockplan.cli.options import add_settings, read_settings
from dockplan.cli.reading import add_reading_options, read_options
from dockplan.core.dispatch.rounds import allocation_goal, night_round
from dockplan.core.export.files import write_files
from dockplan.core.export.sheets import dispatch_files
from dockplan.core.feeds import sources
from dockplan.core.ingest import Source, read_allocation_table
from dockplan.core.ingest.status.readings import read_readings
from dockplan.core.ingest.status.stock import latest_stock
from dockplan.core.settings import ABOUT, DEFAULTS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--stations", required=True, metavar="F", help="the station list")
    parser.add_argument("--allocation", type=Path, required=True, metavar="F", help="the plan to reach")
    about = "the stock right now: a GBFS station_status file, or a table"
    parser.add_argument("--status", required=True, metavar="F", help=about)
    add_out(parser)
    add_reading_options(parser)
    trucks = [name for name, about in ABOUT.items() if about.group == "trucks"]
    add_settings(parser, only=("kappa", "vehicle_capacity", "trucks", "depot", *trucks))


def run(args: argparse.Namespace) -> None:
    options, settings = read_options(args), read_settings(args, DEFAULTS)
    read = read_readings(sources(args.status, "status"), sources(args.stations, "stations")[0], options)
    allocation = read_allocation_table(Source.from_path(args.allocation), read.stations)
    goal = allocation_goal(read.stations, allocation, args.allocation.name)
    sheets = night_round(goal, latest_stock(read.stations, read.status), settings, None, progress())
    files = dispatch_files(sheets)
    write_files(args.out, files)
    for note in (*read.notes, *sheets.notes):
        warn(note)
    print(f"{sheets.sentence} {sheets.advice}\nWrote {', '.join(files)} to {args.out}.")
