"""From a command's files and options to a `Case`."""

import argparse
from pathlib import Path

import numpy as np

from cli.console import progress, warn
from cli.options import read_settings
from cli.reading import add_reading_options, load_dataset, load_stations
from core.api import saved_study
from core.errors import InputError
from core.ingest import Source, read_scenarios
from core.planning import Case
from core.planning.period import in_use
from core.settings import DEFAULTS
from core.simulate.example import SIMULATED, defaults_for, example
from core.storage.saved import SUFFIX, SavedStudy
from core.system import Dataset, Trips


def add_inputs(parser: argparse.ArgumentParser, *, needs_trips: bool) -> None:
    """The files that `load_case` reads, and the options that say how."""
    about = f"trip files, or one saved study ({SUFFIX})" + ("" if needs_trips else "; default: the example")
    parser.add_argument("trips", nargs="+" if needs_trips else "*", type=Path, metavar="TRIPS", help=about)
    parser.add_argument("--stations", metavar="F", help="the station list: a file or a GBFS address")
    about = "station status: a file, a recording's folder or a GBFS address; may be repeated"
    parser.add_argument("--status", action="append", metavar="F", help=about)
    parser.set_defaults(scenario_file=None)
    add_reading_options(parser)


def add_scenario_file(
    parser: argparse.ArgumentParser, use: str = "to plan for, instead of drawing them"
) -> None:
    about = f"possible mornings {use}: rentals less returns, in a column per station id"
    parser.add_argument("--scenario-file", type=Path, metavar="F", help=about)


def add_out(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder for the results")


def load_case(args: argparse.Namespace, riding: bool = False, with_hidden: bool = False) -> Case:
    """From the files, a saved study or else the example, under the options given. Prints warnings.

    `with_hidden` adds hidden demand unasked, if --status allows it.
    """
    saved, table = _study(args), None
    if args.scenario_file:
        table = read_scenarios(Source.from_path(args.scenario_file), saved.dataset.stations)
    if saved.dataset.simulated:
        warn(SIMULATED)
    case = Case(saved.dataset, read_settings(args, saved.settings), scenario_table=table)
    if args.window and (riding or in_use(case) is not case):  # then it names the riding hours
        case = case.with_settings(day_window=case.settings.window)
    if case.settings.hidden_demand:
        if case.dataset.status is None:
            raise InputError("--hidden-demand needs a status history. Add --status.")
        case.require_hidden()
    elif args.status and getattr(args, "hidden_demand", None) is None and len(case.status_days):
        if with_hidden:
            return case.with_settings(hidden_demand=True)
        warn("The status history overlaps the trips. --hidden-demand would add the riders that it reveals.")
    return case


def warn_of_left_out(case: Case) -> None:
    """Name the stations that are not planned, and say so if --trucks is overruled."""
    for note in case.selection.notes(case.dataset.stations):
        warn(note)
    if case.settings.trucks and case.lay_routes(progress()).listed == "split":
        warn("The station list's truck column fixes the routes, so --trucks has no effect.")


def _study(args: argparse.Namespace) -> SavedStudy:
    """The data, and the settings that hold unless an option changes them."""
    status = getattr(args, "status", None)
    if study := saved_study(args.trips, bool(args.stations or status)):
        if study.note:
            warn(f"Warning: {study.note}")
        return study
    if args.trips:
        return SavedStudy(load_dataset(args), DEFAULTS)
    if status and not args.scenario_file:
        raise InputError("A station status is compared on recorded days. Add the trip files.")
    if not args.stations and not args.scenario_file:
        return SavedStudy(example(), defaults_for(example()))
    if not args.stations:
        raise InputError("A scenario file needs its station list. Add --stations.")
    if not args.scenario_file:
        raise InputError("A station list alone gives no demand. Add trip files, or --scenario-file.")
    no_time, no_station = np.zeros(0, "datetime64[us]"), np.zeros(0, np.int32)
    stations = load_stations(args)
    return SavedStudy(Dataset(stations, Trips(no_time, no_time, no_station, no_station)), DEFAULTS)
