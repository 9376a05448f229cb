"""Today's service at a glance: the largest cause, the key figures, and where and when."""

import numpy as np
import streamlit as st

from core.analysis.service import wording
from core.analysis.service.audit import Audit
from core.analysis.service.breakdowns import by_hour_of_week, by_zone
from core.analysis.service.today import Service, why_unknown
from core.demand.hidden.findings import history_read_on
from core.export.colours import series_colour
from core.export.files import csv_bytes, json_bytes
from core.export.service import AUDIT_TABLES, service_summary
from core.planning import Case
from ui.charts.heat_map import heat_map
from ui.charts.maps import StationMarks, station_map
from ui.charts.turned_away import NO_BIKE, NO_DOCK
from ui.shell.frame import guarded
from ui.shell.pages import link
from ui.widgets.pickers import pick_view
from ui.widgets.tables import download, show_figures, show_table
from ui.widgets.text import DISC, say, say_each

NO_EBIKE = series_colour(3)
_LACKS = {
    "No bike": ("no_bike_percent", NO_BIKE),
    "No dock": ("no_dock_percent", NO_DOCK),
    "No e-bike": ("no_ebike_percent", NO_EBIKE),
}
_METHOD = (
    "A station's reading stands until its next, and for an hour at most. Other time is unknown, and is left out. So "
    "is the time in which a station is closed.",
    "A broken bike is one that the status gives as disabled, perhaps only for a flat battery. The headline blames "
    "broken bikes if one stood there for most of the time that stations were empty or full: mended, it could have been "
    "rented, and taken away, it would have freed a dock. Otherwise it names the longer lack.",
    "Your trucks' visits are the changes of three bikes or more between two readings that the trips do not explain.",
)
_AS_IT_IS = "The what-if changes nothing on this page."


def show_answer(service: Service, has_what_if: bool) -> None:
    say(service.sentence, "answer")
    with st.container():  # one element however many it holds, so that the map below keeps its place
        say(service.basis + f" {_AS_IT_IS}" * has_what_if, "note")
        say_each(service.doubts, "warning")
        show_figures(service.headline_figures)
        say_each(filter(None, [service.alert]), "warning")
        say_each(service.limits, "info")
    _where_and_when(service.audit)
    if len(zones := by_zone(service.audit)) > 1:
        show_table(zones.dropna(axis="columns", how="all"))


def show_unknown(case: Case) -> None:
    say(f"Today's service is unknown. {why_unknown(case)}", "answer")
    if not len(history_read_on(case.dataset)):
        st.code(wording.RECORD_COMMAND, None, wrap_lines=True)
    link("Data", "Add a status history")


def _where_and_when(audit: Audit) -> None:
    known = {name: (name, *view) for name, view in _LACKS.items() if not np.isnan(audit.figures[view[0]])}
    if not known:
        return
    name, column, colour = pick_view("-".join(known), known) if len(known) > 1 else next(iter(known.values()))
    left, right = st.columns(2, gap="medium")
    with left, guarded():
        say(f"{name}: where", "heading")
        say(wording.longest(audit, column), "note")
        station_map(audit.case, "service", _marks(audit, name, column, colour))
    with right:
        say(f"{name}: when", "heading")
        say("All stations, by hour of the week.", "note")
        week = by_hour_of_week(audit)
        days = [day[:3] for day in week["weekday"].unique()]
        shares = week[column].to_numpy().reshape(len(days), -1)
        heat_map("week", shares, days, audit.hours, "% of time", colour, row_height=44, even=True)


def _marks(audit: Audit, name: str, column: str, colour: str) -> StationMarks:
    stations = audit.case.stations
    shares = audit.by_station.set_index("station_id")[column].reindex(stations.ids).to_numpy()
    tips = [
        f"{station}\n" + ("Not known" if np.isnan(share) else f"{name} {wording.share(share)} of the time")
        for station, share in zip(stations.names, shares, strict=True)
    ]
    size = np.nan_to_num(shares)
    key = f"{name}, up to {wording.share(size.max())} of the time"
    return StationMarks(size, colour, tips, {key: (colour, DISC)}, largest=size.max())


def download_measured(audit: Audit, name: str, label: str) -> None:
    download(label, f"{name}.csv", lambda: csv_bytes(AUDIT_TABLES[name](audit)))


def show_files(service: Service) -> None:
    audit = service.audit
    with st.container(horizontal=True):
        download_measured(audit, "service_stations", "Every station (CSV)")
        download_measured(audit, "service_week", "Hours of the week (CSV)")
        download("Summary (JSON)", "service.json", lambda: json_bytes(service_summary(service)))


def show_method() -> None:
    for paragraph in _METHOD:
        say(paragraph)
