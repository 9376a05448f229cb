"""The paper's two plans side by side, their replay, and the paper's checks."""

import streamlit as st

from core.analysis.explanation.assumptions import basis
from core.analysis.uncertainty.value import value
from ui.sections.paper import simulation, study, two_plans
from ui.sections.paper import value as worth
from ui.session.waiting import waiting
from ui.shell.frame import page
from ui.shell.sidebar import PAPER, show_settings
from ui.widgets.pickers import fold, pick_stations
from ui.widgets.text import say

with page("SP against EV", "What is planning for uncertainty worth?", paper=True) as case:
    show_settings(PAPER | {"distance_unit"})
    with waiting() as progress:
        found = value(case, progress)
    say(f"{found.sentence} {worth.units(case)}", "answer")
    worth.key_figures(case, found)
    rows = pick_stations(case, by_route=True)
    two_plans.side_by_side(case, found, rows)
    say(
        f"Starvation and congestion come from replaying the mornings behind the plans: {basis(case)}.", "note"
    )
    two_plans.bars(case, found, rows)

    st.header("Look closer", anchor=False)
    fold("replay", "Replay recorded mornings", lambda: simulation.replay_mornings(case, found))
    fold("difference", "Where the two plans differ", lambda: two_plans.difference(case, found, rows))
    fold("costs", "Where the cost comes from, and what the trucks do", lambda: worth.cost_parts(case, found))
    fold("deeper", "What a perfect forecast would add (EVPI, LUSS, LUDS)", lambda: worth.deeper(case))
    fold("methods", "How the two plans are made", lambda: two_plans.methods(case, found))

    st.header("Check it on your city", anchor=False)
    fold("scenarios", "Are the scenarios realistic?", lambda: study.realistic(case))
    fold("enough", "How many scenarios are enough, and how sure is the saving?", lambda: study.enough(case))
    fold("minimums", "Which rule for a station's minimum?", lambda: study.which_rule(case))
    fold("practice", "Would SP beat today's practice?", lambda: study.against_practice(case))
