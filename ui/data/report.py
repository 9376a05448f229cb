"""What was read, and what was set aside and why."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from core.ingest.columns.roles import ROLE_LABELS
from core.ingest.summary import headline, matched_sentence
from core.system import Dataset, Report
from core.words import count, listing
from ui.widgets.text import say, say_each

_WARNINGS_IN_VIEW = 4


def show_report(dataset: Dataset) -> None:
    with st.container():
        if (report := dataset.report) is None:
            size = f"{count(len(dataset.trips), 'trip')} at {count(len(dataset.stations), 'station')}"
            if dataset.simulated:
                say(
                    f"Add your trips to plan for your own city. Until then you see the example: {size}.",
                    "answer",
                )
            else:
                say(f"Your data has {size}.", "answer")
            return
        say(headline(report), "answer")
        readings = (
            "" if dataset.status is None else f"The status holds {count(len(dataset.status), 'reading')}."
        )
        say_each(filter(None, [matched_sentence(report), readings]), "text")
        _show_warnings(report)
        with st.expander("What was read, and what was set aside"):
            _show_details(report)


def _show_warnings(report: Report) -> None:
    """Serious ones first, and never folded away."""
    warnings = sorted(report.warnings, key=lambda warning: warning not in report.serious)
    in_view = max(_WARNINGS_IN_VIEW, len(report.serious))
    for warning in warnings[:in_view]:
        say(warning, "warning")
    if rest := warnings[in_view:]:
        with st.expander(count(len(rest), "more warning")):
            for warning in rest:
                say(warning, "warning")


def _show_details(report: Report) -> None:
    rows_tab, stations_tab, days_tab, files_tab = st.tabs(
        ["Rows", "Unlisted stations", "Missing days", "Files"]
    )
    with rows_tab:
        whole = report.used - sum(tally.rows for tally in report.partly_used)
        rows = [("Used", whole, "Gives a rental and a return", "")]
        for fate, tallies in (("Used in part", report.partly_used), ("Set aside", report.set_aside)):
            rows += [(fate, tally.rows, tally.reason, "; ".join(tally.examples)) for tally in tallies]
        _table(rows, ["What became of them", "Rows", "Why", "Examples"])
    with stations_tab:
        if report.unmatched:
            say("The busiest places in the trips that are not in the station list.", "note")
            unlisted = [(item.station, item.name, item.trips) for item in report.unmatched]
            _table(unlisted, ["Id", "Name", "Trips from or to it"])
        else:
            say("Every station in the trips is in the list.")
    with days_tab:
        missing = (
            f"No trip starts on {listing(report.missing_days, 100)}. These days are left out of the history."
        )
        say(missing if report.missing_days else "There are trips on every day.")
    with files_tab:
        files = [
            (file.name, file.rows, file.used, file.matched_by, file.date_order, _columns(file.columns))
            for file in report.files
        ]
        _table(files, ["File", "Rows", "Used", "Stations matched by", "Dates", "Columns read"])


def _columns(columns: dict[str, str]) -> str:
    return "; ".join(f"{ROLE_LABELS.get(role, role)}: {name}" for role, name in columns.items())


def _table(rows: Sequence[tuple[object, ...]], headings: list[str]) -> None:
    table = pd.DataFrame(rows, columns=headings)
    counts = {
        str(name): st.column_config.NumberColumn(format="localized") for name in table.select_dtypes("number")
    }
    st.dataframe(table, column_config=counts, hide_index=True)
