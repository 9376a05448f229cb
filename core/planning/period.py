"""Which hours a question is about. The app, the command line and the Python functions all ask here.

Plans and replays go by the case's `window`, so a question about whole days gets a case whose window is the
riding hours. Which days count is the setting `days` everywhere; see core/system/calendar.py.
"""

from dataclasses import replace
from typing import Any

from core.planning import Case
from core.settings import Model, Settings
from core.settings.kinds import KINDS


def whole_day(case: Case) -> Case:
    """The case over the riding hours."""
    return case.with_settings(window=case.settings.day_window)


def in_use(case: Case) -> Case:
    """The case of the plan to use."""
    return whole_day(case) if _covers_the_day(case.settings, case.settings.model) else case


def as_tested(case: Case, model: Model, bikes: int) -> Settings:
    """Settings under which `model` is in use with so many bikes, for the hours of the plan now in use."""
    which = "day_window" if _covers_the_day(case.settings, model) else "window"
    hours: dict[str, Any] = {which: in_use(case).settings.window}
    return replace(case.settings, model=model, fleet=bikes, exact_fleet=True, **hours)


def _covers_the_day(settings: Settings, model: Model) -> bool:
    return settings.whole_day and KINDS[model].whole_day
