"""Finds the listed station behind each id and name that a file uses."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Bools, Ints
from core.ingest.cells.ids import SHARED, find, find_or_shared, loose_name
from core.ingest.stations.lists import StationList
from core.system import UNKNOWN
from core.words import listing, quoted

_ID_THEN_NAME = re.compile(r"(?P<id>[A-Za-z]{0,3}\d+)[\s.:–-]+(?P<name>\D.*|\d.*[^\W\d].*)")
_NAME_THEN_ID = re.compile(r"(?P<name>.*\S) ?\((?P<id>[A-Za-z]{0,3}\d+)\)")
_STREET = re.compile(r"[1-9]\d* (st|street|av|ave|avenue|rd|pl|de)\b", re.IGNORECASE)
_CLEARLY_BETTER = 1.25  # a later key must match this much more than an earlier one


@dataclass(frozen=True)
class Match:
    rows: Ints  # of the list, or UNKNOWN
    key: str  # the list's column that matched
    shared: Bools  # unmatched because several listed stations have that name
    names_differ: bool = False  # the ids match, but hardly any name does


def match(ids: Sequence[str], names: Sequence[str], weights: Ints, listed: StationList) -> Match:
    """By the list's best column of ids, then by name. Names also expose ids that only match by chance."""
    split_ids, split_names = split_labels(ids)
    by_name = np.full(len(ids), UNKNOWN, np.int32)
    for texts in (
        names,
        [text if not name else "" for text, name in zip(ids, names, strict=True)],
        split_names,
    ):
        for column in listed.names.values():
            if np.any(by_name == UNKNOWN) and any(texts):
                by_name = np.where(
                    by_name == UNKNOWN, find_or_shared(texts, column, listed.rows, loose_name), by_name
                )
    shared, by_name = by_name == SHARED, np.maximum(by_name, UNKNOWN)
    key, by_id, best = "", np.full(len(ids), UNKNOWN, np.int32), 0
    for heading, column in listed.ids.items():
        for texts in (ids, split_ids):
            rows = find(texts, column, listed.rows) if any(texts) else by_id
            both = (rows != UNKNOWN) & (by_name != UNKNOWN)
            against = int(weights[both & (rows != by_name)].sum())
            score = int(weights[rows != UNKNOWN].sum()) - against
            if score > _CLEARLY_BETTER * best and against <= weights[both].sum() / 2:
                key, by_id, best = heading, rows, score
    rows = np.where(by_id == UNKNOWN, by_name, by_id)
    rows = np.where((rows == UNKNOWN) & ~shared, _by_own_names(ids, names, by_id), rows)
    keys = [key] * bool(key) + ["name"] * bool(np.any(rows != by_id))
    return Match(
        rows,
        ", then ".join(keys),
        shared & (rows == UNKNOWN),
        _names_differ(names if any(names) else split_names, by_id, by_name == by_id, listed),
    )


def _by_own_names(ids: Sequence[str], names: Sequence[str], by_id: Ints) -> Ints:
    """A name that stands alone is the station that the file itself calls so, beside an id, in other rows."""
    alone = ["" if text and name else text or name for text, name in zip(ids, names, strict=True)]
    known = np.flatnonzero(by_id != UNKNOWN)
    rows = find_or_shared(alone, [names[n] for n in known.tolist()], by_id[known].tolist(), loose_name)
    return np.maximum(rows, UNKNOWN)


def shared_note(file: str, ids: Sequence[str], names: Sequence[str], found: Match) -> list[str]:
    """A warning if the file uses names that several stations share."""
    shared = dict.fromkeys(quoted(names[n] or ids[n]) for n in np.flatnonzero(found.shared).tolist())
    if not shared:
        return []
    return [
        f"Several listed stations share {'each of the names' if len(shared) > 1 else 'the name'} "
        f"{listing(shared, 3)}, so {file} does not say which is meant. Add station ids to it, or give each "
        "station its own name."
    ]


def split_labels(labels: Sequence[str]) -> tuple[list[str], list[str]]:
    """“0196 Drake & Hornby” or “Mill St (31200)” as an id and a name, if that is the file's habit."""
    for form in (_NAME_THEN_ID, _ID_THEN_NAME):
        parts = [form.fullmatch(text[:200]) for text in labels]
        sure = {
            part["id"] for part in parts if part and not (form is _ID_THEN_NAME and _STREET.match(part[0]))
        }
        if len(sure) >= 0.8 * len(set(labels) - {""}):
            return [part["id"] if part else "" for part in parts], [
                part["name"] if part else "" for part in parts
            ]
    return [""] * len(labels), [""] * len(labels)


def _names_differ(names: Sequence[str], by_id: Ints, same: Bools, listed: StationList) -> bool:
    stations = listed.stations
    alike = [
        is_same or bool(set(loose_name(name).split()) & set(loose_name(stations.names[row]).split()))
        for name, row, is_same in zip(names, by_id.tolist(), same.tolist(), strict=True)
        if name and row != UNKNOWN and stations.names[row] != stations.ids[row]
    ]
    return len(alike) >= 3 and sum(alike) < len(alike) / 2
