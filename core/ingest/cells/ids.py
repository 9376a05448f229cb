"""Finds a station by its id or name, forgiving what spreadsheets and typists do to them."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from core.arrays import Ints
from core.ingest.cells.text import fold
from core.system import UNKNOWN

_NUMERIC = re.compile(r"0*([0-9]+?)(?:[.,]([0-9]*?)0*)?")
_WITH_POINT = re.compile(r"([0-9]+)[.,]00?")
_TOTALS = {"total", "totals", "grand total", "sum", "summe", "gesamt", "suma", "somme", "totale", "totaal"}

SHARED = -2
"""From `find_or_shared`, for a text that several stations have."""


def plain_id(text: str) -> str:
    """22 for the 22.0 that a spreadsheet makes of it."""
    return match[1] if (match := _WITH_POINT.fullmatch(text)) else text


def zone_name(text: str) -> str:
    """In one spelling, however its accents and spaces were typed, since two files must agree on it."""
    return plain_id(" ".join(unicodedata.normalize("NFC", text).split()))


def loose_id(text: str) -> str:
    """The same for 094 and 94, 20252.0 and 20252, 5379.10 and 5379.1, jc01 and JC01."""
    if len(text) < 40 and (match := _NUMERIC.fullmatch(text)):
        return f"{match[1]}.{match[2]}" if match[2] else match[1]
    return " ".join(text.casefold().split())


def is_total(*texts: str) -> bool:
    """Whether a row's id and name mark it as a spreadsheet's sum of the rows above."""
    said = set(map(loose_name, texts)) - {""}
    return bool(said) and said <= _TOTALS


def loose_name(text: str) -> str:
    """Without case, accents, spacing or punctuation."""
    return " ".join(re.findall(r"[^\W_]+", fold(text)))


def find(wanted: Iterable[str], listed: Sequence[str], rows: Sequence[int] | None = None) -> Ints:
    """Each wanted id's row: as written, else loosely. UNKNOWN if no row fits, or several do."""
    return np.maximum(find_or_shared(wanted, listed, rows, loose_id), UNKNOWN)


def find_or_shared(
    wanted: Iterable[str], listed: Sequence[str], rows: Sequence[int] | None, loose: Callable[[str], str]
) -> Ints:
    """`rows` gives the row of each listed text, where that is not simply its place."""
    own = range(len(listed)) if rows is None else rows
    exact, forgiving = _only_rows(listed, own), _only_rows(map(loose, listed), own)
    found = [exact[text] if text in exact else forgiving.get(loose(text), UNKNOWN) for text in wanted]
    return np.array(found, dtype=np.int32)


def _only_rows(texts: Iterable[str], rows: Sequence[int]) -> dict[str, int]:
    found: dict[str, int] = {}
    for text, row in zip(texts, rows, strict=True):
        if text and found.setdefault(text, row) != row:
            found[text] = SHARED
    return found
