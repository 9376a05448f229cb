"""The manager's report, as one self-contained HTML file."""

import math
import re
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from core.analysis import briefing
from core.analysis.evidence.backtest import backtest_of_plan
from core.analysis.evidence.service import evidence
from core.analysis.evidence.wording import how_tested
from core.analysis.explanation import wording
from core.analysis.explanation.allocation import allocation
from core.analysis.explanation.assumptions import (
    assumptions,
    basis,
    serious_warnings,
    what_if_notes,
    who_is_counted,
)
from core.analysis.invest import wording as purchases
from core.analysis.invest.options import Investment
from core.analysis.uncertainty.value import value
from core.export import drawing
from core.export.colours import PLAN_COLOURS
from core.ingest import Source
from core.planning import Case, names
from core.planning.split import default_test_from
from core.progress import Progress, part, silent
from core.settings.kinds import KINDS
from core.simulate.example import SIMULATED
from core.words import riders

_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.globals |= {"names": names, "SIMULATED": SIMULATED, "colours": PLAN_COLOURS, "drawing": drawing}
_TEMPLATES.globals["purchases"] = purchases
_TEMPLATES.filters["riders"] = riders
_TEMPLATES.filters["number"] = lambda figure, digits=0: f"{figure:,.{digits}f}" if figure == figure else "–"

_LETTERS_A_PAGE, _LETTERS_A_BLOCK, _SMALLEST = 4200, 60, 0.7  # for US Letter, which is shorter than A4


def scale_to_fit(page: str) -> float:
    """How far the first page is shrunk in print, so that warnings and prices push no answer onto the second."""
    letters = len(" ".join(re.sub(r"<[^>]*>", " ", page).split())) + _LETTERS_A_BLOCK * len(
        re.findall(r"<(?:p|tr)\b", page)
    )
    return round(max(_SMALLEST, min(1.0, math.pow(_LETTERS_A_PAGE / letters, 0.75))), 2)


_TEMPLATES.filters["scale_to_fit"] = scale_to_fit


def report_html(
    case: Case,
    progress: Progress = silent,
    investment: Investment | None = None,
    drive_times: Source | None = None,
    quick: bool = False,
) -> bytes:
    """Of the plan in use, with the same figures as the app's pages. The last three are for `briefing.brief`."""
    early = part(progress, 0, 0.3)
    plan = case.plan(progress=early)
    found = evidence(case, early) if case.scenario_table is None else None
    test = backtest_of_plan(case, default_test_from(case), early) if found and found.unseen else None
    brief = briefing.brief(case, part(progress, 0.3, 1), investment, drive_times, quick)
    page = _TEMPLATES.get_template("report.html").render(
        simulated=case.dataset.simulated,
        system=briefing.system_name(case),
        basis=basis(case),
        warnings=filter(None, [*serious_warnings(case), case.estimate_note]),
        what_ifs=what_if_notes(case),
        brief=brief,
        stock=briefing.the_stock(case, plan, found, test),
        who_is_counted=who_is_counted(case),
        plan=plan,
        whole_day=KINDS[plan.model].whole_day,
        maps=drawing.draw_stock(case, plan),
        stations=case.stations,
        docks_in_force=case.stations.docks - case.listed_docks,
        test=test,
        how_tested=found and how_tested(case, found),
        method=wording.method(case, plan),
        value=None if KINDS[plan.model].needs_trips else value(case),
        assumptions=assumptions(case),
        rows=allocation(case, plan).to_dict("records"),
    )
    return page.encode()
