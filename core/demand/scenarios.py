"""Possible mornings, drawn from the recorded ones."""

import hashlib

import numpy as np

from core.arrays import Floats, Ints, Texts
from core.errors import InputError
from core.ingest.limits import MAX_STATION_SCENARIOS


def draw(ids: Texts, count: int, sampling: str, seed: int, stream: int = 0) -> Floats:
    """Numbers from 0 to 1 that pick a day, scenarios × stations. Each `stream` is an independent set.

    A station's numbers follow from its id, and a longer draw starts with the shorter one. So closing a
    station or adding scenarios leaves the other draws as they were.
    """
    if count * len(ids) > MAX_STATION_SCENARIOS:
        raise InputError(
            f"{count:,} scenarios for {len(ids):,} stations is more than Dockplan holds in memory. "
            f"Use at most {MAX_STATION_SCENARIOS // len(ids):,} scenarios."
        )
    if sampling == "days":
        return np.broadcast_to(np.random.default_rng([seed, stream]).random((count, 1)), (count, len(ids)))
    keys = (int.from_bytes(hashlib.sha256(station.encode()).digest()[:8]) for station in ids)
    return np.array([np.random.default_rng([seed, stream, key]).random(count) for key in keys]).T


def sample(recorded: Ints, draws: Floats) -> Ints:
    """The net demand of the drawn days, scenarios × stations."""
    days = (draws * len(recorded)).astype(np.int32)
    return np.ascontiguousarray(np.take_along_axis(recorded, days, axis=0))
