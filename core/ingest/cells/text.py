"""The meaning of one cell of text: blank, a label or a number."""

import math
import re
import unicodedata
from collections.abc import Callable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Floats
from core.ingest.cells.spreadsheet import restore

BLANKS = frozenset({"", "-", "--", "\\n", "#n/a", "n/a", "na", "<na>", "nan", "nat", "none", "null"})

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_GROUPING = re.compile(r"[\s'’](?<=\d.)(?=\d{3})")
_PLAIN_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "đ": "d", "ı": "i"})


def is_blank(text: str) -> bool:
    return text.lower() in BLANKS


def label(text: str) -> str:
    """An id or a name as it was before export; empty where the cell only stands for “nothing”."""
    return "" if is_blank(text) else restore(text)


def fold(text: str) -> str:
    """Lower case without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold()).translate(_PLAIN_LETTERS)
    return unicodedata.normalize("NFC", "".join(c for c in letters if not unicodedata.combining(c)))


def number(text: str) -> float:
    """A number with either decimal mark, or NaN."""
    plain = text if text.isascii() else unicodedata.normalize("NFKC", text).replace("−", "-")
    plain = _GROUPING.sub("", restore(plain))
    if "," in plain and "." in plain:
        plain = plain.replace("," if plain.rfind(",") < plain.rfind(".") else ".", "")
    plain = plain.replace(",", ".")
    value = float(plain) if _NUMBER.fullmatch(plain) else math.nan
    return value if math.isfinite(value) else math.nan


def whole_number(text: str, low: int, high: int) -> int | None:
    """None unless the text is a whole number in the range."""
    value = number(text)
    return int(value) if low <= value <= high and value.is_integer() else None


def each_distinct(column: pa.Array, meaning: Callable[[str], float]) -> Floats:
    """Apply a slow function to a column, once per different text."""
    coded = pc.dictionary_encode(column)
    values = np.array([meaning(text) for text in coded.dictionary.to_pylist()], dtype=float)
    result: Floats = values[coded.indices.to_numpy()]
    return result


def blank_to_null(column: pa.Array) -> pa.Array:
    blank = pc.equal(pc.binary_length(column), 0)
    return pc.if_else(blank, pa.scalar(None, pa.string()), column) if pc.any(blank).as_py() else column


def numbers(column: pa.Array) -> Floats:
    """`number` for a whole column."""
    try:
        values = pc.cast(blank_to_null(column), pa.float64()).to_numpy(zero_copy_only=False)
    except pa.ArrowInvalid:
        return each_distinct(column, number)
    return np.where(np.isfinite(values), values, np.nan)
