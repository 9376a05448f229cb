"""A few plans side by side, in a plain table that needs no script to draw."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import NamedTuple

from streamlit.delta_generator import DeltaGenerator


class Column(NamedTuple):
    title: str
    about: str
    colour: str
    groups: Mapping[str, Mapping[str, str]]  # heading → label → figure
    in_use: bool


def show_scorecard(
    columns: Sequence[Column], place: DeltaGenerator, total: tuple[str, str] | None = None
) -> None:
    """The last column sets the rows. `total` is a label and a figure that spans the last two columns."""

    def cell(tag: str, column: Column, content: str) -> str:
        style = f' style="border-color:{column.colour}"' * (tag == "th")
        return f'<{tag} class="{"dp-in-use" * column.in_use}"{style}>{content}</{tag}>'

    titles = (cell("th", one, f"{escape(one.title)}<small>{escape(one.about)}</small>") for one in columns)
    rows = [f"<thead><tr><td></td>{''.join(titles)}</tr></thead>"]
    for heading, labels in columns[-1].groups.items():
        if heading:
            rows.append(f'<tr><td class="dp-group" colspan="{len(columns) + 1}">{escape(heading)}</td></tr>')
        for label in labels:
            cells = (cell("td", one, escape(one.groups.get(heading, {}).get(label, "–"))) for one in columns)
            rows.append(f'<tr><th scope="row">{escape(label)}</th>{"".join(cells)}</tr>')
    if total:
        label, figure = map(escape, total)
        rows.append(
            f'<tr class="dp-total"><th scope="row" colspan="{len(columns) - 1}">{label}</th>'
            f'<td colspan="2">{figure}</td></tr>'
        )
    place.html(f'<table class="dp-scorecard">{"".join(rows)}</table>')
