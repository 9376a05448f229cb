"""Checks start and end times against a column of durations."""

import numpy as np

from core.arrays import Bools, Floats, Times
from core.ingest.options import DURATION_UNITS
from core.ingest.times.durations import Durations
from core.ingest.times.zones import possible_seconds

_SLACK_SECONDS = 30 * 60  # operators leave pauses and the time to unlock out of a duration
_CAP_SECONDS = 12 * 3600  # and may cut long ones short
_SAMPLE = 5000


def disagreement(durations: Durations, start: Times, end: Times, zone: str | None) -> Floats | None:
    """Seconds between each row's duration and its times; 0 where they agree. None if most rows disagree."""
    step = next(step for step in (3600, 60, 1) if step == 1 or not _off_step(start, step))
    some = slice(None, None, len(start) // _SAMPLE + 1)
    elapsed = (end - start) / np.timedelta64(1, "s")
    unit = min(DURATION_UNITS, key=lambda unit: _typical_gap(durations.seconds(unit, some), elapsed[some]))
    seconds = durations.seconds(unit)
    rows = np.flatnonzero(_disagree(seconds, elapsed, step))
    possible = possible_seconds(start[rows], end[rows], zone)
    gaps = np.zeros(len(start))
    gaps[rows] = np.where(_disagree(seconds[rows], possible, step), np.abs(possible - seconds[rows]), 0).min(
        axis=0
    )
    return None if np.count_nonzero(gaps) > np.isfinite(seconds + elapsed).sum() / 2 else gaps


def _disagree(seconds: Floats, elapsed: Floats, step: int) -> Bools:
    """A duration of zero or less is a placeholder."""
    is_capped = (seconds >= _CAP_SECONDS) & (elapsed > seconds)
    is_far = np.abs(elapsed - seconds) > step + np.maximum(_SLACK_SECONDS, seconds / 4)
    return np.asarray(is_far & (seconds > 0) & ~is_capped)


def _typical_gap(seconds: Floats, elapsed: Floats) -> float:
    """As a ratio, over the rides that took any time: whole hours make most seem to take none."""
    known = (seconds > 0) & (elapsed > 0)
    gaps = np.abs(np.log(seconds[known] / elapsed[known]))
    return float(np.quantile(gaps, 0.5, method="lower")) if len(gaps) else 0.0


def _off_step(times: Times, seconds: int) -> bool:
    some = times[:: len(times) // _SAMPLE + 1]
    return bool(np.any(some[~np.isnat(some)].view(np.int64) % (seconds * 10**6)))
