"""The ids and names that a file uses for stations, each kept once."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from dockplan.core.arrays import Ints
from dockplan.core.ingest import limits
from dockplan.core.ingest.cells.text import label
from dockplan.core.ingest.fast.hashing import fingerprint, look_up, number_distinct


@dataclass(frozen=True)
class Labels:
    """Different pairs of an id and a name. Either may be empty."""

    ids: list[str]
    names: list[str]
    rows: Ints  # how many rows have each


@dataclass(frozen=True)
class Coded:
    """One batch's stations: each row's code, and for each code a hash and the first row that has it."""

    ids: pa.Array
    names: pa.Array | None
    codes: Ints
    hashes: Ints
    firsts: Ints


def encode(ids: pa.Array, names: pa.Array | None) -> Coded:
    hashes = fingerprint(ids) if names is None else fingerprint(ids, names)
    codes, firsts = number_distinct(hashes)
    return Coded(ids, names, codes, hashes[firsts], firsts)


class LabelBook:
    """Numbers a file's labels as its batches come in."""

    def __init__(self, file: str) -> None:
        self._file = file
        self._ids: list[str] = []
        self._names: list[str] = []
        self._hashes = np.empty(0, np.int64)
        self._rows = np.empty(0, np.int64)

    @property
    def labels(self) -> Labels:
        return Labels(self._ids, self._names, self._rows)

    def add(self, batch: Coded) -> Ints:
        """Each row's place among the labels."""
        known, hashes = len(self._hashes), np.concatenate([self._hashes, batch.hashes])
        places, firsts = number_distinct(hashes)
        remedy = "Check that the station columns hold stations."
        limits.check(self._file, len(firsts), limits.MAX_STATION_LABELS, "different stations", remedy)
        if len(new := batch.firsts[firsts[known:] - known]):
            self._ids += map(label, batch.ids.take(new).to_pylist())
            self._names += (
                [""] * len(new) if batch.names is None else map(label, batch.names.take(new).to_pylist())
            )
            self._hashes, self._rows = hashes[firsts], np.pad(self._rows, (0, len(new)))
        codes: Ints = look_up(places[known:], batch.codes)
        self._rows += np.bincount(codes, minlength=len(self._rows))
        return codes
