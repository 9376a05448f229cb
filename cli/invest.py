"""Say what to buy: one more truck, more bikes, or docks moved or added."""

import argparse

from cli.console import progress, show, warn
from cli.day import SETTINGS, WORDING
from cli.inputs import add_inputs, add_out, load_case
from cli.options import add_crew, add_drive_times, add_settings, group
from cli.reading import read_options
from core.analysis.invest import wording
from core.analysis.invest.options import invest
from core.analysis.invest.purchases import bikes_out
from core.export.files import write_files
from core.export.invest import invest_files
from core.export.report import report_html
from core.ingest import Source
from core.planning.period import in_use
from core.settings import DEFAULTS, Settings
from core.settings.kinds import RECOMMENDED
from core.settings.text import parse
from core.words import sentences

EXAMPLE = "dockplan invest trips.csv --stations stations.csv --fleet 900 --trucks 3 --move-docks 40 --out buy"

_WORDING = WORDING | {
    "model": "Open each day with this plan, made from the days before the test. Default: the dispatcher's own stock.",
    "trucks": "How many trucks go out today, all alike. It sets a saved study's roster aside.",
    "fleet": "The bikes that you put out each morning today. Default: a guess, with a warning.",
    "policy": "Send trucks by the riders that a stop saves, to the nearest station that is nearly empty or full, or "
    "not at all.",
    "hidden_demand": "Add an estimate of the riders that empty, full and closed stations kept out of the trip log. "
    "Default: on, if --status overlaps the trips.",
    "move_docks": "Move at most so many docks between stations, four at a time. Default: 3% of them; none if only "
    "--add-docks is given.",
    "locked": "A station that neither gives nor gets docks. May be repeated.",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_inputs(parser, needs_trips=False)
    add_out(parser)
    add_crew(parser)
    about = "the first day that judges; docks are chosen on the days before it; default: the last third of the days"
    parser.add_argument("--test-from", metavar="DATE", help=about)
    add_drive_times(parser)
    parser.add_argument("--report", action="store_true", help="also write report.html, for a manager")
    add_settings(
        parser,
        (*SETTINGS, *group("purchases"), "system_name"),
        _WORDING,
        defaults=Settings(window=DEFAULTS.day_window),
    )


def run(args: argparse.Namespace) -> None:
    test_from = args.test_from and parse("date_from", args.test_from.strip() or "?")
    case = load_case(args, riding=True, with_hidden=True)
    if args.model and not args.morning_stock:
        case = case.with_settings(morning_stock="plan")
    times = args.drive_times and Source.from_path(args.drive_times)
    found = invest(case, test_from or None, times, read_options(args), progress())
    files = invest_files(found)
    if args.report:
        model = case.settings.model if case.settings.days_open_with_plan else RECOMMENDED
        planned = in_use(case.with_settings(model=model, whole_day=True, fleet=bikes_out(found.trial)))
        files["report.html"] = report_html(planned, progress(), found)
    write_files(args.out, files)
    for note in (*found.notes, *found.trial.notes):
        warn(note)
    _say(wording.headline(found), wording.how_sure(found), wording.doubts(found))
    print()
    table = found.table.drop(columns=["option", "change", "rank"]).dropna(axis=1, how="all")
    show(table[["description", *table.columns.drop("description")]])
    print()
    _say(wording.dock_plan(found.dock_plan), wording.price_note(found))
    _say(sentences(wording.basis(found), wording.who_rides(found)), found.trial.case.estimate_note)
    _say(f"Wrote {', '.join(files)} to {args.out}.")


def _say(*sentences: str) -> None:
    print(*filter(None, sentences), sep="\n")
