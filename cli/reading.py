"""The options that say how to read files, shared by every command that reads them."""

import argparse

from cli.console import progress, warn
from core.errors import InputError
from core.feeds import sources
from core.ingest import ReadOptions, read_dataset
from core.ingest.options import DURATION_UNITS
from core.ingest.questions import ColumnQuestion, Question
from core.ingest.stations.checks import far_notes
from core.ingest.stations.lists import read_list
from core.ingest.status.readings import read_readings
from core.system import Dataset, Stations

_ANSWERS = {
    "day_first": "Say which with --day-first or --month-first.",
    "timezone": "Name the city's time zone, as in --timezone Europe/Oslo.",
    "duration_unit": "Say which, as in --duration-unit minutes.",
}


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading")
    group.add_argument(
        "--timezone", metavar="ZONE", help="the city's time zone, as in Europe/Oslo (default: from positions)"
    )
    order = group.add_mutually_exclusive_group()
    order.add_argument("--day-first", action="store_const", const=True, help="03/04 is the 3rd of April")
    order.add_argument(
        "--month-first", dest="day_first", action="store_const", const=False, help="03/04 is the 4th of March"
    )
    group.add_argument(
        "--column",
        action="append",
        metavar="ROLE=NAME",
        help="the column that plays a role, as in start_time=Abfahrt; may be repeated",
    )
    group.add_argument("--duration-unit", choices=DURATION_UNITS, help="for files with no end time")
    group.add_argument("--encoding", metavar="NAME", help="of files that are not Unicode, as in cp1250")


def read_options(args: argparse.Namespace) -> ReadOptions:
    columns = {}
    for choice in args.column or ():
        role, equals, name = choice.partition("=")
        if not equals:
            raise InputError(f"--column {choice} needs a role and a name, as in --column start_time=Abfahrt.")
        columns[role] = name.strip()
    return ReadOptions(args.timezone, args.day_first, columns, {}, args.duration_unit, args.encoding)


def with_remedy(error: InputError, args: argparse.Namespace) -> str:
    """The message, and the option that answers it if it is a question and the command has that option."""
    if not isinstance(error, Question) or "column" not in args:
        return str(error)
    if isinstance(error, ColumnQuestion):
        return f"{error} Use {' '.join(f'--column {role}=NAME' for role in error.roles)}."
    return f"{error.cause} {_ANSWERS[error.field]}"


def load_dataset(args: argparse.Namespace) -> Dataset:
    """Read the files named on the command line. Warnings go to standard error."""
    trips = [source for path in args.trips for source in sources(path, "trips")]
    stations = sources(args.stations, "stations")[0] if args.stations else None
    status = [source for where in getattr(args, "status", None) or () for source in sources(where, "status")]
    dataset = read_dataset(trips, stations, read_options(args), status, progress())
    for warning in dataset.report.warnings if dataset.report else ():
        warn(f"Warning: {warning}")
    return dataset


def load_stations(args: argparse.Namespace) -> Stations:
    """The list alone, with any missing docks from the status. Warnings go to standard error."""
    source, options = sources(args.stations, "stations")[0], read_options(args)
    if status := [one for given in args.status or () for one in sources(given, "status")]:
        read = read_readings(status, source, options)
        stations, notes = read.stations, read.notes
    else:
        listed = read_list(source, options)
        stations, notes = listed.stations, listed.notes + far_notes(listed.stations)
    for note in notes:
        warn(f"Warning: {note}")
    return stations
