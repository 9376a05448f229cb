"""Charts of replays."""

from collections.abc import Mapping

import pandas as pd

from core.export.colours import NEUTRAL
from core.simulate.replay import Replay
from ui.charts.base import bars, dots, line, of_plan, show_chart

_FEW_DAYS = 21  # up to here, bars read better than lines


def by_day(key: str, tables: Mapping[str, pd.DataFrame], column: str, title: str) -> None:
    traces = [
        (bars if len(days) <= _FEW_DAYS else line)(*of_plan(plan), days["date"], days[column])
        for plan, days in tables.items()
    ]
    show_chart(f"{key}-{column}", traces, {"type": "date", "tickformat": "%a %e %b", "nticks": 7}, title)


def by_time(tables: Mapping[str, pd.DataFrame], column: str, title: str) -> None:
    traces = [line(*of_plan(plan), table["time"], table[column]) for plan, table in tables.items()]
    show_chart(
        f"time-{column}", traces, {"title": "Quarter of an hour from", "nticks": 8, "type": "category"}, title
    )


def one_morning(replays: Mapping[str, Replay], day: int, station: int, docks: int) -> None:
    traces = []
    for behind, (plan, replay) in enumerate(replays.items(), 1 - len(replays)):
        name, colour = of_plan(plan)
        steps = replay.morning(day, station)
        traces.append(line(name, colour, steps["time"], steps["stock"], legendgroup=plan))
        traces[-1]["line"] |= {"shape": "hv", "width": 1.5 - 1.5 * behind}  # so that equal lines all show
        lost = steps[steps["outcome"] != ""]
        marks = {"legendgroup": plan, "showlegend": False, "hoverinfo": "skip"}
        traces.append(dots(name, colour, lost["time"], lost["stock"], "x", **marks))
    traces.append(line("Docks", NEUTRAL, steps["time"].iloc[[0, -1]], [docks, docks], hoverinfo="skip"))
    traces[-1]["line"] |= {"dash": "dash", "width": 1}
    show_chart("morning", traces, {"type": "date", "tickformat": "%H:%M"}, "Bikes at the station")


def losses_by_plan(key: str, table: pd.DataFrame) -> None:
    """Each plan in its own colour: solid for starved riders, hatched for congested ones."""
    names, colours = zip(*map(of_plan, table["plan"]), strict=True)
    traces = [
        bars("Found no bike", NEUTRAL, table["starved"], names, orientation="h"),
        bars("Found no dock", NEUTRAL, table["congested"], names, orientation="h"),
    ]
    traces[0]["marker"] = {"color": colours}
    traces[1]["marker"] = {"color": colours, "pattern": {"shape": "/"}}
    axis = "Riders lost a day<br>(solid: no bike; hatched: no dock)"
    layout = {"barmode": "stack", "hovermode": "y unified", "showlegend": False}
    show_chart(key, traces, axis, {"autorange": "reversed"}, 105 + 34 * len(table), **layout)
