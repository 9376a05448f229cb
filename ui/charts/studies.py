"""Charts of the analyses."""

import pandas as pd

from core.analysis.uncertainty.wording import rule_name
from core.export.colours import NEUTRAL, PLAN_COLOURS, series_colour
from core.settings.kinds import RECOMMENDED
from ui.charts.base import bars, dots, line, of_plan, show_chart
from ui.widgets.labels import COST_PARTS, FIGURE_NAMES

_SP = PLAN_COLOURS["sp"]
_DOWNWARDS = {"autorange": "reversed"}


def cost_parts(table: pd.DataFrame) -> None:
    parts, labels = table["part"].map(COST_PARTS), {"texttemplate": "%{y:,.0f}", "textposition": "outside"}
    traces = [bars(*of_plan(plan), parts, table[plan], cliponaxis=False, **labels) for plan in ("sp", "ev")]
    show_chart("cost-parts", traces, "", "Points a morning")


def cost_ladder(table: pd.DataFrame) -> None:
    colours = [{"rp": _SP, "eev": PLAN_COLOURS["ev"]}.get(figure, NEUTRAL) for figure in table["figure"]]
    trace = bars("Cost", NEUTRAL, table["cost"], table["figure"].map(FIGURE_NAMES), orientation="h")
    trace |= {"marker": {"color": colours}, "texttemplate": "%{x:,.1f}"}
    show_chart("ladder", [trace], "Points a morning", _DOWNWARDS, 250, hovermode=False)


def distribution(table: pd.DataFrame) -> None:
    names = {"history": "Recorded", "stations": "Drawn station by station", "days": "Drawn as whole days"}
    colours = (NEUTRAL, series_colour(0), series_colour(1))
    traces = [
        bars(name, colour, table["net_demand"], table[f"{key}_percent"])
        for (key, name), colour in zip(names.items(), colours, strict=True)
    ]
    show_chart("distribution", traces, "Rentals less returns in one morning (bikes)", "Mornings (%)")


def stability(table: pd.DataFrame, column: str, title: str) -> None:
    mean = table.groupby("scenarios")[column].mean()
    traces = [
        dots("Each draw", _SP, table["scenarios"], table[column], opacity=0.5),
        line("Mean", _SP, mean.index, mean),
    ]
    axis = {"title": "Scenario count", "type": "log", "tickvals": list(mean.index)}
    show_chart(column, traces, axis, {"title": title, "rangemode": "normal"}, hovermode="closest")


def minimum_rules(table: pd.DataFrame) -> None:
    names = table["method"].map(rule_name)
    traces = [
        bars("Found no bike", _SP, names, table["starved"]),
        bars("Found no dock", _SP, names, table["congested"]),
    ]
    traces[1]["marker"]["pattern"] = {"shape": "/"}
    show_chart("rules", traces, "", "Riders lost a day", barmode="stack")


def fleet_curve(table: pd.DataFrame, needed: int | None, in_use: int) -> None:
    colour, served = PLAN_COLOURS[RECOMMENDED], table.set_index("bikes")["served_percent"]
    traces = [line("Riders served", colour, served.index, served, showlegend=False)]
    for name, bikes, symbol in (
        ("Smallest fleet", needed, "circle"),
        ("Your plan's bikes", in_use, "diamond"),
    ):
        if bikes is not None and bikes in served.index:
            traces.append(dots(name, colour, [bikes], [served[bikes]], symbol))
    show_chart("fleet", traces, "Bikes delivered", {"title": "Riders served (%)", "rangemode": "normal"})


def sweep_line(table: pd.DataFrame, setting: str, axis: str, column: str, title: str, plan: str) -> None:
    trace = line(*of_plan(plan), table[setting], table[column], mode="lines+markers")
    show_chart(f"sweep-{column}", [trace], axis, title, 240)
