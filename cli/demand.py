"""Show where and when people ride, and where stations turn riders away."""

import argparse
import math

from cli.console import show
from cli.inputs import add_inputs, add_out, load_case, warn_of_left_out
from cli.options import add_settings, group
from core.analysis.demand.turned_away import demand_of
from core.analysis.explanation.assumptions import serious_warnings
from core.export.demand import demand_files
from core.export.files import write_files
from core.planning.period import whole_day
from core.settings import DEFAULTS, Settings
from core.system.trips import ONLY_SERVED

EXAMPLE = "dockplan demand trips.csv --stations stations.csv --status recording --hidden-demand --out demand"

_SETTINGS = (*group("history", but=["whole_day"]), "seed")
_WORDING = {
    "window": "The hours to show. They may run past midnight.",
    "half_life": "A day counts half as much as one this many days later. Default: all days count alike.",
    "seed": "For the draw of hidden demand.",
}
_PRINTED = {
    "name": "station",
    "estimated_turned_away": "turned away (est.)",
    "estimated_no_bike": "no bike",
    "estimated_no_dock": "no dock",
    "worst_hour": "worst hour",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_inputs(parser, needs_trips=False)
    add_out(parser)
    add_settings(parser, _SETTINGS, _WORDING, defaults=Settings(window=DEFAULTS.day_window))


def run(args: argparse.Namespace) -> None:
    case = whole_day(load_case(args, riding=True))
    warn_of_left_out(case)
    demand = demand_of(case, case.settings.half_life if args.half_life else math.inf)
    files = demand_files(demand)
    write_files(args.out, files)
    print(*filter(None, [demand.sentence, demand.spread_note]), sep="\n")
    if not demand.worst.empty:
        print()
        show(demand.worst[list(_PRINTED)].rename(columns=_PRINTED))
        print()
    print(demand.example_note or case.estimate_note or ONLY_SERVED)
    if demand.effort:
        print(demand.effort.sentence)
    for warning in serious_warnings(case):
        print(f"Warning: {warning}")
    print(f"Wrote {', '.join(files)} to {args.out}.")
