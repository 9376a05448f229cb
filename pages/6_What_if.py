"""Pinned runs, sweeps, and changes to the city."""

from ui.sections import what_if as sections
from ui.shell.frame import page
from ui.widgets.pickers import pick_tab

with page("What if", "What if…") as case:
    pick_tab(
        "what-if",
        {
            "Pin and compare": lambda: sections.compare(case),
            "Sweep a setting": lambda: sections.sweep(case),
            "Change the city": lambda: sections.change_city(case),
        },
    )
