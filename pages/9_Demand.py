"""Where and when riders are turned away."""

from ui.sections.demand import show_turned_away
from ui.shell.frame import page

with page("Demand", "Where riders are turned away") as case:
    show_turned_away(case)
