"""The manager's report, as one self-contained HTML file."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from core.analysis.evidence.backtest import backtest_of_plan
from core.analysis.evidence.service import evidence
from core.analysis.evidence.wording import fleet_warning, how_tested, served
from core.analysis.explanation import wording
from core.analysis.explanation.allocation import allocation, depot_note
from core.analysis.explanation.assumptions import assumptions, serious_warnings, who_is_counted
from core.analysis.uncertainty.value import value
from core.export import drawing
from core.export.colours import PLAN_COLOURS
from core.planning import Case, names
from core.planning.split import default_test_from
from core.progress import Progress, silent
from core.settings.kinds import KINDS, RECOMMENDED
from core.simulate.example import SIMULATED

_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.globals |= {"names": names, "SIMULATED": SIMULATED, "colours": PLAN_COLOURS, "drawing": drawing}
_TEMPLATES.filters["number"] = lambda figure, digits=0: f"{figure:,.{digits}f}" if figure == figure else "–"


def report_html(case: Case, progress: Progress = silent) -> bytes:
    """Of the plan in use, with the same figures as the app's pages."""
    plan, drawn = case.plan(progress=progress), case.scenario_table is None
    found = evidence(case, progress) if drawn else None
    page = _TEMPLATES.get_template("report.html").render(
        simulated=case.dataset.simulated,
        warnings=filter(None, [*serious_warnings(case), case.estimate_note]),
        who_is_counted=who_is_counted(case),
        plan=plan,
        recommended=plan.model == RECOMMENDED,
        whole_day=KINDS[plan.model].whole_day,
        headline=wording.headline(case, plan),
        grounds=[served(case, found), wording.origin(case, plan)] if found else [],
        depot=fleet_warning(case, plan, found) if found else depot_note(case, plan),
        maps=drawing.draw_maps(case, plan.stock),
        test=backtest_of_plan(case, default_test_from(case), progress) if found and found.unseen else None,
        how_tested=found and how_tested(case, found),
        method=wording.method(case, plan),
        value=None if KINDS[plan.model].needs_trips else value(case),
        assumptions=assumptions(case),
        rows=allocation(case, plan).to_dict("records"),
    )
    return page.encode()
