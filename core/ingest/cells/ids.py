"""Finds a station by its id or name, forgiving what spreadsheets and typists do to them."""

import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from dockplan.core.arrays import Ints
from dockplan.core.ingest.cells.text import fold
from dockplan.core.ingest.model import UNKNOWN

_NUMERIC = re.compile(r"0*([0-9]+?)(?:[.,]([0-9]*?)0*)?")


def loose_id(text: str) -> str:
    """The same for 094 and 94, 20252.0 and 20252, 5379.10 and 5379.1, jc01 and JC01."""
    if len(text) < 40 and (match := _NUMERIC.fullmatch(text)):
        return f"{match[1]}.{match[2]}" if match[2] else match[1]
    return " ".join(text.casefold().split())


def loose_name(text: str) -> str:
    """Without case, accents, spacing or punctuation."""
    return " ".join(re.findall(r"[^\W_]+", fold(text)))


def find(wanted: Iterable[str], listed: Sequence[str], loose: Callable[[str], str] = loose_id) -> Ints:
    """Each wanted text's row in `listed`: as written, else loosely. UNKNOWN if no row fits, or several do."""
    exact, forgiving = _only_rows(listed), _only_rows(map(loose, listed))
    rows = [exact[text] if text in exact else forgiving.get(loose(text), UNKNOWN) for text in wanted]
    return np.array(rows, dtype=np.int32)


def _only_rows(texts: Iterable[str]) -> dict[str, int]:
    rows: dict[str, int] = {}
    for row, text in enumerate(texts):
        if text:
            rows[text] = UNKNOWN if text in rows else row
    return rows
