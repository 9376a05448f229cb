"""Columns that say whether a station is in use: yes or no, or a word such as “closed”."""

from collections.abc import Mapping, Sequence

from core.ingest.cells.text import fold, is_blank
from core.ingest.columns.vocabulary import meanings

_YES_WORDS = (
    "1 1.0 1,0 true t yes y on x si s verdadero oui o vrai ja j wahr vero sim verdadeiro waar kylla 예 네"
)
_NO_WORDS = "0 0.0 0,0 false f no n off falso non faux nein falsch nao nee onwaar nei nej ei 아니오 아니요"
_YES, _NO = frozenset(_YES_WORDS.split()), frozenset(_NO_WORDS.split())


def is_yes(text: str) -> bool:
    return fold(text) in _YES


def means_closed(text: str) -> bool:
    """For a cell under a heading such as “status” or “in service”."""
    return fold(text) in _NO or _says_closed(text)


def confirms_closed(text: str) -> bool:
    """For a cell under a heading such as “closed”, where yes and no change places."""
    return is_yes(text) or _says_closed(text)


CLOSING = {"active": means_closed, "installed": means_closed, "closed": confirms_closed}
"""The roles that can close a station, each with its test of a cell."""


def is_closed(cells: Mapping[str, str]) -> bool:
    return any(closes(cells.get(role, "")) for role, closes in CLOSING.items())


def is_flag(text: str) -> bool:
    """Whether the cell says yes, no, open or closed."""
    return fold(text) in _YES | _NO or _says_closed(text) or meanings(text) == {"active"}


def is_mixed_flag(values: Sequence[str]) -> bool:
    """Whether a column holds only such cells, and of both kinds."""
    distinct = {text for text in values if not is_blank(text)}
    return len(distinct) < 10 and all(map(is_flag, distinct)) and len(set(map(means_closed, distinct))) == 2


def _says_closed(text: str) -> bool:
    said = meanings(text)
    if said & {"closed", "disabled"}:
        return "active" not in said or "closed" in fold(text)
    return fold(text).replace("_", " ") in ("close", "end of life", "not available")
