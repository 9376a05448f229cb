"""Work out how many bikes to put at each station."""

import argparse

from cli.console import progress
from cli.inputs import add_inputs, add_out, add_scenario_file, load_case, warn_of_left_out
from cli.options import ONCE_OFFERED, add_settings, group
from core.analysis.evidence.service import evidence
from core.analysis.evidence.wording import fleet_warning, served
from core.analysis.explanation.allocation import depot_note
from core.analysis.explanation.assumptions import basis, route_note
from core.analysis.explanation.wording import headline, method
from core.analysis.uncertainty.value import expected_cost, value
from core.errors import InputError
from core.export.files import write_files
from core.export.plans import plan_files
from core.export.report import report_html
from core.planning.names import PLAN_NAMES
from core.planning.period import in_use
from core.settings.kinds import KINDS, RECOMMENDED
from core.storage.saved import SUFFIX, SavedStudy, save

EXAMPLE = "dockplan plan trips.csv --stations stations.csv --model best --whole-day --fleet 900 --out plan"

_SETTINGS = (
    *group("history"),
    *group("model"),
    *group("solving"),
    "shift",
    "truck_speed",
    "stop_minutes",
    "system_name",
)
_WORDING = {
    "model": "The recommended, stochastic, average-day, trip-order or Poisson plan, or bikes by dock count.",
    "shift": "Warn if one of the plan's fixed routes takes longer than this. Default: six hours.",
    "truck_speed": "For that warning, in km/h as the crow flies.",
    "stop_minutes": "For that warning, the time to park at a station.",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_inputs(parser, needs_trips=False)
    add_scenario_file(parser)
    add_out(parser)
    parser.add_argument("--report", action="store_true", help="also write report.html, for a manager")
    parser.add_argument(
        "--save", action="store_true", help=f"also write study{SUFFIX}, with data and settings"
    )
    add_settings(parser, _SETTINGS, _WORDING, hidden=ONCE_OFFERED)


def run(args: argparse.Namespace) -> None:
    if args.save and args.scenario_file:
        raise InputError(
            "A saved study holds trips, not a scenario file. Leave out --save or --scenario-file."
        )
    given = load_case(args)
    case = in_use(given)
    warn_of_left_out(case)
    plan = case.plan(progress=progress())
    files = plan_files(case, plan)
    if args.report:
        files["report.html"] = report_html(case, progress(), quick=True)
    if args.save:
        files[f"study{SUFFIX}"] = save(SavedStudy(given.dataset, given.settings))
    write_files(args.out, files)
    print(headline(case, plan))
    print(f"{PLAN_NAMES[plan.model]} for {basis(case)}{' (simulated)' if case.dataset.simulated else ''}.")
    if plan.model == RECOMMENDED:
        found = evidence(case)
        lines = [served(case, found), fleet_warning(case, plan, found)]
    elif KINDS[plan.model].whole_day:
        lines = [method(case, plan), depot_note(case, plan)]
    else:
        cost = f"Expected cost: {expected_cost(case, plan):,.2f} a morning. {plan.proof}"
        lines = [route_note(case), cost, depot_note(case, plan)]
    print(*filter(None, lines), sep="\n")
    if plan.model == "sp":
        print(value(case).sentence)
    if case.estimate_note:
        print(case.estimate_note)
    print(f"Wrote {', '.join(files)} to {args.out}.")
