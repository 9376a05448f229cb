"""The files of a dispatch: the stops as a table, and the drivers' sheets for paper and phone."""

from collections.abc import Hashable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from core.dispatch.sheets import Sheets
from core.export.files import csv_bytes, labelled
from core.simulate.example import SIMULATED
from core.words import count, truck_label

_PAGES = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("templates")), autoescape=True, undefined=StrictUndefined
)
_PAGES.filters["day"] = lambda time: f"{pd.Timestamp(time):%a %d %b %Y}".replace(" 0", " ")
_PAGES.filters["clock"] = lambda time: f"{pd.Timestamp(time):%H:%M}"


def dispatch_files(sheets: Sheets, simulated: bool = False) -> dict[str, bytes]:
    return {
        "stops.csv": csv_bytes(labelled(sheets.stops, sheets.estimated)),
        "off_target.csv": csv_bytes(sheets.off_target),
        "sheets.html": sheets_html(sheets, simulated),
    }


def sheets_html(sheets: Sheets, simulated: bool = False, truck: str | None = None) -> bytes:
    """A sheet for each truck that has a stop and one for the dispatcher, or that of one `truck`."""
    trucks, callers = sheets.trucks, sheets.stops.groupby("station_id")["truck"].nunique()
    shown = trucks[trucks["stops"] > 0 if truck is None else trucks["truck"] == truck]
    page = _PAGES.get_template("sheets.html").render(
        sheets=sheets,
        read_at=None if np.isnat(sheets.read_at) else str(sheets.read_at),
        trucks=shown.to_dict("records"),
        lines={name: _lines(sheets, name) for name in shown["truck"]},
        shared=set(callers.index[callers > 1]),
        for_dispatcher=truck is None,
        off_target=sheets.off_target.astype(object).fillna("–").to_dict("records"),
        simulated=SIMULATED if simulated else "",
        count=count,
        truck_label=truck_label,
    )
    return page.encode()


def _lines(sheets: Sheets, truck: str) -> list[dict[Hashable, Any]]:
    """Its stops and breaks in the order of time. A break is the line with an `until`."""
    lines: list[dict[Hashable, Any]] = [
        {"arrival": start, "until": end} for start, end in sheets.duties[truck].breaks
    ]
    lines += sheets.stops[sheets.stops["truck"] == truck].to_dict("records")
    return sorted(lines, key=lambda line: pd.Timestamp(line["arrival"]))
