"""The paper's checks, on the planner's own city."""

import streamlit as st

from core.analysis.explanation.assumptions import who_is_counted
from core.analysis.uncertainty.confidence import confidence
from core.analysis.uncertainty.minimum_rules import minimum_rules
from core.analysis.uncertainty.practice import practice
from core.analysis.uncertainty.realism import realism
from core.analysis.uncertainty.stability import CHECK_SCENARIOS, stability
from core.analysis.uncertainty.wording import rule_name
from core.arrays import digest
from core.demand.minimums import METHODS
from core.planning import Case
from core.simulate.days import seen_sentence
from ui.charts import studies as charts
from ui.charts.replays import by_day
from ui.session import state
from ui.session.waiting import in_background
from ui.shell.pages import link
from ui.widgets.labels import DAILY_RATES
from ui.widgets.pickers import pick_days, pick_station
from ui.widgets.tables import download_table, show_table
from ui.widgets.text import say, say_each


def realistic(case: Case) -> None:
    found = case.remember("realism", lambda: realism(case))
    say(found.sentence, "finding")
    station = pick_station(case, "realism", int(case.history.net_demand.std(axis=0).argmax()))
    charts.distribution(found.table[found.table["station_id"] == case.stations.ids[station]])
    download_table("scenario_realism", found.table)


def enough(case: Case) -> None:
    found = in_background("stability", case, lambda progress: stability(case, progress), ignoring="scenarios")
    if found is None:
        return
    say(found.sentence, "finding")
    in_use = case.settings.scenarios == found.recommended
    label = f"{'Using' if in_use else 'Use'} {found.recommended:,} scenarios"
    st.button(
        label, type="primary", disabled=in_use, on_click=lambda: state.change(scenarios=found.recommended)
    )
    left, right = st.columns(2)
    with left:
        st.subheader("What the plan promises (in-sample)", anchor=False)
        charts.stability(found.table, "in_sample_cost", "Cost on its own scenarios")
    with right:
        st.subheader("What it delivers (out-of-sample)", anchor=False)
        charts.stability(found.table, "out_of_sample_cost", f"Cost on {CHECK_SCENARIOS:,} others")
    download_table("stability", found.table)
    if sure := in_background("confidence", case, lambda progress: confidence(case, progress)):
        say(sure.sentence, "text" if sure.vss_is_clear else "warning")
        say("This measures the luck of the draw, not whether the future will be like the history.", "note")
        download_table("confidence", sure.table, "The intervals (CSV)")


def which_rule(case: Case) -> None:
    days = pick_days(case, "rules")
    found = in_background(
        "rules",
        case,
        lambda progress: minimum_rules(case, days, progress),
        digest(days.days),
        ignoring="min_bikes",
    )
    if found is None:
        return
    say(found.sentence, "finding")
    if found.best:
        in_use = case.settings.min_bikes == found.best
        label = f"{'Using' if in_use else 'Use'} this rule for every plan"
        st.button(label, type="primary", disabled=in_use, on_click=lambda: state.change(min_bikes=found.best))
    charts.minimum_rules(found.table)
    show_table(found.table.assign(method=found.table["method"].map(rule_name)))
    meanings = [f"Method {number}: {meaning}." for number, meaning in METHODS.items()]
    say_each([DAILY_RATES, *meanings, seen_sentence(case, days)])
    download_table("minimum_rules", found.table)


def against_practice(case: Case) -> None:
    if case.dataset.status is None:
        say("To compare with today's practice, add a station-status history or a GBFS snapshot.", "info")
        link("Data", "Add station status")
        return
    if case.dataset.simulated:
        say(
            "The example's station status is simulated too: it shows the method, not a real operator.",
            "warning",
        )
    days = pick_days(case, "practice")
    if found := in_background(
        "practice", case, lambda progress: practice(case, days, progress), digest(days.days)
    ):
        say(found.sentence, "finding")
        by_day(
            "practice",
            {str(plan): table for plan, table in found.table.groupby("plan", sort=False)},
            "lost",
            "Riders lost",
        )
        show_table(found.averages)
        say_each([DAILY_RATES, *found.notes, who_is_counted(case)])
        download_table("practice_days", found.table)
