"""The moment that the next stops are planned from, and the stock then."""

import re
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from core.errors import InputError
from core.ingest.times.zones import city_now
from core.system import Dataset, Status
from core.system.stock import CurrentStock, latest_stock

_STALE = np.timedelta64(30, "m")
_DAY, _SOON = timedelta(days=1), timedelta(hours=3)


@dataclass(frozen=True, eq=False)
class DispatchMoment:
    time: np.datetime64
    stock: CurrentStock


def dispatch_moment(dataset: Dataset, status: Status, asked: str = "") -> DispatchMoment:
    """At the time `asked`, by a history's last readings up to then; by default, at the newest reading."""
    listed, asked = dataset.stations, asked.strip()
    now = latest_stock(listed, status)
    newest = city_now(dataset.timezone, listed.lat, listed.lon) if np.isnat(now.time) else now.time
    at = np.datetime64(str(newest), "s")
    if asked:
        first = status.time.min().item() if np.bincount(status.station).max() > 1 else None
        at = np.datetime64(_moment(asked, first, at.item(), dataset.timezone), "s")
        if first and at < np.datetime64(first):
            raise InputError(f"The status begins at {first:%Y-%m-%d %H:%M}. Choose a later time.")
        if first:
            now = latest_stock(listed, status, at)
    if abs(now.time - at) > _STALE:
        note = (
            f"The stock was read at {now.time.item():%Y-%m-%d %H:%M}, but the stops start at "
            f"{at.item():%Y-%m-%d %H:%M}. It is taken to be the same then."
        )
        now = replace(now, notes=[*now.notes, note])
    return DispatchMoment(at, now)


def _moment(text: str, first: datetime | None, newest: datetime, zone: str | None) -> datetime:
    try:
        if clock := re.fullmatch(r"(\d\d?)[:.](\d\d)(?::(\d\d))?", text):
            hour, minute, second = (int(part or 0) for part in clock.groups())
            return _on_its_day(time(hour, minute, second), first or newest, newest)
        if ":" in text:
            moment = datetime.fromisoformat(text)
            return (
                moment.astimezone(ZoneInfo(zone) if zone else None).replace(tzinfo=None)
                if moment.tzinfo
                else moment
            )
    except ValueError:
        pass
    raise InputError(f"“{text}” cannot be read as the time now. Write it as in 08:15 or 2025-06-02 08:15.")


def _on_its_day(clock: time, first: datetime, newest: datetime) -> datetime:
    """On the newest reading's date, unless the time lies just across midnight from that reading.

    A time that the readings, from `first` on, do not reach back to may lie up to half a day ahead.
    """
    moment = datetime.combine(newest.date(), clock)
    if moment + _DAY - newest <= (_SOON if moment >= first else _DAY / 2):
        return moment + _DAY
    return moment - _DAY if newest - (moment - _DAY) <= _SOON else moment
