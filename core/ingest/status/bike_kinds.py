"""Bikes that a status counts in several columns. The docks show whether one column holds the others."""

from collections.abc import Iterable
from functools import cached_property
from itertools import combinations

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Floats
from core.ingest.cells.text import label, numbers
from core.ingest.columns.recognise import Recognised
from core.ingest.columns.roles import KIND_OF_BIKE
from core.ingest.columns.vocabulary import meanings
from core.ingest.files.table import SAMPLE_ROWS, merged
from core.ingest.stations.lists import StationList
from core.ingest.stations.matching import match
from core.ingest.status.parsing import ABOUT_STATUS
from core.ingest.times.columns import is_blank_cell
from core.system import UNKNOWN
from core.system.report import Serious
from core.words import listing, quoted

_NO_BIKES = {"scooter", "dock", "capacity", "disabled", "id", "code", "lat", "lon", "time", "date"}
_REMEDY = "give it the role “further bikes” (more_bikes)"


def add_up_bikes(found: Recognised, listed: StationList) -> list[str]:
    """Make the column of bikes hold every kind of them. Returns warnings."""
    if not {"station_id", "bikes"} <= found.columns.keys():
        return []
    table, bikes = found.table, found.columns["bikes"]
    free = sorted({*found.unused(), found.columns.get("ebikes", bikes)} - {bikes})
    kinds = [n for n in free if KIND_OF_BIKE.rank(table.header[n]) is not None and table.values(n)]
    if "electric" in meanings(table.header[bikes]) and "ebikes" not in found.chosen:
        found.columns["ebikes"] = bikes
    if "more_bikes" in found.chosen:
        return _add(found, [found.columns.pop("more_bikes")]) if "more_bikes" in found.columns else []
    sample = _Sample(found, listed)
    if KIND_OF_BIKE.rank(table.header[bikes]) is not None:
        found.rivals.pop("bikes", None)
        are_apart: bool | None = True
    else:
        are_apart = sample.are_apart(kinds) if kinds else False
    if kinds and are_apart:
        return _add(found, kinds)
    if table.is_feed:  # GBFS's own count holds every kind
        return []
    if are_apart is None:
        return [
            f"{ABOUT_STATUS} in {table.name} does not show whether {_names(found, [bikes])} includes "
            f"{_names(found, kinds)}, and is read as if it does. If not, {_REMEDY}."
        ]
    return _unexplained(found, sample, [n for n in found.unused() if n not in kinds])


class _Sample:
    """The counts in a file's first rows."""

    def __init__(self, found: Recognised, listed: StationList) -> None:
        self._found, self._listed = found, listed
        self.cells = found.table.cells

    def total(self, columns: list[int]) -> Floats:
        return np.asarray(np.nansum([numbers(self.cells(column)) for column in columns], axis=0))

    def role(self, name: str) -> Floats:
        column = self._found.columns.get(name)
        size = len(self._found.table.sample)
        return np.full(size, np.nan) if column is None else numbers(self.cells(column))

    @cached_property
    def stations(self) -> pa.DictionaryArray:
        return pc.dictionary_encode(self.cells(self._found.columns["station_id"]))

    @cached_property
    def docks(self) -> Floats:
        """As the file states them, else as listed; NaN where unknown."""
        ids = list(map(label, self.stations.dictionary.to_pylist()))
        rows = match(ids, [""] * len(ids), np.ones(len(ids), np.int64), self._listed).rows
        listed = np.append(self._listed.stations.docks, UNKNOWN)[rows][self.stations.indices.to_numpy()]
        stated = self.role("capacity")
        return np.where(stated > 0, stated, np.where(listed > 0, listed, np.nan))

    @cached_property
    def counted(self) -> Floats:
        """The docks that the columns in use account for."""
        disabled = np.nan_to_num([self.role("disabled_bikes"), self.role("disabled_docks")]).sum(axis=0)
        return np.asarray(self.role("bikes") + self.role("free_docks") + disabled)

    def fit(self, more: Floats) -> tuple[float, float]:
        """Of the rows that have any `more`, the shares whose docks add up without it, and with it.

        A station whose docks are unknown should at least add up to what it did in its last row.
        """
        totals = pd.DataFrame({"without": self.counted, "with": self.counted + more})
        before = totals.groupby(self.stations.indices.to_numpy()).shift()
        gaps = np.where(np.isnan(self.docks[:, None]), before, self.docks[:, None]) - totals.to_numpy()
        gaps = gaps[~np.isnan(gaps).any(axis=1)]
        telling = gaps[gaps[:, 0] != gaps[:, 1]]
        without, with_more = np.sum(telling == 0, axis=0) / max(len(telling), 1)
        is_chance = np.count_nonzero(gaps[:, 1]) > len(gaps) / 2  # most rows have broken docks, say
        return without, 0 if is_chance else with_more

    def are_apart(self, kinds: list[int]) -> bool | None:
        """Whether the column of bikes leaves these out. None if nothing shows it."""
        bikes, more = self.role("bikes"), self.total(kinds)
        rows = more > 0
        if not rows.any():
            return None if len(rows) > SAMPLE_ROWS - 100 else False
        if np.mean(more[rows] == bikes[rows]) > 0.9 and len(kinds) > 1:
            return False
        without, with_more = self.fit(more)
        if with_more > max(without, 0.5) or np.mean(more[rows] > bikes[rows]) > max(without, 0.05):
            return True
        too_many = np.fmax(self.counted, bikes) + more > self.docks
        return False if without > 0.5 or too_many[rows].mean() > 0.5 else None


def _add(found: Recognised, more: list[int]) -> list[str]:
    columns = [found.columns["bikes"], *more]
    electric = found.columns.get("ebikes")
    if electric in columns:
        found.table = merged(found.table, [electric], _blank_as_none)
    summed = sorted(columns, key=lambda column: column == electric)  # whose own counts must stay
    found.table, found.columns["bikes"] = merged(found.table, summed, _sum), summed[0]
    return [f"{ABOUT_STATUS} counts bikes in {_names(found, columns)}, which were added up."]


def _blank_as_none(cells: pa.Array) -> pa.Array:
    return pc.if_else(pa.array(is_blank_cell(cells)), "0", pc.cast(cells, pa.string()))


def _sum(*cells: pa.Array) -> pa.Array:
    """A further kind may be left blank where there is none."""
    more = (np.where(is_blank_cell(column), 0, np.maximum(numbers(column), 0)) for column in cells[1:])
    return pc.cast(pa.array(sum(more, numbers(cells[0]))), pa.string())


def _unexplained(found: Recognised, sample: _Sample, unused: list[int]) -> list[str]:
    """Name the columns, whatever their headings, that hold just what the docks lack."""
    others = [n for n in unused if not meanings(found.table.header[n]) & _NO_BIKES]
    counts = {n: more for n in others if (more := sample.total([n])).any() and np.all(more == more.round())}
    for columns in (*combinations(counts, 1), *combinations(list(counts)[:8], 2)):
        more = np.sum([counts[n] for n in columns], axis=0)
        without, with_more = sample.fit(more)
        if with_more > 0.7 and without < 0.3:
            text = (
                f"{ABOUT_STATUS} adds up to the docks only with {_names(found, columns)}, which was not used. "
                f"If that holds bikes to rent, {_REMEDY}; if broken ones, the role “disabled bikes”."
            )
            return [Serious(text) if more.sum() > 0.2 * np.nansum(sample.role("bikes")) else text]
    return []


def _names(found: Recognised, columns: Iterable[int]) -> str:
    return listing(quoted(found.table.names[column]) for column in columns)
