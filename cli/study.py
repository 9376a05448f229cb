"""Run all the paper's checks: the value of uncertainty, stability, minimum rules and today's practice."""

import argparse

from cli.console import progress, warn
from cli.inputs import add_inputs, add_out, add_scenario_file, load_case, warn_of_left_out
from cli.options import COSTS, ONCE_OFFERED, STOCK, TRUCKS, WHAT_IF, add_settings, group
from core.analysis.uncertainty.study import study
from core.export.files import write_files
from core.export.results import study_files
from core.settings.text import parse
from core.simulate.days import days_between

EXAMPLE = "dockplan study trips.csv --stations stations.csv --days weekdays --out study"

_SETTINGS = (
    *group("history", but=["half_life", "whole_day"]),
    *COSTS,
    *TRUCKS,
    *STOCK,
    *WHAT_IF,
    "exact_fleet",
    "delivery_cost",
    *group("solving"),
)
_WORDING = {
    "min_bikes": "The paper's rule for the bikes that a station gets in any case. Default: the station list's, else 5.",
    "sampling": "Draw each station's day separately, or whole days. Default: stations.",
    "upgrade": "In the checks of minimum rules and today's practice, only add bikes to the average-day plan.",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_inputs(parser, needs_trips=False)
    add_scenario_file(parser)
    add_out(parser)
    parser.add_argument(
        "--replay-from",
        default="",
        metavar="DATE",
        help="the first day to replay; default: the days planned from",
    )
    parser.add_argument("--replay-to", default="", metavar="DATE", help="the last day to replay")
    add_settings(parser, _SETTINGS, _WORDING, hidden=ONCE_OFFERED)


def run(args: argparse.Namespace) -> None:
    first, last = parse("date_from", args.replay_from), parse("date_to", args.replay_to)
    case = load_case(args)
    warn_of_left_out(case)
    result = study(case, days_between(case, first, last) if first or last else None, progress())
    files = study_files(case, result)
    write_files(args.out, files)
    for note in result.skipped:
        warn(note)
    print(*(f"- {found.sentence}" for found in result.findings.values() if found.sentence), sep="\n")
    if case.estimate_note:
        print(case.estimate_note)
    print(f"Wrote study.json and {len(files) - 1} tables to {args.out}.")
