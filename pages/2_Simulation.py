"""The morning plans, replayed on recorded mornings."""

import streamlit as st

from core.analysis.comparison import losses_sentence
from core.analysis.explanation.assumptions import who_is_counted
from core.simulate.days import seen_sentence
from core.simulate.replay import replay
from core.system.calendar import hours, span
from ui.sections import simulation as sections
from ui.session.waiting import waiting
from ui.shell.frame import page
from ui.widgets.pickers import pick_days, pick_mode, pick_tab
from ui.widgets.text import say

with page("Simulation", "Replay the morning plans", paper=True) as case:
    left, right = st.columns(2)
    with right:
        mode = pick_mode()
    with left:
        days = pick_days(case)
    with waiting() as progress:
        plans = case.morning_plans(progress)
    replays = {str(model): replay(case, plan.stock, mode, days) for model, plan in plans.items()}

    say(losses_sentence(replays), "answer")
    say(
        f"For {hours(days.window)} {span(days.days)}. {seen_sentence(case, days)} {who_is_counted(case)}",
        "note",
    )
    sections.overview(replays)
    pick_tab(
        "simulation",
        {
            "By day": lambda: sections.by_day(replays),
            "By station": lambda: sections.by_station(case, replays),
            "By time of day": lambda: sections.by_time(replays),
            "One morning": lambda: sections.one_morning(case, replays),
            "The paper's Table 2": lambda: sections.paper_statistics(replays),
        },
    )
