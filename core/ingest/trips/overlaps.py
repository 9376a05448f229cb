"""Finds the trips that an upload holds twice, while two riders who made the same trip stay two.

Rows with the same times and stations are one trip if they share a trip id or, in different files, a bike.
Without such marks they are one only if their files agree on most trips in the period that both cover.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa

from core.arrays import Bools, Ints
from core.ingest.cells.text import BLANKS
from core.ingest.trips.hashing import hash_rows, hash_texts, is_repeated
from core.system import UNKNOWN, Trips

_SECOND, _MINUTE = 10**6, 60 * 10**6
_BEYOND_CHANCE = 20  # this many equal trips under different ids mean that the ids were renumbered


@dataclass(frozen=True)
class Candidate:
    """A file's trips, with hashes of their ids if it has any."""

    trips: Trips
    usable: Bools
    trip_ids: Ints | None


@dataclass
class _Suspects:
    """The rows of one file that share their stations and minutes with some other row."""

    file: Candidate
    rows: Ints

    @cached_property
    def starts(self) -> Ints:
        return self.file.trips.start.view(np.int64)[self.file.usable]

    @cached_property
    def span(self) -> tuple[int, int]:
        """The first and the last minute."""
        return int(self.starts.min()) // _MINUTE, int(self.starts.max()) // _MINUTE

    @cached_property
    def step(self) -> int:
        """The precision of the times."""
        return next(step for step in (_MINUTE, _SECOND, 1) if not np.any(self.starts % step))

    @cached_property
    def marks(self) -> dict[str, Ints]:
        """What tells one trip from an equal one, the surest first."""
        marks = {} if self.file.trip_ids is None else {"trip": self.file.trip_ids[self.rows]}
        bikes = self.file.trips.bike[self.rows]
        return marks | ({"bike": bikes} if np.any(bikes != UNKNOWN) else {})

    def keys(self, step: int) -> Ints:
        return _keys(self.file.trips.take(self.rows), step)

    def within(self, first: int, last: int) -> int:
        return int(np.count_nonzero((self.starts >= first * _MINUTE) & (self.starts < (last + 1) * _MINUTE)))


def find_repeats(files: Sequence[Candidate]) -> list[Bools]:
    """For each file, the rows that repeat a trip which is kept elsewhere."""
    repeats = [_listed_again(file) for file in files]
    if len(files) == 1:
        return repeats
    shared = is_repeated(np.concatenate([_keys(file.trips, _MINUTE) for file in files]))
    parts = np.split(shared, np.cumsum([len(file.trips) for file in files])[:-1])
    suspects = {
        place: _Suspects(file, rows)
        for place, file in enumerate(files)
        if len(rows := np.flatnonzero(parts[place] & file.usable & ~repeats[place]))
    }
    order = sorted(suspects, key=lambda place: suspects[place].step)  # the most exact copy stays
    for count, place in enumerate(order):
        for earlier in order[:count]:
            repeats[place][suspects[place].rows[_also_in(suspects[place], suspects[earlier])]] = True
    return repeats


def looks_doubled(file: Candidate) -> bool:
    """Whether a file without trip ids holds most of its trips twice, as if it had been joined to a copy."""
    if file.trip_ids is not None:
        return False
    starts = file.trips.start.view(np.int64)[file.usable]
    if len(starts) < _BEYOND_CHANCE or not np.any(starts % (60 * _MINUTE)):
        return False
    return bool(is_repeated(_keys(file.trips, 1)[file.usable]).mean() > 0.8)


def _listed_again(file: Candidate) -> Bools:
    """Rows that repeat an earlier row of their own file, trip id and all."""
    again = np.zeros(len(file.trips), bool)
    if (ids := file.trip_ids) is not None:
        rows = np.flatnonzero(is_repeated(ids) & file.usable)
        blanks = pa.array([case(text) for text in BLANKS for case in (str.lower, str.upper, str.title)])
        rows = rows[~pd.Index(ids[rows]).isin(hash_texts(blanks))]
        again[rows] = pd.Index(hash_rows(_keys(file.trips.take(rows), 1), ids[rows])).duplicated()
    return again


def _also_in(own: _Suspects, other: _Suspects) -> Bools:
    first, last = max(own.span[0], other.span[0]), min(own.span[1], other.span[1])
    none = np.zeros(len(own.rows), bool)
    if first > last:
        return none
    step = max(own.step, _SECOND) if own.step == other.step else _MINUTE
    keys, other_keys = own.keys(step), other.keys(step)
    if not pd.Index(keys).isin(other_keys).any():
        return none
    alike = _paired(keys, other_keys)
    for mark in filter(other.marks.__contains__, own.marks):
        same = _paired(hash_rows(keys, own.marks[mark]), hash_rows(other_keys, other.marks[mark]))
        if alike.sum() < max(_BEYOND_CHANCE, 2 * same.sum()):
            return same
    if first == last and own.span[0] < own.span[1] and other.span[0] < other.span[1]:
        return none  # one file carries on where the other stops
    return alike if alike.sum() > min(own.within(first, last), other.within(first, last)) / 2 else none


def _paired(keys: Ints, others: Ints) -> Bools:
    """Which keys have a partner among the others, each of which serves once."""
    return np.asarray(pd.Index(_numbered(keys)).isin(_numbered(others)))


def _numbered(keys: Ints) -> Ints:
    """Equal keys told apart as the first, the second and so on."""
    return hash_rows(keys, np.asarray(pd.Series(keys).groupby(keys, sort=False).cumcount(), np.int64))


def _keys(trips: Trips, step: int) -> Ints:
    start, end = trips.start.view(np.int64) // step, trips.end.view(np.int64) // step
    return hash_rows(start, end, trips.origin, trips.destination)
