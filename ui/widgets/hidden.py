"""The offer to plan for the riders that the trip log hides."""

from core.words import count
from ui.session import state
from ui.widgets.controls import control
from ui.widgets.text import say


def offer_hidden_demand() -> None:
    """Nothing, unless a status history overlaps the trips or the switch was left on."""
    case = state.case()
    days = 0 if case.dataset.simulated else len(case.status_days)
    if days and not case.settings.hidden_demand:
        say(
            f"Your status history overlaps the trips on {count(days, 'day')}. It shows when stations were empty, full "
            "or closed, so plans can allow for the riders who were turned away then.",
            "info",
        )
    if days or case.settings.hidden_demand:
        control("hidden_demand")
