"""The paper's two plans side by side, and what planning for many mornings is worth."""

from core.analysis.explanation.assumptions import basis
from core.analysis.uncertainty.value import value
from core.dispatch.shifts import long_route_note
from ui.sections import two_plans
from ui.sections import value as sections
from ui.session.waiting import waiting
from ui.shell.frame import page
from ui.widgets.pickers import fold, pick_stations
from ui.widgets.text import say

with page("SP against EV", "The stochastic plan against the average-day plan", paper=True) as case:
    with waiting() as progress:
        found = value(case, progress)
    say(found.sentence, "answer")
    say(f"The paper's model, for {basis(case)}. {long_route_note(case.network, case.settings)}", "note")
    sections.key_figures(found)

    rows = pick_stations(case, by_route=True)
    two_plans.side_by_side(case, found, rows)
    two_plans.bars(case, found, rows)

    fold("Where the two plans differ", lambda: two_plans.difference(case, found, rows))
    fold("How the two plans are made", lambda: two_plans.methods(case, found))
    fold("What the trucks do afterwards", lambda: two_plans.truck_work(case, found.sp))
    fold("Where the cost comes from", lambda: sections.cost_parts(found))
    fold("How sure is the saving?", lambda: sections.how_sure(case))
    fold("What else could be gained or lost? (EVPI, LUSS, LUDS)", lambda: sections.deeper(case))
