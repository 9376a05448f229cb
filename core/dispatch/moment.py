"""The moment that the next stops are planned from, and the stock then."""

import re
from dataclasses import dataclass, replace
from datetime import datetime, time
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from core.errors import InputError
from core.system import Dataset, Status
from core.system.stock import CurrentStock, latest_stock

_STALE = np.timedelta64(30, "m")


@dataclass(frozen=True, eq=False)
class DispatchMoment:
    time: np.datetime64
    stock: CurrentStock
    reading: tuple[str, str]  # stands for the readings that give this stock


def dispatch_moment(dataset: Dataset, status: Status, asked: str = "") -> DispatchMoment:
    """At the time `asked`, by a history's last readings up to then; by default, at the newest reading."""
    now, zone = (
        latest_stock(dataset.stations, status),
        ZoneInfo(dataset.timezone) if dataset.timezone else None,
    )
    newest = (
        datetime.now(zone).replace(tzinfo=None)
        if np.isnat(now.time)
        else pd.Timestamp(now.time).to_pydatetime()
    )
    at = np.datetime64(_moment(asked.strip(), newest, zone) if asked.strip() else newest, "s")
    if asked.strip() and np.bincount(status.station).max() > 1:
        if at < (first := status.time.min()):
            raise InputError(f"The status begins at {first.item():%Y-%m-%d %H:%M}. Choose a later time.")
        now = latest_stock(dataset.stations, status, at)
    if abs(now.time - at) > _STALE:
        note = (
            f"The stock was read at {now.time.item():%Y-%m-%d %H:%M}, but the stops start at "
            f"{at.item():%Y-%m-%d %H:%M}. It is taken to be the same then."
        )
        now = replace(now, notes=[*now.notes, note])
    return DispatchMoment(at, now, (status.digest, str(now.time)))


def _moment(text: str, newest: datetime, zone: ZoneInfo | None) -> datetime:
    """A time alone is on the newest reading's date."""
    try:
        if clock := re.fullmatch(r"(\d\d?)[:.](\d\d)(?::(\d\d))?", text):
            hour, minute, second = (int(part or 0) for part in clock.groups())
            return datetime.combine(newest.date(), time(hour, minute, second))
        if ":" in text:
            moment = datetime.fromisoformat(text)
            return moment.astimezone(zone).replace(tzinfo=None) if moment.tzinfo else moment
    except ValueError:
        pass
    raise InputError(f"“{text}” cannot be read as the time now. Write it as in 08:15 or 2025-06-02 08:15.")
