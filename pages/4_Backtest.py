"""Evidence from days that the plans never saw."""

from ui.sections import backtest as sections
from ui.shell.frame import page
from ui.widgets.pickers import pick_tab

with page("Backtest", "Test on days the plans never saw") as case:
    pick_tab(
        "backtest",
        {
            "Which plan should I use?": lambda: sections.compare(case),
            "How many bikes do I need?": lambda: sections.how_many_bikes(case),
            "Where would docks help?": lambda: sections.where_docks_help(case),
        },
    )
