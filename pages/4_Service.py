"""Where and when riders are turned away, and how long stations stand empty or full."""

from ui.sections.service import show_service
from ui.shell.frame import page
from ui.shell.sidebar import HISTORY, show_settings

with page("Service", "How are we doing today?") as case:
    show_settings(HISTORY | {"day_window"})
    show_service(case)
