"""The paper's checks, on the planner's own city."""

from core.analysis.explanation.assumptions import basis
from ui.sections import study as sections
from ui.shell.frame import page
from ui.widgets.pickers import pick_tab
from ui.widgets.text import say

with page("Checks", "The paper's checks, on your city", paper=True) as case:
    say(f"The stochastic plan, for {basis(case)}.", "note")
    pick_tab(
        "study",
        {
            "Are the scenarios realistic?": lambda: sections.realistic(case),
            "How many scenarios?": lambda: sections.enough(case),
            "Which minimum rule?": lambda: sections.which_rule(case),
            "Today's practice": lambda: sections.against_practice(case),
        },
    )
