"""One numbering of the bikes for all trip files."""

from collections.abc import Sequence

import numpy as np

from core.arrays import Ints
from core.ingest.cells.ids import loose_id
from core.ingest.cells.text import label
from core.ingest.trips.parsing import TripFile
from core.system import UNKNOWN


def bike_numbers(files: Sequence[TripFile]) -> list[Ints]:
    """For each row of each file, its bike's rank among all the ids. The order of the files has no part in it."""
    ids = [[loose_id(label(text)) for text in file.bike_ids] for file in files]
    ranks = {text: rank for rank, text in enumerate(sorted(set().union(*ids) - {""}))}
    return [
        np.full(len(file.lines), UNKNOWN, np.int32)
        if file.bike is None
        else np.array([ranks.get(text, UNKNOWN) for text in own], np.int32)[file.bike]
        for file, own in zip(files, ids, strict=True)
    ]
