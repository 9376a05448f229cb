"""Which of a status file's times says when the reading was taken, and on which clock."""

from dataclasses import replace

import numpy as np
import pandas as pd

from core.arrays import Times
from core.ingest.columns.recognise import Recognised
from core.ingest.columns.values import time_kind
from core.ingest.columns.vocabulary import meanings
from core.ingest.files.opening import Rows
from core.ingest.times.columns import TimeColumns, time_columns
from core.ingest.times.moments import Moments, parse_moments
from core.ingest.times.zones import wall_clock

_MINUTE = np.timedelta64(1, "m")
_CLOCKS_DIFFER = 10  # minutes by which a station's clock may be ahead of the poller's
_FRESH = 45  # minutes within which some station has reported
_ZONES_DIFFER = 14 * 60 * _MINUTE


def poll_time(found: Recognised, zone: str | None) -> TimeColumns | None:
    """None if the file has no time. A station's last report serves only where nothing better does."""
    if found.table.is_feed:
        return time_columns(found)
    if "time" not in found.chosen:
        _prefer_the_poll(found)
    time = time_columns(found)
    if time and zone and "reported" in found.columns and _is_unmarked_utc(found, time, zone):
        return replace(time, is_utc=True)
    return time


def _prefer_the_poll(found: Recognised) -> None:
    """A poll's time tells a station's readings apart, and is shared by the stations."""
    columns = found.columns
    if (own := columns.get("time")) is None:
        return
    is_report = "reported" in meanings(found.table.header[own])
    times = {n: parse_moments(found.table.cells(n)).either() for n in (own, *_other_times(found))}
    stations = found.table.cells(columns["station_id"]).to_pylist()
    readings = {n: len(set(zip(stations, values.tolist(), strict=True))) for n, values in times.items()}
    distinct = {n: len(pd.unique(values)) for n, values in times.items()}
    first, last = np.fmin.reduce(times[own]), np.fmax.reduce(times[own])

    def is_better(n: int) -> bool:
        is_shared = distinct[n] < distinct[own] and last - first > _CLOCKS_DIFFER * _MINUTE
        tells_more = readings[n] > readings[own] or (
            readings[n] == readings[own] and (is_report or is_shared)
        )
        return n != own and tells_more and np.fmax.reduce(times[n]) >= last - _ZONES_DIFFER

    if better := list(filter(is_better, times)):
        columns["time"] = max(better, key=lambda n: (readings[n], -distinct[n]))
    elif {"date", "clock"} <= columns.keys() and (is_report or found.chosen & {"date", "clock"}):
        del columns["time"]
    else:
        return
    if "reported" not in found.chosen and (is_report or "snapshot" in meanings(found.table.header[own])):
        columns.setdefault("reported", own)


def _other_times(found: Recognised) -> list[int]:
    """Long ids can pass for seconds since 1970."""
    table = found.table
    return [
        n
        for n in found.unused()
        if not meanings(table.header[n]) & {"id", "code", "number", "reported"}
        and time_kind(table.values(n)[:50]) == "moments"
    ]


def _is_unmarked_utc(found: Recognised, time: TimeColumns, zone: str) -> bool:
    """The freshest reports come just before the poll, which shows the poll's clock."""
    cells = {role: found.table.cells(column) for role, column in found.columns.items()}
    polled = time.read(Rows(cells, np.empty(0, np.int64), []))[0]
    reported = _local(parse_moments(cells["reported"]), zone)
    lags = np.array([_local(moments, zone) - reported for moments in (polled, polled.in_utc())]) / _MINUTE
    lags = lags[:, (np.abs(lags) < 24 * 60).all(axis=0)]
    if not lags.size:
        return False
    as_local, as_utc = np.quantile(lags, 0.05, axis=1, method="lower")
    if as_local < -_CLOCKS_DIFFER:
        return bool(as_utc >= -_CLOCKS_DIFFER)
    return bool(-_CLOCKS_DIFFER <= as_utc <= _FRESH < as_local)


def _local(moments: Moments, zone: str) -> Times:
    return wall_clock("", moments.either(), moments.offset, zone)
