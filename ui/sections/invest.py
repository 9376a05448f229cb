"""What to buy: the options side by side, and the dock plan."""

from html import escape

import numpy as np
import streamlit as st

from core.analysis.explanation.assumptions import who_is_counted
from core.analysis.invest import wording
from core.analysis.invest.docks import DockPlan
from core.analysis.invest.options import Investment, Option, invest
from core.arrays import digest
from core.export.colours import GETS_DOCKS, GIVES_DOCKS
from core.planning import Case
from core.settings.model import ADVICE
from core.words import riders
from ui.charts.maps import StationMarks, station_map
from ui.sections.what_if import how_many_bikes
from ui.session import state
from ui.session.waiting import in_background
from ui.widgets.controls import control, several
from ui.widgets.hidden import offer_hidden_demand
from ui.widgets.pickers import DRIVE_TIMES, fold, station_labels
from ui.widgets.tables import download_table, show_table
from ui.widgets.text import DOWN, UP, say, say_each

_AMOUNTS = ("add_bikes", "move_docks", "add_docks")
_PRICES = ("truck_price", "bike_price", "moved_dock_price", "new_dock_price")
_MOST_LABELS = 16


def what_to_buy(case: Case) -> None:
    """The controls keep their places while the days are simulated."""
    answer = st.container()
    offer_hidden_demand()
    fold("prices", "Give your prices, or try other amounts", _amounts_and_prices)
    st.header("Where the docks go", anchor=False)
    docks = st.container()
    stations = case.stations
    several("locked", dict(zip(stations.ids, station_labels(stations), strict=True)), "None: any may change")
    with answer:
        if found := _investment():
            _show_options(found)
    with st.container(horizontal=True):
        _buttons(found)
    if found:
        with docks:
            _show_dock_plan(found.dock_plan)
    fold("fleet", "How many bikes would do, with no truck out?", lambda: how_many_bikes(case))
    fold("buying", "How the purchases are tested", lambda: _method(case))


def _investment() -> Investment | None:
    case, times = state.case(), state.this_tab().files.get(DRIVE_TIMES)
    inputs = (case.key(("model", *ADVICE)), times and digest(times.content))
    return in_background(
        "invest", case, lambda progress: invest(case, None, times, progress=progress), inputs
    )


def _show_options(found: Investment) -> None:
    say(f"{wording.headline(found)} {wording.how_sure(found)}", "answer")
    say_each([wording.doubts(found)], "warning")
    headings = ["Riders saved a day", "Still lost", *[wording.FOR_THE_MONEY] * found.is_priced]
    rows = "".join(_row(found, option) for option in found.ranked)
    st.html(
        f'<table class="dp-options"><tr><td></td>{"".join(f"<th>{text}</th>" for text in headings)}</tr>{rows}'
        f'<tr><th scope="row">{wording.as_it_is(found)}</th><td></td><td>{riders(found.lost.mean())}</td>'
        f"{'<td></td>' * found.is_priced}</tr></table>"
    )
    say_each([wording.price_note(found), wording.basis(found), wording.who_rides(found), *found.trial.notes])


def _row(found: Investment, option: Option) -> str:
    purchase, saved = option.purchase, option.saved[0]
    cost = f"<small>{purchase.yearly_cost:,.0f} a year</small>" if purchase.yearly_cost else ""
    bar = f'<i class="{"dp-helps" * option.helps}" style="width:{found.share_saved(option):.0%}"></i>'
    cells = [
        f"<div><b>{riders(saved)}</b><span>{bar}</span></div><small>{wording.certainty(option)}</small>",
        riders(option.lost.mean()),
        *[wording.for_the_money(option)] * found.is_priced,
    ]
    return f'<tr><th scope="row">{escape(purchase.description)}{cost}</th><td>{"</td><td>".join(cells)}</td></tr>'


def _amounts_and_prices() -> None:
    say("Give yearly costs in any one currency, and the purchases are ranked by riders saved for the money.")
    for names in (_PRICES, _AMOUNTS):
        for column, name in zip(st.columns(len(_PRICES)), names, strict=False):
            with column:
                control(name)


def _show_dock_plan(plan: DockPlan) -> None:
    say(wording.dock_plan(plan))
    if not plan.change.any():
        return
    table, rows = plan.table, plan.changed_rows
    tips = [
        f"{name}\nDocks: {now} → {docks}" if now != docks else f"{name}\nKeeps its {now} docks"
        for name, now, docks in zip(table["name"], table["docks_now"], table["docks"], strict=True)
    ]
    marks = StationMarks(
        np.abs(plan.change),
        np.where(plan.change > 0, GETS_DOCKS, GIVES_DOCKS).tolist(),
        tips,
        {"Gets docks": (GETS_DOCKS, UP)} | ({"Gives docks": (GIVES_DOCKS, DOWN)} if plan.moved else {}),
        largest=2 * np.abs(plan.change).max(),
        labels={int(row): f"{plan.change[row]:+}" for row in rows} if len(rows) <= _MOST_LABELS else {},
    )
    left, right = st.columns(2)
    with left:
        station_map(plan.case, "docks", marks)
    with right:
        show_table(table.iloc[rows][["name", "change", "docks_now"]])


def _buttons(found: Investment | None) -> None:
    if found and (changes := found.docks.purchase.changes):
        st.button(
            "Use these docks on every page",
            type="primary",
            help="As a what-if, with as many bikes as now. Your station list stays as it is.",
            on_click=lambda: state.change(**changes),
        )
    if state.case().settings.dock_plan:
        st.button("Go back to today's docks", on_click=lambda: state.change(dock_plan=()))
    if found:
        download_table("docks", found.dock_plan.table, "The dock plan (CSV)")
        download_table("options", found.table, "The purchases (CSV)")


def _method(case: Case) -> None:
    for paragraph in (*wording.METHOD, who_is_counted(case)):
        say(paragraph)
