"""The board of a shift that is running; before that, the next stops by day and the round at night."""

from ui.sections.shift import board, planning, starting
from ui.shell.frame import page

with page("Shift", "Where do the trucks go now?") as case:
    if shift := starting.watched():
        board.show(shift)
    else:
        planning.show(case)
