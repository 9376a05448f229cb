"""Finds rows whose cells have slipped into other columns, though there are not too many of them.

One odd cell proves nothing. A row has slipped if a station's cell holds a timestamp, or if one cell is out of
place and a station's id is also of a kind that no sound row has: a name among numbers, say.
"""

import re
from collections import Counter

import numpy as np

from core.arrays import Bools, Ints
from core.ingest.cells.ids import loose_id
from core.ingest.stations.labels import Labels

_TIMESTAMP = re.compile(r"\d+[-/.]\d+[-/.]\d+[ T]+\d+:\d\d")
_KINDS = [re.compile(kind) for kind in (r"\d", r"[^\W\d]", r"\s", r"^-", r"\.\d{4}")]


def slipped_rows(labels: Labels, ends: tuple[Ints, Ints], unreadable: Bools) -> Bools:
    """`ends` holds each row's two labels, and `unreadable` the rows with a time that is none."""

    def at_an_end(marked: Bools) -> Bools:
        return marked[ends[0]] | marked[ends[1]] if marked.any() else np.zeros(len(unreadable), bool)

    pairs = zip(labels.ids, labels.names, strict=True)
    timed = at_an_end(np.array([any(map(_TIMESTAMP.match, pair)) for pair in pairs]))
    suspect = unreadable | timed | at_an_end(_named_by_an_id(labels))
    if not suspect.any() or suspect.all():
        return timed
    kinds = np.array(
        [sum(bool(kind.search(text)) << n for n, kind in enumerate(_KINDS)) for text in labels.ids]
    )
    is_sound = np.zeros(len(kinds), bool)
    for end in ends:
        is_sound[end[~suspect]] = True
    return timed | (suspect & at_an_end(~np.isin(kinds, [0, *kinds[is_sound]])))


def _named_by_an_id(labels: Labels) -> Bools:
    """The labels whose name is the id of another station, and one at least as common as their own id."""
    ids, uses = list(map(loose_id, labels.ids)), Counter[str]()
    for text, rows in zip(ids, labels.rows.tolist(), strict=True):
        uses[text] += rows
    names = map(loose_id, labels.names)
    return np.array(
        [name not in ("", own) and uses[name] >= uses[own] for own, name in zip(ids, names, strict=True)]
    )
