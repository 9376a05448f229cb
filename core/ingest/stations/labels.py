"""The ids and names that a file uses for stations, each kept once."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Ints
from core.ingest import limits
from core.ingest.cells.text import label
from core.ingest.files.codebook import Codebook

_BETWEEN = "\x1f"  # ASCII's separator of fields


@dataclass(frozen=True)
class Labels:
    """Different pairs of an id and a name. Either may be empty."""

    ids: list[str]
    names: list[str]
    rows: Ints  # how many rows have each


def encode(ids: pa.Array, names: pa.Array | None) -> pa.DictionaryArray:
    """One batch's stations, ready for a `LabelBook`."""
    return pc.dictionary_encode(ids if names is None else pc.binary_join_element_wise(ids, names, _BETWEEN))


class LabelBook:
    """Numbers a file's labels as its batches come in."""

    def __init__(self, file: str) -> None:
        self._file = file
        self._book = Codebook()
        self._rows = np.empty(0, np.int64)

    def __len__(self) -> int:
        return len(self._book)

    @property
    def labels(self) -> Labels:
        pairs = [text.partition(_BETWEEN) for text in self._book.texts]
        return Labels([label(pair[0]) for pair in pairs], [label(pair[2]) for pair in pairs], self._rows)

    def add(self, batch: pa.DictionaryArray) -> Ints:
        """Each row's place among the labels."""
        codes = self._book.add(batch)
        remedy = "Check that the station columns hold stations."
        limits.check(self._file, len(self._book), limits.MAX_STATION_LABELS, "different stations", remedy)
        earlier, self._rows = self._rows, np.bincount(codes, minlength=len(self._book))
        self._rows[: len(earlier)] += earlier
        return codes
