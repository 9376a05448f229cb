"""Drivers' sheets."""

from dockplan.ui.sections.dispatch import night, stock, stops
from dockplan.ui.shell.frame import page
from dockplan.ui.widgets.controls import control
from dockplan.ui.widgets.text import say

with page("Dispatch", "Drivers' sheets") as case:
    picked, case = stock.pick_status(case), night.pick_shift(case)
    control("depot_bikes")
    if picked is None:
        say("Add the stock right now, and Dockplan works out what each truck takes and leaves.", "info")
    elif sheets := night.planned(case, picked):
        say(sheets.sentence, "answer")
        shown = stops.pick_truck(case, sheets)
        stops.show_map(case, sheets, shown)
        stops.show_stops(shown)
