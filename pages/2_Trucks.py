"""What trucks on the road are worth over whole days."""

from functools import partial

from ui.sections.trucks import answer, policies
from ui.sections.trucks.watch import watch_a_day
from ui.session import state
from ui.shell.frame import page
from ui.shell.sidebar import DISPATCHER, of_plan_in_use, show_settings, unless_rostered
from ui.widgets.pickers import fold, pick_drive_times
from ui.widgets.roster import roster_editor

with page("Trucks", "What do trucks add, how many, and when?") as case:
    show_settings(of_plan_in_use() | unless_rostered(DISPATCHER) | {"overnight", "morning_stock"})
    found = answer.show_answer(state.case())
    fold("roster", "Set each truck's shift, breaks and depot", partial(roster_editor, case))
    if found:
        fold("stops", "Fewer stops, or fewer riders lost?", partial(policies.show_stop_trade, found.trial))
        fold("staffing", "How many trucks, and which hours?", partial(policies.show_staffing, found.trial))
        fold("policies", "Would a rule of thumb do as well?", partial(policies.show_policies, found.trial))
        watch_a_day(found.chosen)
        answer.show_files(found)
    fold("times", "Use your own driving times", pick_drive_times)
    fold("method", "How the days are simulated", lambda: answer.method(case))
