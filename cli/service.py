"""Measure today's service from a status history, and say whether Dockplan's dispatcher would do better."""

import argparse
from dataclasses import replace

from cli.console import progress, show, warn
from cli.inputs import add_inputs, add_out, load_case
from cli.options import COSTS, TRUCKS, add_crew, add_settings, group
from core.analysis.service import verdicts, wording
from core.analysis.service.breakdowns import worst_stations
from core.analysis.service.like_for_like import LikeForLike, like_for_like, with_same_effort
from core.analysis.service.staging import NoDayToReplay
from core.analysis.service.today import Service, todays_service, why_unknown
from core.errors import InputError
from core.export.files import write_files
from core.export.service import service_files
from core.settings import DEFAULTS

EXAMPLE = "dockplan service trips.csv --stations stations.csv --status history --trucks 2 --out service"

_SETTINGS = (
    *group("history", but=["whole_day"]),
    *group("trucks"),
    *TRUCKS,
    *COSTS,
    "running_days",
    "seed",
    "outage_minutes",
    "outage_nearest",
)
_WORDING = {
    "date_from": "The first day to judge. Earlier trips still teach the dispatcher.",
    "date_to": "The last day to judge.",
    "window": "The hours to judge. They may run past midnight.",
    "hidden_demand": "Estimate the riders who were turned away, and replay them too.",
    "half_life": "In the dispatcher's forecast, a day counts half as much as one this many days later.",
    "kappa": "The cost of a lost rider. The higher it is, the more bikes the dispatcher moves.",
    "rebalancing_cost": "The cost of moving a bike, on the same scale.",
    "trucks": "How many trucks the dispatcher has, all alike. It sets a saved study's roster aside.",
    "shift": "When they leave the depot, and by when they are back. Default: the hours judged.",
    "running_days": "Forecast a station that opened or closed within the history from the days on which it ran.",
    "seed": "For the draw of the riders who were turned away.",
}
_WORST = {
    "name": "station",
    "outage_hours_per_day": "hours out a day",
    "outages_per_day": "outages a day",
    "no_bike_percent": "no bike %",
    "no_dock_percent": "no dock %",
}
_COMPARED = {
    "policy": "policy",
    "lost_per_day": "lost a day",
    "lost_low": "from",
    "lost_high": "to",
    "bikes_moved_per_day": "bikes moved",
    "stops_per_day": "stops",
    "no_bike_percent": "no bike %",
    "no_dock_percent": "no dock %",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_inputs(parser, needs_trips=False)
    add_out(parser)
    add_crew(parser)
    extent = parser.add_mutually_exclusive_group()
    about = "only measure; the comparison simulates every covered day, which is slow in a large city"
    extent.add_argument("--no-comparison", action="store_true", help=about)
    about = "also hold the dispatcher to the operator's own stops and bikes a day"
    extent.add_argument("--same-effort", action="store_true", help=about)
    defaults = replace(DEFAULTS, window=DEFAULTS.day_window, hidden_demand=True).with_stop_rules()
    add_settings(parser, _SETTINGS, _WORDING, defaults=defaults)


def run(args: argparse.Namespace) -> None:
    estimate, args.hidden_demand = args.hidden_demand is not False, False  # the audit can do without
    case = load_case(args, riding=True)
    if (service := todays_service(case, progress(), estimate)) is None:
        raise InputError(f"{why_unknown(case)} --status takes the folder from: {wording.RECORD_COMMAND}")
    compared, notes = None, []
    try:
        compared = None if args.no_comparison else like_for_like(service.audit, progress())
    except NoDayToReplay as error:
        notes.append(f"There is no comparison. {error}")
    if compared and args.same_effort:
        compared = with_same_effort(compared, progress())
    files = service_files(service, compared, notes)
    write_files(args.out, files)
    for note in (*service.limits, *notes):
        warn(note)
    _print_audit(service)
    if compared:
        _print_comparison(compared)
    print(
        *(f"Warning: {text}" for text in service.warnings),
        f"Wrote {', '.join(files)} to {args.out}.",
        sep="\n",
    )


def _print_audit(service: Service) -> None:
    audit = service.audit
    lines = [
        service.sentence,
        service.basis,
        wording.no_ebike(audit),
        wording.broken_bikes(audit),
        service.alert,
        service.demand and service.demand.sentence,
        wording.visits(audit),
        wording.outages(audit),
    ]
    print(*filter(None, lines), "", sep="\n")
    if len(worst := worst_stations(audit)):
        show(worst[list(_WORST)].rename(columns=_WORST))
        print()


def _print_comparison(found: LikeForLike) -> None:
    print(*filter(None, [verdicts.headline(found), verdicts.same_effort(found)]), "", sep="\n")
    show(found.table[list(_COMPARED)].rename(columns=_COMPARED))
    print("", verdicts.own_error(found), verdicts.basis(found), verdicts.CAVEAT, sep="\n")
