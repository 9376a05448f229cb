"""Make every plan from the days before a date, and compare them on the days from it on."""

import argparse
from pathlib import Path

from cli.console import progress, show, warn
from cli.inputs import add_inputs, add_out, load_case, warn_of_left_out
from cli.options import ONCE_OFFERED, add_settings, group
from core.analysis.evidence.backtest import backtest
from core.analysis.evidence.capacity import MORE_DOCKS, SERVICE_LEVEL, fleet_size, more_docks
from core.errors import InputError
from core.export.files import write_files
from core.export.results import backtest_files
from core.ingest import Source, read_allocation_table
from core.planning.given import delivered
from core.planning.names import PLAN_NAMES
from core.planning.period import in_use
from core.settings.text import parse
from core.system.trips import ONLY_SERVED

EXAMPLE = (
    "dockplan backtest trips.csv --stations stations.csv --days weekdays --test-from 2025-06-01 --out test"
)

_SETTINGS = (*group("history"), *group("model"), *group("solving"))
_WORDING = {
    "date_from": "The first day to learn from.",
    "date_to": "The last day to test on.",
    "model": "The plan that you mean to use. The others are tested too, except best, which must be named.",
    "fleet": "The bikes that every plan gets, unless --allocation sets their number. Default: as many as the "
    "trip-order plan uses, or with --model best or docks, that plan.",
    "exact_fleet": "Give every plan exactly N bikes, whatever --allocation holds.",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_inputs(parser, needs_trips=True)
    add_out(parser)
    parser.add_argument("--test-from", required=True, metavar="DATE", help="the first day that no plan sees")
    about = "your own allocation to compare: bikes by station_id, or a GBFS snapshot"
    parser.add_argument("--allocation", type=Path, metavar="F", help=about)
    about = "find the smallest fleet that serves this share of rentals and returns (%(default)g)"
    parser.add_argument("--service-level", type=float, default=SERVICE_LEVEL, metavar="PERCENT", help=about)
    about = "rank stations by what this many more docks would save (%(default)s)"
    parser.add_argument("--more-docks", type=int, default=MORE_DOCKS, metavar="N", help=about)
    add_settings(parser, _SETTINGS, _WORDING, hidden=ONCE_OFFERED)


def run(args: argparse.Namespace) -> None:
    test_from = parse("date_from", args.test_from.strip() or "?")
    if not 1 < args.service_level <= 100:
        raise InputError(f"The service level is a percentage above 1, as in 95, not {args.service_level:g}.")
    if not 1 <= args.more_docks <= 100:
        raise InputError(f"--more-docks must be from 1 to 100, not {args.more_docks}.")
    case, own = in_use(load_case(args)), None
    if args.allocation:
        listed = case.dataset.stations
        own = delivered(
            case, read_allocation_table(Source.from_path(args.allocation), listed), args.allocation.name
        )
    warn_of_left_out(case)
    test = backtest(case, test_from, own, progress())
    fleet, docks = fleet_size(test.days, args.service_level), more_docks(case, args.more_docks)
    files = backtest_files(case, test, fleet, docks)
    write_files(args.out, files)
    for note in test.notes:
        warn(note)
    print(f"{test.sentence}\n")
    show(test.summary.drop(columns="bike_km").replace({"plan": PLAN_NAMES}))
    print("", fleet.sentence, docks.sentence, case.estimate_note or ONLY_SERVED, sep="\n")
    print(f"Wrote {', '.join(files)} to {args.out}.")
