"""The manager's report, as one self-contained HTML file."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from dockplan.core import words
from dockplan.core.analysis.comparison import losses_sentence
from dockplan.core.analysis.evidence.backtest import Backtest
from dockplan.core.analysis.explanation.allocation import allocation, headline
from dockplan.core.analysis.explanation.assumptions import assumptions
from dockplan.core.analysis.uncertainty.value import value
from dockplan.core.export import drawing
from dockplan.core.export.colours import PLAN_COLOURS
from dockplan.core.optimize.solve import cost_of
from dockplan.core.planning import Case
from dockplan.core.progress import Progress, silent
from dockplan.core.simulate.days import seen_sentence
from dockplan.core.simulate.replay import replay

_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.globals |= {"words": words, "colours": PLAN_COLOURS, "drawing": drawing}
_TEMPLATES.filters["number"] = lambda figure, digits=0: f"{figure:,.{digits}f}" if figure == figure else "–"


def report_html(case: Case, test: Backtest | None = None, progress: Progress = silent) -> bytes:
    plans = case.plans(progress)
    plan, found = plans[case.settings.model], value(case)
    replays = {str(model): replay(case, one.stock) for model, one in plans.items() if case.has_trips}
    page = _TEMPLATES.get_template("report.html").render(
        simulated=case.dataset.simulated,
        unit=case.settings.distance_unit,
        plan=plan,
        headline=headline(case, plan),
        map=drawing.draw_map(case, plan.stock),
        value=found,
        costs={model: (one.total, cost_of(found.sp.problem, one.bikes)) for model, one in plans.items()},
        replays=replays,
        replay_text=replays and f"{losses_sentence(replays)} {seen_sentence(case, case.history)}",
        test=test,
        assumptions=assumptions(case),
        rows=allocation(case, plan).to_dict("records"),
    )
    return page.encode()
