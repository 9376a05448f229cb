"""What trucks on the road are worth over whole days."""

from ui.sections.day.answer import show_days
from ui.shell.frame import page

with page("Day", "What the trucks are worth") as case:
    show_days(case)
