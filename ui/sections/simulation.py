"""The Simulation page."""

from collections.abc import Mapping

import streamlit as st

from core.analysis.comparison import paper_table, stacked, totals
from core.analysis.finding import named
from core.export.colours import PLAN_COLOURS
from core.planning import Case
from core.planning.names import PLAN_NAMES
from core.simulate.replay import Replay
from ui.charts import replays as charts
from ui.charts.maps import StationMarks, station_map
from ui.widgets.labels import DAILY_RATES
from ui.widgets.pickers import pick_station
from ui.widgets.tables import download_table, show_table
from ui.widgets.text import DISC, say

Replays = Mapping[str, Replay]
_KINDS = {"starved": "Found no bike (starvation)", "congested": "Found no dock (congestion)"}


def overview(replays: Replays) -> None:
    shown = ["plan", "bikes", "lost", "starved", "congested", "starvation_percent", "congestion_percent"]
    show_table(totals(replays)[shown])
    say(
        "Starvation is the share of rentals that find no bike, and congestion of returns that find no dock.",
        "note",
    )


def by_day(replays: Replays) -> None:
    tables = {plan: run.days for plan, run in replays.items()}
    charts.by_day("day", tables, "starvation_percent", "Rentals that found no bike (%)")
    charts.by_day("day", tables, "congestion_percent", "Returns that found no dock (%)")
    download_table("replay_days", stacked(replays, lambda run: run.days))


def by_time(replays: Replays) -> None:
    tables = {plan: run.by_time() for plan, run in replays.items()}
    for column, (kind, name) in zip(st.columns(2), _KINDS.items(), strict=True):
        with column:
            st.subheader(name, anchor=False)
            charts.by_time(tables, kind, "Riders a morning")
    download_table("replay_times", stacked(replays, Replay.by_time))


def by_station(case: Case, replays: Replays) -> None:
    names = {PLAN_NAMES[plan]: plan for plan in replays}
    plan = names[st.segmented_control("Plan", list(names), default=next(iter(names)), required=True)]
    tables = {key: named(case.stations, run.by_station()) for key, run in replays.items()}
    table, largest = tables[plan], max(float(one[list(_KINDS)].to_numpy().max()) for one in tables.values())
    tips = [
        f"{name}\nFound no bike: {starved:.1f} a morning\nFound no dock: {congested:.1f} a morning"
        for name, starved, congested in table[["name", *_KINDS]].to_numpy()
    ]
    keys = {f"Riders a morning (the largest in any plan: {largest:,.1f})": (PLAN_COLOURS[plan], DISC)}
    for column, (kind, name) in zip(st.columns(2), _KINDS.items(), strict=True):
        with column:
            st.subheader(name, anchor=False)
            station_map(
                case,
                kind,
                StationMarks(table[kind].to_numpy(), PLAN_COLOURS[plan], tips, keys, largest=largest),
            )
    shown = ["name", "lost", "starved", "congested", "starvation_percent", "congestion_percent"]
    show_table(table.sort_values("lost", ascending=False)[shown])
    download_table("replay_stations", stacked(replays, lambda run: named(case.stations, run.by_station())))


def one_morning(case: Case, replays: Replays) -> None:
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


def paper_statistics(replays: Replays) -> None:
    show_table(paper_table(replays))
    say(
        f"{DAILY_RATES} After the window a truck rebalances. Distance is its load times each leg; extra bikes are "
        "those left above a station's opening stock; the fill rate is the share of another morning's demand that "
        "the stock would then cover.",
        "note",
    )
    days = stacked(replays, lambda run: run.days)
    rates = ["congestion_percent", "starvation_percent"]
    shown = ["date", "plan", *rates, "bike_miles", "bike_km", "fill_rate", "extra_inventory"]
    show_table(days.sort_values("date", kind="stable")[shown])
    download_table("replay_days", days)
