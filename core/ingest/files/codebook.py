"""Numbers the different texts of a column as its batches come in, so that each is kept once."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Ints


class Codebook:
    def __init__(self) -> None:
        self._texts = pa.array([], pa.string())

    def __len__(self) -> int:
        return len(self._texts)

    @property
    def texts(self) -> list[str]:
        return list(self._texts.to_pylist())

    def add(self, batch: pa.DictionaryArray) -> Ints:
        """Each row's place among `texts`."""
        places = pc.fill_null(pc.index_in(batch.dictionary, self._texts), -1).to_numpy().copy()
        if len(new := np.flatnonzero(places < 0)):
            places[new] = len(self) + np.arange(len(new))
            self._texts = pa.concat_arrays([self._texts, batch.dictionary.take(new)])
        codes: Ints = places[batch.indices.to_numpy()]
        return codes
