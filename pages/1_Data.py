"""Trips and stations."""

from dockplan.ui.data.report import show_report
from dockplan.ui.data.stations import show_stations
from dockplan.ui.data.uploads import show_uploads
from dockplan.ui.sections.hourly import show_demand
from dockplan.ui.session.saved import show_saved_studies
from dockplan.ui.shell.frame import page
from dockplan.ui.widgets.hidden import offer_hidden_demand

with page("Data", "Your trips and stations") as case:
    show_uploads(case.dataset)
    show_report(case.dataset)
    offer_hidden_demand()
    show_stations(case.dataset)
    show_demand(case)
    show_saved_studies()
