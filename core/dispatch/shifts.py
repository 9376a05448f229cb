"""When the night's shifts start, and what does not fit into one."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.network.distances import km_between, on_sphere
from core.network.routes import Network
from core.settings import Settings
from core.settings.forms import DAY_MINUTES
from core.settings.roster import RosterRow, Span
from core.system.calendar import hours
from core.words import count, listing, quoted

USUAL_MINUTES = 6 * 60
_MINUTE, _QUARTER, _DAY = np.timedelta64(1, "m"), np.timedelta64(15, "m"), np.timedelta64(1, "D")
_LATE_READING, _OLD_READING = 60 * _MINUTE, 3 * 60 * _MINUTE


def shift_minutes(settings: Settings) -> int:
    return USUAL_MINUTES if settings.shift is None else settings.shift[1] - settings.shift[0]


def shift_start(settings: Settings, read_at: np.datetime64, city_time: np.datetime64) -> np.datetime64:
    """The shift's next start after the reading (after `city_time`, if it has no time), or within the hour before it.

    With no shift set, trucks leave at the next quarter hour; if the reading has no time either, so as to be back
    when the window opens.
    """
    undated = np.isnat(read_at)
    now = np.datetime64(str(city_time if undated else read_at), "m")
    midnight = now.astype("datetime64[D]")
    if settings.shift is None and not undated:
        return np.datetime64(now + _QUARTER - (now - midnight) % _QUARTER, "s")
    opens = settings.shift[0] if settings.shift else settings.window[0] - USUAL_MINUTES
    earliest = now - _LATE_READING
    return np.datetime64(earliest + (midnight + opens * _MINUTE - earliest) % _DAY, "s")


def night_shifts(
    rows: Sequence[RosterRow], settings: Settings, read_at: np.datetime64, city_time: np.datetime64
) -> tuple[np.datetime64, list[Span]]:
    """The midnight before the round, and each truck's shift in minutes after it.

    A truck whose shift has over an hour to run when the first one starts joins that, and does not wait a day.
    """
    own = {row.shift: replace(settings, shift=row.shift or settings.shift) for row in rows}
    starts = {shift: shift_start(terms, read_at, city_time) for shift, terms in own.items()}
    midnight = min(starts.values()).astype("datetime64[D]")
    first, spans = int((min(starts.values()) - midnight) / _MINUTE), []
    for row in rows:
        start = int((starts[row.shift] - midnight) / _MINUTE)
        end = start + shift_minutes(own[row.shift])
        under_way = end - DAY_MINUTES > first + _LATE_READING / _MINUTE
        spans.append((first, end - DAY_MINUTES) if under_way else (start, end))
    return midnight, spans


def age_notes(start: np.datetime64, read_at: np.datetime64) -> list[str]:
    if np.isnat(read_at) or start - read_at < _OLD_READING:
        return []
    return [
        f"The stock was read {(start - read_at) / _MINUTE / 60:.0f} hours before the shift starts. If riders are "
        "out meanwhile, plan again from a newer status."
    ]


def riding_note(shifts: Sequence[Span], settings: Settings) -> str:
    """A round goes by one reading, which riders soon make untrue."""
    (opens, closes), minutes = settings.day_window, np.concatenate([np.arange(*shift) for shift in shifts])
    riding = (minutes - opens) % DAY_MINUTES < closes - opens
    note = f"Most of it is within the riding hours, {hours(settings.day_window)}, when next stops serve riders better."
    return note if riding.mean() > 0.5 else ""


def day_hours_note(settings: Settings) -> str:
    """A warning for a night round, if the roster gives trucks hours that are mostly the day's."""
    names = [quoted(row.name) for row in settings.crew if row.shift and riding_note([row.shift], settings)]
    if not names:
        return ""
    return (
        f"The roster gives day hours to {'trucks' if len(names) > 1 else 'truck'} {listing(names)}, and a roster's "
        "own hours hold in a night round too. Clear them, or change them to the night's."
    )


def long_route_note(network: Network, settings: Settings) -> str:
    """A warning if one of the paper's fixed routes takes longer than a shift, even with no bike handled."""
    legs, depot = network.leg_km, on_sphere(*network.depot)
    km = np.array(
        [km_between(depot, network.points[route[0]]) + legs[route].sum() for route in network.routes]
    )
    stops = np.array([len(route) for route in network.routes])
    hours, shift = (
        km / settings.truck_speed + stops * settings.stop_minutes / 60,
        shift_minutes(settings) / 60,
    )
    if hours.max() <= shift:
        return ""
    worst, which = hours.argmax(), f"{(hours > shift).sum():,} of the plan's {len(hours):,} fixed routes"
    which = which if len(hours) > 1 else "The plan's fixed route"
    return (
        f"{which} could not be driven in a shift of {shift:.3g} h: truck {network.truck_names[worst]} needs "
        f"{hours[worst]:,.1f} h for its {count(stops[worst], 'stop')}, before handling a bike. The plan counts on "
        "these routes, so add trucks. Drivers' sheets always fit the shift."
    )
