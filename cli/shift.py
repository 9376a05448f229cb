"""Run a real shift, with a link for each driver's phone: start, serve, log and end."""

import argparse
import json
from contextlib import closing
from copy import copy
from dataclasses import replace
from pathlib import Path

from cli.console import progress, warn
from cli.inputs import add_out, load_case
from cli.options import COSTS, TRUCKS, add_crew, add_drive_times, add_settings, group, read_settings
from cli.reading import add_reading_options, load_stations, read_options
from core.dispatch.board import Board
from core.dispatch.rounds import allocation_goal
from core.errors import InputError
from core.export.files import csv_files, write_files
from core.feeds.address import is_address
from core.ingest import Source, read_allocation_table
from core.ingest.plans.drive_times import read_drive_times
from core.ingest.plans.trucks import read_trucks
from core.planning import Case
from core.planning.period import in_use, whole_day
from core.settings import DEFAULTS
from core.settings.policies import POLICIES
from core.shift import summary
from core.shift.opening import FeedAccess
from core.shift.shift import Shift
from core.shift.start import Start, day_shift, night_shift
from core.shift.views import working_hours
from core.storage.kept.store import DAYS, MEGABYTES, Store
from core.storage.saved import SUFFIX
from core.storage.shifts.store import COMMAND_LINE, Shifts
from core.system import Stations
from core.system.trucks import DriveTimes
from core.words import count, quoted, truck_label
from drivers.server import Door, DriverServer, path_of

EXAMPLE = "dockplan shift start trips.csv --stations stations.csv --status https://example.org/gbfs.json"

_SETTINGS = (*group("history", but=["hidden_demand"]), *group("trucks"), *TRUCKS, *COSTS)
_WORDING = {
    "days": "Night round: count the riders of this kind of day. A day shift goes by the day at hand.",
    "window": "The hours in which riders count. Default: 06:00-12:00 for a night round, 06:00-22:00 by day.",
    "half_life": "By day: a day counts half as much as one this many days later.",
    "shift": "When trucks leave the depot, and by when they are back. Default: six hours for a night round, the "
    "rest of the riding hours by day.",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(title="actions", metavar="ACTION", required=True, prog=parser.prog)
    added = {}
    for act in (_start, _serve, _log, _end):
        name, about = act.__name__.lstrip("_"), str(act.__doc__)
        own = added[name] = actions.add_parser(
            name, help=about, description=about, formatter_class=parser.formatter_class, allow_abbrev=False
        )
        own.add_argument(
            "--data-dir", type=Path, metavar="DIR", help="where shifts are kept (your user data folder)"
        )
        own.set_defaults(act=act)
    _add_start(added["start"])
    add = added["serve"].add_argument
    add("--port", type=int, metavar="N", help="default: the one last used, else the first free one from 8601")
    add("--host", metavar="H", help="default: this machine only")
    add("--url", metavar="URL", help="the address that phones use, if a proxy stands in front")
    for name in ("log", "end"):
        added[name].add_argument("key", metavar="SHIFT", help="the id that `shift start` printed")
    add_out(added["log"])


def _add_start(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    about = f"trip files, or one saved study ({SUFFIX}); a night round can do without"
    add("trips", nargs="*", type=Path, metavar="TRIPS", help=about)
    add("--stations", metavar="F", help="the station list: a file or a GBFS address")
    add("--status", dest="address", required=True, metavar="URL", help="the operator's GBFS address")
    add("--allocation", type=Path, metavar="F", help="makes it a night round: the plan to reach")
    about = "between polls (default: 60, or the feed's ttl up to 300)"
    add("--every", type=float, metavar="SECONDS", help=about)
    about = "by day: a table of truck, load, and station_id or lat, lon (default: empty, at the depot)"
    add("--trucks-now", type=Path, metavar="F", help=about)
    add_drive_times(parser)
    about = "by day: by the riders that a stop saves (the default), or to the nearest nearly empty or full station"
    add("--policy", choices=[name for name in POLICIES if name != "none"], help=about)
    add("--json", action="store_true", help="print the shift's id and each truck's path as JSON")
    add_crew(parser)
    parser.set_defaults(scenario_file=None)
    add_reading_options(parser)
    add_settings(parser, _SETTINGS, _WORDING)


def run(args: argparse.Namespace) -> None:
    if (store := Store.from_environment()) is None:
        raise InputError(
            f"Shifts need the disk, but {DAYS} or {MEGABYTES} is 0, which keeps nothing. Unset it."
        )
    if args.data_dir:
        store = replace(store, root=args.data_dir.expanduser().absolute() / store.root.name)
    args.act(args, Shifts(store))


def _start(args: argparse.Namespace, shifts: Shifts) -> None:
    """Open a shift, and print each truck's link."""
    _check(args)
    feed = FeedAccess(args.address, True, args.every)
    start = _night(args, feed) if args.allocation else _day(args, feed)
    for note in start.notes:
        warn(note)
    with closing(shifts.start(start, COMMAND_LINE)) as shift, shift.looking() as state:
        paths = {truck.terms.name: path_of(truck.token) for truck in state.trucks}
        hours = [working_hours(shift.opening.clock, truck.terms) for truck in state.trucks]
        board = f"/Shift?board={state.board_token}"
    if args.json:
        print(json.dumps({"shift": shift.id, "trucks": paths, "board": board}))
        return
    door = Door.last_used(shifts)
    print(
        f"{shift.opening.title} {shift.id} is open. `dockplan shift serve` runs it, and answers these links:"
    )
    for (name, path), when in zip(paths.items(), hours, strict=True):
        print(f"  {truck_label(name)}, {when}: {door.address if door else ''}{path}")
    print(f"Its board is at {board} in the app, given the same data folder.")
    print(f"The feed's readings are added to the status history in {shifts.recording(shift)}.")


def _check(args: argparse.Namespace) -> None:
    if not is_address(args.address):
        raise InputError(
            "A shift follows a live feed, so --status must be a GBFS address. For a file, use `dockplan dispatch`."
        )
    if args.every is not None and not 0 < args.every <= 3600:
        raise InputError(f"--every must be above 0 and at most 3,600 seconds, not {args.every:g}.")
    if not args.allocation and not args.trips:
        raise InputError("Add trip files for a day shift, or --allocation for a night round.")
    if args.allocation and args.trucks_now:
        raise InputError("A night round starts empty at the depot, so --trucks-now is for a day shift only.")
    if not args.stations and not _has_study(args):
        raise InputError("Trucks need the stations' positions and docks. Add --stations.")


def _has_study(args: argparse.Namespace) -> bool:
    return any(path.suffix.lower() == SUFFIX for path in args.trips)


def _with_status(args: argparse.Namespace) -> argparse.Namespace:
    """The status gives the docks that a list lacks. A saved study has its own."""
    inputs = copy(args)
    inputs.status, inputs.hidden_demand = None if _has_study(args) else [args.address], None
    return inputs


def _day(args: argparse.Namespace, feed: FeedAccess) -> Start:
    case = whole_day(load_case(_with_status(args), riding=True))
    listed, board = case.dataset.stations, Board.at_the_depot(case)
    if args.trucks_now:
        board = Board.placed(case, read_trucks(Source.from_path(args.trucks_now), listed, read_options(args)))
    for note in case.selection.notes(listed):
        warn(note)
    return day_shift(case, feed, board, _drive_times(args, listed))


def _night(args: argparse.Namespace, feed: FeedAccess) -> Start:
    case: Case | None = in_use(load_case(_with_status(args))) if args.trips else None
    listed = case.dataset.stations if case else load_stations(_with_status(args))
    settings = case.settings if case else read_settings(args, DEFAULTS)
    if not args.shift:  # a saved study's is the day's
        settings = replace(settings, shift=None)
    allocation = read_allocation_table(Source.from_path(args.allocation), listed)
    goal = allocation_goal(listed, allocation, args.allocation.name, case)
    goal = replace(goal, timezone=args.timezone or goal.timezone)
    return night_shift(goal, settings, feed, _drive_times(args, listed), progress())


def _drive_times(args: argparse.Namespace, listed: Stations) -> DriveTimes | None:
    if not args.drive_times:
        return None
    return read_drive_times(Source.from_path(args.drive_times), listed, read_options(args))


def _serve(args: argparse.Namespace, shifts: Shifts) -> None:
    """Run every open shift: poll its feed, and answer its drivers."""
    usual = Door.from_environment()
    door = Door(
        args.host or usual.host, usual.port if args.port is None else args.port, args.url or usual.url
    )
    with closing(DriverServer(shifts, door)) as server:
        running = count(len(shifts.open_ids()), "open shift")
        print(f"Serving {running} at {server.door.address}. Stop with Ctrl+C, at any moment.", flush=True)
        if door.is_local:
            warn(
                "Only this machine can reach it. For phones, add --host 0.0.0.0, or a proxy with TLS and --url."
            )
        server.wait()


def _log(args: argparse.Namespace, shifts: Shifts) -> None:
    """Write what was asked and what was done, also while the shift runs."""
    with closing(_named(args, shifts)) as shift, shift.looking() as state:
        files = csv_files(summary.tables(state), estimated=False)
        write_files(args.out, files)
        print(f"{summary.sentence(state)} {summary.speed_sentence(state)}".strip())
    print(f"Wrote {', '.join(files)} to {args.out}.")


def _end(args: argparse.Namespace, shifts: Shifts) -> None:
    """End a shift. Its links stop working, and its log stays."""
    with closing(_named(args, shifts)) as shift:
        shift.end()
        with shift.looking() as state:
            print(
                f"Shift {shift.id} has ended. {summary.sentence(state)} {summary.speed_sentence(state)}".strip()
            )


def _named(args: argparse.Namespace, shifts: Shifts) -> Shift:
    if shift := shifts.find(args.key):
        return shift
    raise InputError(f"There is no shift {quoted(args.key)} in {shifts.root}. Check its id, and --data-dir.")
