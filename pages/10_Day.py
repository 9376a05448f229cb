"""What trucks on the road are worth over whole days."""

from dockplan.ui.sections.day.answer import show_days
from dockplan.ui.shell.frame import page

with page("Day", "What the trucks are worth") as case:
    show_days(case)
