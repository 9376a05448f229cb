"""Which hours and days the app plans for. The command line takes its options as they are."""

from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import Any, Literal
from zoneinfo import ZoneInfo

import numpy as np

from core.errors import InputError
from core.planning import Case
from core.settings import Model, Settings
from core.settings.kinds import KINDS
from core.system.calendar import distinct_days, passes_filters


def in_use(case: Case) -> Case:
    """The case of the plan to use: whole days, unless it is one of the paper's, which keep their morning."""
    return whole_day(case) if KINDS[case.settings.model].whole_day else case


def whole_day(case: Case) -> Case:
    """Over the riding hours, on the chosen kind of day, or else on tomorrow's if the trips hold any such day."""
    case = case.with_settings(window=case.settings.day_window)
    if case.settings.days != "all":
        return case
    settings = replace(case.settings, days=kind_of_day(tomorrow(case), case.settings))
    recorded = case.remember("recorded days", lambda: distinct_days(case.dataset.trips.start_day), ())
    found = passes_filters(recorded, replace(settings, holidays=None)).any()
    return replace(case, settings=settings) if found else case


def as_tested(case: Case, model: Model, bikes: int) -> Settings:
    """Settings under which `model` is in use with so many bikes, on the hours and days of the plan now in use."""
    now = in_use(case).settings
    hours: dict[str, Any] = {"day_window" if KINDS[model].whole_day else "window": now.window}
    return replace(case.settings, model=model, fleet=bikes, exact_fleet=True, days=now.days, **hours)


def tomorrow(case: Case) -> date:
    """The day on which the riding hours next open, which for a night shift is the one already begun."""
    zone = case.dataset.timezone
    now = datetime.now(ZoneInfo(zone) if zone else None)
    return (now - timedelta(minutes=case.settings.day_window[0])).date() + timedelta(1)


def kind_of_day(day: date, settings: Settings) -> Literal["weekdays", "weekends"]:
    """A public holiday is planned as a weekend day."""
    working = day.weekday() < 5
    with suppress(InputError):  # an unknown place is reported when the history is built
        only_working = Settings(days="weekdays", holidays=settings.holidays)
        working = passes_filters(np.array([day], "datetime64[D]"), only_working)[0]
    return "weekdays" if working else "weekends"
