"""Today's service as a status history measured it, and whether Dockplan's dispatcher would do better."""

from functools import partial

import streamlit as st

from core.analysis.demand.turned_away import demand_of
from core.analysis.explanation.assumptions import what_if_notes
from core.analysis.service.today import as_it_is, todays_service
from ui.sections.service import answer, better, details, riders
from ui.session.waiting import waiting
from ui.shell.frame import guarded, page
from ui.shell.sidebar import DISPATCHER, HISTORY, show_settings, unless_rostered
from ui.widgets.pickers import fold

with page("Service", "How are we doing today?") as case:
    comparing = st.session_state.get("section-better")
    show_settings(unless_rostered(DISPATCHER) - {"policy"} if comparing else HISTORY | {"day_window"})
    with waiting() as progress:
        service = todays_service(case, progress)
    if service is None:
        answer.show_unknown(case)
    else:
        answer.show_answer(service, bool(what_if_notes(case)))
        st.header("Look closer", anchor=False)
        audit = service.audit
        fold("better", "Would Dockplan do better?", partial(better.show_comparison, audit))
        fold("outages", "Outages, and the worst stations", partial(details.show_outages, audit))
        if audit.minutes["disabled"]:
            fold("broken", "Broken bikes over time", partial(details.show_broken_bikes, audit))
        if audit.days_with_trips:
            fold("visits", "When your own trucks call", partial(details.show_visits, audit))
        if service.demand:
            fold("riders", "Riders turned away", partial(riders.show_riders, service.demand))
        fold("measured", "How this is measured", answer.show_method)
        answer.show_files(service)
    if service is None or service.demand is None:
        st.header("Where and when people ride", anchor=False)
        with guarded():
            riders.show_riders(demand_of(as_it_is(case)))
