"""From UTC and offsets to the city's wall clock."""

from collections import Counter
from collections.abc import Iterable
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import tzfpy

from core.arrays import Floats, Ints, Times
from core.ingest.questions import ZoneQuestion
from core.ingest.times.moments import NO_OFFSET

HALF_HOURS = np.dtype("datetime64[30m]")

_CHUNK = 2**18  # keeps the working copies small
_SEASONS = (datetime(2025, 1, 15), datetime(2025, 7, 15))
_ZONES_THAT_CHANGE = (  # one for each rule, tried where the city is unknown
    *("America/New_York", "America/Mexico_City", "Australia/Sydney"),
    *("Europe/London", "Europe/Paris", "Europe/Helsinki"),
)


def city_zone(by_feeds: Iterable[str | None], lat: Floats, lon: Floats, notes: list[str]) -> str | None:
    """The first zone that a feed has stated, unless the positions show that it cannot be the city's."""
    stated, local = next(filter(None, by_feeds), None), _zone_at(lat, lon)
    if not stated or not local or not (hours := _hours_apart(stated, local)):
        return stated or local
    may_be_neighbour = hours <= 1 and "/" in stated and not stated.startswith("Etc/")
    zone = stated if may_be_neighbour else local
    notes.append(
        f"The feed gives its time zone as {stated}, but its stations lie in {local}. Times are on the clock "
        f"of {zone}. If that is wrong, name the time zone yourself."
    )
    return zone


def city_now(zone: str | None, lat: Floats, lon: Floats) -> np.datetime64:
    """What the city's clocks show, to the second. This computer's, if neither zone nor positions are known."""
    zone = zone or _zone_at(lat, lon)
    return np.datetime64(datetime.now(ZoneInfo(zone) if zone else None).replace(tzinfo=None), "s")


def _hours_apart(one: str, other: str) -> float:
    """The most by which two zones' clocks differ, in winter or in summer."""
    gaps = [day.replace(tzinfo=ZoneInfo(one)) - day.replace(tzinfo=ZoneInfo(other)) for day in _SEASONS]
    return max(map(abs, gaps)) / timedelta(hours=1)


def _zone_at(lat: Floats, lon: Floats) -> str | None:
    """The time zone of most of the positions."""
    known = np.flatnonzero((np.abs(lat) <= 90) & (np.abs(lon) <= 180))
    spread = known[np.lexsort((lon[known], lat[known]))][:: len(known) // 25 + 1]
    zones = Counter(tzfpy.get_tz(float(lon[row]), float(lat[row])) for row in spread)
    return next((zone for zone, _ in zones.most_common() if zone and not zone.startswith("Etc/")), None)


def instants(written: Times, offset: Ints | None) -> Times:
    """UTC where an offset is given, so that differences are true across a clock change."""
    if offset is None:
        return written
    return np.asarray(written - np.where(offset == NO_OFFSET, 0, offset).astype("timedelta64[m]"))


def possible_seconds(start: Times, end: Times, zone: str | None) -> Floats:
    """Readings × trips: how long rides between these wall-clock times may have taken, given the clock changes."""

    def utc(times: Times, zone: str, is_summer: bool) -> Times:
        local = pd.DatetimeIndex(times).tz_localize(zone, np.full(len(times), is_summer), "shift_forward")
        return np.asarray(local.tz_convert(None))

    lengths = [
        utc(end, name, end_summer) - utc(start, name, start_summer)
        for name in ([zone] if zone else _ZONES_THAT_CHANGE)
        for start_summer, end_summer in ((True, True), (True, False), (False, False))
    ]
    return np.asarray(np.array(lengths) / np.timedelta64(1, "s"))


def repeated_times(times: Times, zone: str | None) -> Times:
    """The half hours that the clock shows twice, from the first of the times to the last."""
    first, last = np.fmin.reduce(times), np.fmax.reduce(times)
    if np.isnat(first):
        return np.empty(0, HALF_HOURS)
    halves = np.arange(first.astype(HALF_HOURS), last.astype(HALF_HOURS) + 1)
    clock = pd.DatetimeIndex(halves.astype(times.dtype))
    zones = [zone] if zone else _ZONES_THAT_CHANGE
    return np.asarray(
        halves[np.any([clock.tz_localize(name, "NaT", "shift_forward").isna() for name in zones], 0)]
    )


def wall_clock(file: str, written: Times, offset: Ints | None, zone: str | None) -> Times:
    """With no zone known, an offset other than UTC's is taken to be the city's own."""
    if offset is None:
        return written
    if zone is None:
        if np.any(offset == 0) and not np.any((offset != 0) & (offset != NO_OFFSET)):
            raise ZoneQuestion(f"The times in {file} are in UTC, and no station's position shows the city.")
        return written
    local = np.empty_like(written)
    for first in range(0, len(written), _CHUNK):
        rows = slice(first, first + _CHUNK)
        times = pd.DatetimeIndex(instants(written[rows], offset[rows]), tz="UTC").tz_convert(zone)
        local[rows] = np.where(offset[rows] == NO_OFFSET, written[rows], times.tz_localize(None).to_numpy())
    return local
