"""What trucks on the road are worth over whole days."""

from functools import partial

from ui.sections.trucks import answer, policies
from ui.sections.trucks.watch import watch_a_day
from ui.session import state
from ui.shell.frame import page
from ui.shell.sidebar import DISPATCHER, of_plan_in_use, show_settings
from ui.widgets.pickers import fold, pick_drive_times

with page("Trucks", "What do trucks add, how many, and when?") as case:
    show_settings(of_plan_in_use() | DISPATCHER | {"overnight", "morning_stock"})
    if found := answer.show_answer(state.case()):
        fold("staffing", "How many trucks, and which hours?", partial(policies.show_staffing, found.trial))
        fold("policies", "Would a rule of thumb do as well?", partial(policies.show_policies, found.trial))
        watch_a_day(found.chosen)
        answer.show_files(found)
    fold("times", "Use your own driving times", pick_drive_times)
    fold("method", "How the days are simulated", lambda: answer.method(case))
