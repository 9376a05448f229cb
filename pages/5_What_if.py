"""What to buy, and what another city or other settings would do."""

from ui.sections import what_if
from ui.sections.invest import what_to_buy
from ui.shell.frame import page
from ui.shell.sidebar import DISPATCHER, PAPER, of_plan_in_use, show_settings
from ui.widgets.pickers import pick_view

# Each view, and the settings that it heeds besides the plan's.
VIEWS = {
    "What to buy": (what_to_buy, DISPATCHER | {"overnight", "morning_stock"}),
    "Change and compare": (what_if.compare, set[str]()),
    "Sweep a setting": (what_if.sweep, PAPER),
}

with page("What if", "What should we change or buy?") as case:
    show, settings = pick_view("what-if", VIEWS)
    show_settings(of_plan_in_use() | settings)
    show(case)
