"""Simulate whole days with trucks on the road, and say what the trucks are worth."""

import argparse
from pathlib import Path

from cli.console import progress, show, warn
from cli.inputs import add_inputs, add_out, load_case
from cli.options import (
    COSTS,
    ONCE_OFFERED,
    STOCK,
    TRUCKS,
    WHAT_IF,
    add_crew,
    add_drive_times,
    add_settings,
    group,
)
from cli.reading import read_options
from core.analysis.whole_day import wording
from core.analysis.whole_day.comparison import compare, with_hard_day
from core.analysis.whole_day.staffing import check_hours, staffing
from core.errors import InputError
from core.export.days import day_files
from core.export.files import write_files
from core.ingest import Source
from core.settings import DEFAULTS, Settings
from core.settings.model import MIN_STOP_BIKES, STOP_COST
from core.settings.text import parse
from core.simulate.day.setup import trial_from
from core.system.trips import ONLY_SERVED

EXAMPLE = (
    "dockplan day trips.csv --stations stations.csv --fleet 900 --trucks 3 --shift 07:00-19:00 --out day"
)

SETTINGS = (
    *group("history", but=["whole_day"]),
    *group("trucks"),
    *group("day"),
    *TRUCKS,
    *COSTS,
    *STOCK,
    *WHAT_IF,
    "model",
    "running_days",
    "seed",
)
WORDING = {
    "date_from": "The first day to learn from.",
    "date_to": "The last day to simulate.",
    "window": "The riding hours. They may run past midnight.",
    "half_life": "In the dispatcher's forecast, a day counts half as much as one this many days later.",
    "model": "Open each day with this plan, made from the days before the test. Its options, which `dockplan plan "
    "--help` lists, are accepted here too. Default: the dispatcher's own stock.",
    "morning_stock": "Open each day with the plan, or let the dispatcher choose. Default: the plan, if --model or "
    "a saved study names one.",
    "kappa": "The cost of a lost rider. The higher it is, the more bikes the look-ahead moves.",
    "rebalancing_cost": "The cost of moving a bike, on the same scale.",
    "trucks": "How many trucks go out, all alike. It sets a saved study's roster aside.",
    "stop_cost": "On the scale of --kappa: at 10 and 46, a stop has to save 0.22 riders. More gives fewer and larger "
    f"stops. Default: {STOP_COST:g}.",
    "min_stop_bikes": f"No stop is planned for fewer bikes. Default: {MIN_STOP_BIKES}.",
    "fleet": "The bikes to put out each morning. Default: a guess, with a warning.",
    "min_bikes": "The paper's rule for the bikes that a station opens with in any case. Default: the station "
    "list's, else none for the dispatcher's own stock.",
    "fixed": "Open each day with exactly N bikes at a station. May be repeated.",
    "running_days": "Forecast a station that opened or closed within the history from the days on which it ran.",
    "seed": "For the draws of hidden demand and of a plan's scenarios.",
    "policy": "Send trucks by the riders that a stop saves, to the nearest station that is nearly empty or full, or "
    "not at all. The simpler ways are run too, for comparison.",
    "shift": "When trucks leave the depot, and by when they are back. Default: the riding hours.",
}
_PRINTED = [
    "policy",
    "lost",
    "lost_low",
    "lost_high",
    "bikes_moved",
    "stops",
    "km",
    "work_hours",
    "overnight_moves",
]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_inputs(parser, needs_trips=False)
    add_out(parser)
    add_crew(parser)
    about = "the first day that is simulated; default: the last third of the days"
    parser.add_argument("--test-from", metavar="DATE", help=about)
    about = "the morning stock; default: the dispatcher chooses it, unless --model names a plan"
    parser.add_argument("--allocation", type=Path, metavar="F", help=about)
    add_drive_times(parser)
    about = "also find the best shift of this length, and the riders lost against truck-hours"
    parser.add_argument("--shift-hours", type=float, metavar="HOURS", help=about)
    about = "also simulate hard days: slower drives, breaks, and a stock that is up to five minutes old"
    parser.add_argument("--hard-day", action="store_true", help=about)
    add_settings(
        parser,
        SETTINGS,
        WORDING,
        hidden=(*ONCE_OFFERED, "whole_day"),
        defaults=Settings(window=DEFAULTS.day_window),
    )


def run(args: argparse.Namespace) -> None:
    test_from = args.test_from and parse("date_from", args.test_from.strip() or "?")
    if args.model and args.allocation:
        raise InputError("--allocation and --model both give the morning stock. Leave one out.")
    if args.shift_hours is not None:
        check_hours(args.shift_hours)
    case = load_case(args, riding=True)
    if args.model and not args.morning_stock:
        case = case.with_settings(morning_stock="plan")
    allocation, times = (path and Source.from_path(path) for path in (args.allocation, args.drive_times))
    trial, notes = trial_from(case, test_from or None, allocation, times, read_options(args), progress())
    found = compare(trial, progress())
    if args.hard_day:
        found = with_hard_day(found, progress())
    staff = None if args.shift_hours is None else staffing(trial, args.shift_hours, progress())
    files = day_files(found, notes, staff)
    write_files(args.out, files)
    for note in (*notes, *trial.notes):
        warn(note)
    print(wording.headline(found), wording.basis(found), "", sep="\n")
    show(found.table[_PRINTED])
    lines = [
        wording.against_the_rule(found),
        wording.effort(found),
        wording.hard_day(found),
        staff and wording.staffing_sentence(staff),
    ]
    print("", *filter(None, lines), wording.CAVEAT, case.estimate_note or ONLY_SERVED, sep="\n")
    print(f"Wrote {', '.join(files)} to {args.out}.")
