"""More bikes, more docks, another city, other settings."""

from ui.sections import what_if as sections
from ui.shell.frame import page
from ui.shell.sidebar import PAPER, of_plan_in_use, show_settings
from ui.widgets.pickers import pick_view

VIEWS = {
    "More bikes": sections.how_many_bikes,
    "More docks": sections.where_docks_help,
    "Change and compare": sections.compare,
    "Sweep a setting": sections.sweep,
}

with page("What if", "What should we change or buy?") as case:
    show = pick_view("what-if", VIEWS)
    show_settings(of_plan_in_use() | (PAPER if show is sections.sweep else set()))
    show(case)
