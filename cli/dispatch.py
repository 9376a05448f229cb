"""Write drivers' sheets: the night round to a plan, or with trips alone, each truck's next stops."""

import argparse
from copy import copy
from dataclasses import replace
from pathlib import Path

from cli.console import progress, show, warn
from cli.inputs import add_out, load_case
from cli.options import COSTS, TRUCKS, add_crew, add_drive_times, add_settings, group, read_settings
from cli.reading import add_reading_options, read_options
from core.dispatch.board import Board
from core.dispatch.daytime import next_sheets
from core.dispatch.moment import dispatch_moment
from core.dispatch.rounds import allocation_goal, night_round
from core.dispatch.sheets import Sheets
from core.errors import InputError
from core.export.files import write_files
from core.export.sheets import dispatch_files
from core.feeds import sources
from core.ingest import Source, read_allocation_table
from core.ingest.plans.drive_times import read_drive_times
from core.ingest.plans.trucks import read_trucks
from core.ingest.status.readings import Readings, read_readings
from core.planning import Case
from core.planning.period import in_use, whole_day
from core.settings import DEFAULTS
from core.settings.policies import POLICIES
from core.storage.saved import SUFFIX
from core.system import Stations, Status
from core.system.stock import latest_stock
from core.system.trucks import DriveTimes

EXAMPLE = "dockplan dispatch --stations stations.csv --status now.json --allocation plan.csv --out tonight"

_SETTINGS = (*group("history"), *group("trucks"), *TRUCKS, *COSTS)
_WORDING = {
    "days": "Night round: count the riders of this kind of day. Next stops go by the day at hand.",
    "window": "The hours in which riders count. Default: 06:00-12:00 for a night round, 06:00-22:00 for next stops.",
    "half_life": "Next stops: a day counts half as much as one this many days later.",
    "kappa": "Next stops: the cost of a lost rider. The higher it is, the more bikes the look-ahead moves.",
    "rebalancing_cost": "Next stops: the cost of moving a bike, on the same scale.",
    "trucks": "How many go out, unless --trucks-now lists them or, at night, the station list does. It sets a "
    "saved study's roster aside. Default: the allocation's, else one per 60 stations.",
    "shift": "When trucks leave the depot, and by when they are back. Default: six hours from the reading for a night "
    "round, the rest of the riding hours for next stops.",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    about = f"trip files, or one saved study ({SUFFIX}); with them, a night round counts riders"
    add("trips", nargs="*", type=Path, metavar="TRIPS", help=about)
    add("--stations", metavar="F", help="the station list: a file or a GBFS address")
    about = "the stock right now: a file, a recording's folder or a GBFS address"
    add("--status", action="append", required=True, metavar="F", help=about)
    about = "night round: the plan to reach, as bikes by station_id"
    add("--allocation", type=Path, metavar="F", help=about)
    about = "next stops: the time now, as in 08:15 or 2025-06-02T08:15 (default: the reading's)"
    add("--at", default="", metavar="TIME", help=about)
    about = "next stops: a table of truck, load, and station_id or lat, lon (default: empty, at the depot)"
    add("--trucks-now", type=Path, metavar="F", help=about)
    add_drive_times(parser)
    about = "next stops: by the riders that a stop saves (the default), or to the nearest nearly empty or full station"
    add("--policy", choices=list(POLICIES), help=about)
    add_crew(parser)
    parser.set_defaults(scenario_file=None)
    add_out(parser)
    add_reading_options(parser)
    add_settings(parser, _SETTINGS, _WORDING)


def run(args: argparse.Namespace) -> None:
    if not args.allocation and not args.trips:
        raise InputError("Add --allocation for a night round, or trip files for the next stops.")
    if args.allocation and (args.at or args.trucks_now):
        raise InputError(
            "--at and --trucks-now are for the next stops, and --allocation for a night round. Give one kind."
        )
    if not args.stations and not _has_study(args):
        raise InputError("Trucks need the stations' positions and docks. Add --stations.")
    sheets = _night(args) if args.allocation else _day(args)
    files = dispatch_files(sheets)
    write_files(args.out, files)
    for note in sheets.notes:
        warn(note)
    print(f"{sheets.sentence} {sheets.advice}")
    if not args.allocation and len(sheets.stops):
        show(sheets.stops[["truck", "arrival", "name", "pick_up", "drop_off", "riders_saved"]])
    print(f"Wrote {', '.join(files)} to {args.out}.")


def _night(args: argparse.Namespace) -> Sheets:
    case = None
    if args.trips:
        case, status = _case_and_status(args)
        case = in_use(case)
        listed, settings, zone = case.dataset.stations, case.settings, case.dataset.timezone
    else:
        settings = read_settings(args, DEFAULTS)
        read = _readings(args, sources(args.stations, "stations")[0])
        listed, status, zone = read.stations, read.status, read.timezone
    if not args.shift:  # a saved study's is the day's
        settings = replace(settings, shift=None)
    allocation = read_allocation_table(Source.from_path(args.allocation), listed)
    goal = replace(allocation_goal(listed, allocation, args.allocation.name, case), timezone=zone)
    return night_round(goal, latest_stock(listed, status), settings, _drive_times(args, listed), progress())


def _day(args: argparse.Namespace) -> Sheets:
    case, status = _case_and_status(args)
    case, listed = whole_day(case), case.dataset.stations
    board = Board.at_the_depot(case)
    if args.trucks_now:
        board = Board.placed(case, read_trucks(Source.from_path(args.trucks_now), listed, read_options(args)))
    for note in case.selection.notes(listed):
        warn(note)
    when = dispatch_moment(case.dataset, status, args.at)
    return next_sheets(case, when, board, _drive_times(args, listed), progress())


def _has_study(args: argparse.Namespace) -> bool:
    return any(path.suffix.lower() == SUFFIX for path in args.trips)


def _case_and_status(args: argparse.Namespace) -> tuple[Case, Status]:
    """A saved study keeps its own status history, and the stock right now is read beside it."""
    inputs = copy(args)
    inputs.status = None if _has_study(args) else args.status
    case = load_case(inputs, riding=not args.allocation)
    if case.estimate_note:
        warn(case.estimate_note)
    if _has_study(args):
        return case, _readings(args, case.dataset.stations).status
    assert case.dataset.status is not None
    return case, case.dataset.status


def _readings(args: argparse.Namespace, stations: Source | Stations) -> Readings:
    status = [source for where in args.status for source in sources(where, "status")]
    read = read_readings(status, stations, read_options(args))
    for note in read.notes:
        warn(note)
    return read


def _drive_times(args: argparse.Namespace, listed: Stations) -> DriveTimes | None:
    if not args.drive_times:
        return None
    return read_drive_times(Source.from_path(args.drive_times), listed, read_options(args))
