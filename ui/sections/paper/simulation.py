"""The two plans, replayed on recorded mornings."""

from collections.abc import Mapping

import numpy as np
import streamlit as st

from core.analysis.comparison import losses_sentence, paper_table, stacked
from core.analysis.explanation.assumptions import who_is_counted
from core.analysis.finding import named
from core.analysis.uncertainty.value import Value
from core.planning import Case
from core.planning.names import PLAN_NAMES
from core.simulate.days import seen_sentence
from core.simulate.replay import Replay, replay
from core.system.calendar import hours, span
from ui.charts import replays as charts
from ui.charts.maps import station_map
from ui.charts.turned_away import turned_away_marks
from ui.widgets.labels import DAILY_RATES
from ui.widgets.pickers import pick_days, pick_mode, pick_station, pick_view
from ui.widgets.tables import download_table, show_table
from ui.widgets.text import say

Replays = Mapping[str, Replay]


def replay_mornings(case: Case, found: Value) -> None:
    answer, (left, right) = st.container(), st.columns(2)
    with left:
        days = pick_days(case, "replay")
    with right:
        mode = pick_mode()
    replays = {plan.model: replay(case, plan.stock, mode, days) for plan in (found.sp, found.ev)}
    with answer:
        say(f"{losses_sentence(replays)} For {hours(days.window)} {span(days.days)}.", "finding")
    show_table(paper_table(replays))
    views = {"By day": _by_day, "By time": _by_time, "By station": _by_station, "One morning": _one_morning}
    pick_view("replay", views)(case, replays)
    say(
        f"{DAILY_RATES} After the morning a truck moves bikes back. Bike-miles are its load times each leg, and extra "
        "bikes those left above a station's opening stock. The fill rate is the share of another morning's demand "
        f"that the stock would then cover. {seen_sentence(case, days)} {who_is_counted(case)}",
        "note",
    )


def _by_day(case: Case, replays: Replays) -> None:
    tables = {plan: run.days for plan, run in replays.items()}
    charts.by_day("day", tables, "starvation_percent", "Rentals that found no bike (%)")
    charts.by_day("day", tables, "congestion_percent", "Returns that found no dock (%)")
    download_table("replay_days", stacked(replays, lambda run: run.days))


def _by_time(case: Case, replays: Replays) -> None:
    tables = {plan: run.by_time() for plan, run in replays.items()}
    charts.by_time(tables, "starved", "Riders who found no bike")
    charts.by_time(tables, "congested", "Riders who found no dock")
    download_table("replay_times", stacked(replays, Replay.by_time))


def _by_station(case: Case, replays: Replays) -> None:
    tables = {plan: run.by_station() for plan, run in replays.items()}
    largest = float(np.max([table["lost"] for table in tables.values()]))
    for column, (plan, table) in zip(st.columns(2), tables.items(), strict=True):
        with column:
            st.subheader(PLAN_NAMES[plan], anchor=False)
            lost = table["starved"].to_numpy(), table["congested"].to_numpy()
            station_map(case, f"lost-{plan}", turned_away_marks(case.stations, *lost, "a morning", largest))
    download_table("replay_stations", stacked(replays, lambda run: named(case.stations, run.by_station())))


def _one_morning(case: Case, replays: Replays) -> None:
    riders = next(iter(replays.values())).riders
    lost, days = riders.starved + riders.congested, riders.history.days.tolist()
    left, right = st.columns([2, 1])
    with left:
        station = pick_station(case, "morning", int(lost.sum(axis=0).argmax()))
    day = days.index(right.selectbox("Day", days, int(lost[:, station].argmax()), "{:%a %d %b %Y}".format))
    charts.one_morning(replays, day, station, int(case.stations.docks[station]))
    counts = ", ".join(
        f"{PLAN_NAMES[plan].lower()} {run.riders.starved[day, station] + run.riders.congested[day, station]}"
        for plan, run in replays.items()
    )
    say(f"Crosses mark riders turned away. Lost here that morning: {counts}.", "note")
