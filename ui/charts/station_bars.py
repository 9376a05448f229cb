"""Each plan's bikes by station, in plain HTML: it reads on a phone, and spares the first page Plotly's 5 MB."""

from collections.abc import Sequence
from html import escape

import numpy as np
import streamlit as st

from core.arrays import Ints
from core.export.colours import NEUTRAL
from core.planning import Plan
from core.system import Stations
from ui.charts.base import of_plan, top
from ui.widgets.text import SQUARE, legend


def station_bars(stations: Stations, plans: Sequence[Plan], rows: Ints) -> None:
    """The stations with most bikes under the first plan come first. A bar's track is as long as the docks."""
    first = plans[0].stock
    rows = top(rows[np.argsort(-first[rows], kind="stable")], first, "with most bikes")
    longest = stations.docks[rows].max()

    def bar(plan: Plan, row: int) -> str:
        (name, colour), bikes, docks = of_plan(plan.model), plan.stock[row], stations.docks[row]
        return (
            f'<div title="{escape(name)}: {bikes} in {docks} docks"><b>{bikes}</b>'
            f'<span style="width:{85 * docks / longest:.0f}%">'
            f'<i style="width:{bikes / docks:.0%};background:{colour}"></i></span></div>'
        )

    keys = {name: (colour, SQUARE) for name, colour in (of_plan(plan.model) for plan in plans)}
    legend(keys | {"Free docks": (NEUTRAL + "55", SQUARE)})
    items = (
        f"<li><p>{escape(stations.names[row])}</p>{''.join(bar(plan, row) for plan in plans)}</li>"
        for row in rows
    )
    st.html(f'<ul class="dp-bars">{"".join(items)}</ul>')
