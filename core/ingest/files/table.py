"""A table of text, whatever file it came from."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np
import pyarrow as pa

from core.arrays import Ints
from core.ingest.columns.vocabulary import is_heading

SAMPLE_ROWS = 1000
_TITLE_ROWS = 50

Row = tuple[int, list[str]]
"""A line number and that line's cells."""


@dataclass(frozen=True)
class Batch:
    """Some rows of the wanted columns: trimmed text, never null. Empty rows are left out."""

    columns: dict[int, pa.Array]
    lines: Ints
    broken: Sequence[int] = ()  # lines whose cells do not fit the header


@dataclass(frozen=True)
class Table:
    """`pieces(columns)` yields jobs that each make a `Batch`, so that threads can share the work."""

    name: str
    header: tuple[str, ...]
    sample: list[list[str]]
    pieces: Callable[[Sequence[int]], Iterator[Callable[[], Batch]]]
    notes: Callable[[], list[str]] = field(default=list)  # complete once the table has been read
    is_feed: bool = False  # GBFS
    absorbed: frozenset[int] = frozenset()  # columns that were merged into another

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The header with its repeats told apart, as “Time” and “Time (2)”."""
        seen: Counter[str] = Counter()
        names = []
        for heading in self.header:
            seen[heading] += 1
            names.append(f"{heading} ({seen[heading]})" if heading and seen[heading] > 1 else heading)
        return tuple(names)

    def values(self, column: int) -> list[str]:
        """The sample's filled cells in one column."""
        return [row[column] for row in self.sample if row[column]]

    def cells(self, column: int) -> pa.Array:
        """All the sample's cells in one column."""
        return pa.array([row[column] for row in self.sample], pa.string())


def merged(table: Table, columns: Sequence[int], join: Callable[..., pa.Array]) -> Table:
    """The table with what `join` makes of these columns in the place of the first of them."""
    first = columns[0]

    def job(piece: Callable[[], Batch]) -> Batch:
        batch = piece()
        return replace(batch, columns=batch.columns | {first: join(*(batch.columns[n] for n in columns))})

    def pieces(wanted: Sequence[int]) -> Iterator[Callable[[], Batch]]:
        if first not in wanted:
            return table.pieces(wanted)
        return (partial(job, piece) for piece in table.pieces(sorted({*wanted, *columns})))

    cells = join(*map(table.cells, columns)).to_pylist()
    sample = [[*row[:first], cell, *row[first + 1 :]] for row, cell in zip(table.sample, cells, strict=True)]
    return replace(table, sample=sample, pieces=pieces, absorbed=table.absorbed | {*columns[1:]})


def find_header(rows: Sequence[Row]) -> int:
    """The header's place among the first rows: the one richest in known headings, else the first full one."""
    top = [cells for _, cells in rows[:_TITLE_ROWS]]
    scores = [heading_count(cells) for cells in top]
    widths = [sum(map(bool, cells)) for cells in top]
    full = next(place for place, width in enumerate(widths) if width > 0.6 * max(widths))
    return scores.index(max(scores)) if max(scores) >= 2 else full


def heading_count(cells: Sequence[str]) -> int:
    """How many of the cells are known headings."""
    return sum(is_heading(cell) for cell in cells[:200])


def filled(rows: Iterable[Row]) -> Iterator[Row]:
    """Rows with their cells trimmed, without the empty rows."""
    for line, cells in rows:
        trimmed = [cell.strip() for cell in cells]
        if any(trimmed):
            yield line, trimmed


def sample_of(rows: Sequence[Row], width: int) -> list[list[str]]:
    """The first rows, each cut or padded to `width` cells."""
    return [(cells + [""] * width)[:width] for _, cells in rows[:SAMPLE_ROWS]]


def batch_of(rows: Iterable[Row], header: Sequence[str], wanted: Sequence[int]) -> Batch:
    """Short rows are padded, since some programs leave off blank cells at the end."""
    width = len(header)
    heading = list(header) if heading_count(header) else None  # a row of numbers may equal a header of ids
    good: list[Row] = []
    broken = []
    for line, cells in rows:
        if not cells or any(cells[width:]):
            broken.append(line)
        elif cells[:width] != heading:
            good.append((line, cells + [""] * (width - len(cells))))
    columns = {column: pa.array([cells[column] for _, cells in good], pa.string()) for column in wanted}
    return Batch(columns, np.array([line for line, _ in good], dtype=np.int64), broken)


def table_of(name: str, header: Sequence[str], rows: Sequence[Row], is_feed: bool = False) -> Table:
    """A table whose rows are in memory already."""

    def pieces(wanted: Sequence[int]) -> Iterator[Callable[[], Batch]]:
        yield lambda: batch_of(rows, header, wanted)

    return Table(name, tuple(header), sample_of(rows, len(header)), pieces, is_feed=is_feed)
