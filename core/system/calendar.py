"""Which days count, of which kind they are, and how much they weigh. core/planning/period.py settles the hours."""

import holidays
import numpy as np

from core.arrays import Bools, Floats, Times
from core.errors import InputError
from core.settings import Settings
from core.settings.text import clock
from core.system.trips import Trips
from core.words import count


def history_days(trips: Trips, settings: Settings) -> Times:
    """The days that pass the filters and on which some trip starts at or after the window opens.

    Missing months and closures are thereby left out instead of being read as zero demand.
    """
    if not len(trips):
        raise InputError("The trip files hold no usable trip. Check the report of what was read.")
    late_enough = trips.start - trips.start_day >= np.timedelta64(settings.window[0], "m")
    days = distinct_days(trips.start_day[late_enough])
    days = days[passes_filters(days, settings)]
    if not len(days):
        raise InputError(
            f"No trip starts at or after {clock(settings.window[0])} on the chosen days. The trips run from "
            f"{trips.start_day.min()} to {trips.start_day.max()}; widen the dates, months, days or window."
        )
    return days


def distinct_days(days: Times) -> Times:
    """`np.unique` without the sort, which takes seconds on millions of trips."""
    if not len(days):
        return days
    first = days.min()
    return np.asarray(first + np.flatnonzero(np.bincount((days - first).view(np.int64))))


def passes_filters(days: Times, settings: Settings) -> Bools:
    """Whether the settings choose each day. Public holidays are never learnt from, as they are like no other day."""
    kept, weekday = np.ones(len(days), bool), np.is_busday(days)
    if settings.date_from:
        kept &= days >= np.datetime64(settings.date_from)
    if settings.date_to:
        kept &= days <= np.datetime64(settings.date_to)
    if settings.months:
        kept &= np.isin(days.astype("datetime64[M]").view(np.int64) % 12 + 1, settings.months)
    if settings.days != "all":
        kept &= weekday == (settings.days == "weekdays")
    return np.asarray(kept & (weekday == working_days(days, settings.holidays)))


def working_days(days: Times, holidays_of: str | None) -> Bools:
    """Monday to Friday, but for that place's public holidays. Any other day is forecast as a weekend day."""
    weekday = np.is_busday(days)
    return weekday & ~_is_holiday(days, holidays_of) if holidays_of else weekday


def recency_weights(counted: Bools, gaps: Floats, half_life: float) -> tuple[Floats, Floats]:
    """Each day's weight (days × stations), and by station what becomes of a weight from before the first day.

    `gaps` is the time from the day before to each day. A weight halves with every `half_life` of it, but a
    station's time stands still on the days on which it is not `counted`.
    """
    passed = np.where(counted, gaps[:, None], 0).cumsum(axis=0)
    return counted * 0.5 ** ((passed[-1] - passed) / half_life), 0.5 ** (passed[-1] / half_life)


def _is_holiday(days: Times, place: str) -> Bools:
    country, _, region = place.upper().partition("-")
    known = holidays.list_supported_countries()
    if country not in known or (region and region not in known[country]):
        raise InputError(f"No public holidays are known for “{place}”. Use a code such as US, NO or US-CA.")
    calendar = holidays.country_holidays(country, subdiv=region or None)
    return np.array([day in calendar for day in days.tolist()], bool)


def day_noun(kind: str) -> str:
    """For a value of the setting `days`."""
    return {"all": "day", "weekdays": "weekday", "weekends": "weekend day"}[kind]


def hours(window: tuple[int, int]) -> str:
    return "–".join(map(clock, window))


def span(days: Times) -> str:
    return f"on {days[0]}" if days[0] == days[-1] else f"from {days[0]} to {days[-1]}"


def period(settings: Settings, days: Times) -> str:
    return f"{hours(settings.window)} on {count(len(days), day_noun(settings.days))} {span(days)}"
