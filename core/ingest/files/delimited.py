"""CSV and its relatives. Arrow reads each block that is well formed, and `csv` finds the damage in the others."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from core.arrays import Bools, Ints
from core.ingest.files.encoding import Block, Text
from core.ingest.files.table import (
    SAMPLE_ROWS,
    Batch,
    Row,
    Table,
    batch_of,
    find_header,
    heading_count,
    sample_of,
)

_SEPARATORS = ",;\t|"
_LINES_PER_RECORD = 20  # a quoted cell may hold line breaks, but a quote left open must not swallow the file
_DATA_CELL = re.compile(r"\d+[-/.]\d+[-/.]\d+[ T]+\d+:\d\d.*")


def delimited_table(text: Text) -> Table | None:
    """None if the text holds nothing."""
    blocks = text.blocks()
    first, first_count = next(blocks, Block(bytearray(), 0))
    lines = _lines(first[: 2**20])
    separator = max(_SEPARATORS, key=lambda mark: _fit(list(islice(_rows(lines, mark, 1), 100))))
    rows = [row for row in islice(_rows(lines, separator, 1), SAMPLE_ROWS) if row[1]]
    if not rows:
        return None
    place = find_header(rows)
    line, header = rows[place]
    skipped = line + sum(cell.count("\n") for cell in header)
    if any(_DATA_CELL.fullmatch(cell) for cell in header):  # no header: never show a rider's row as one
        header, place, skipped = [f"Column {n + 1}" for n in range(len(header))], place - 1, line - 1
    body = rows[place + 1 :]
    if body and all(len(cells) == len(header) + 1 and cells[-1] for _, cells in body) and _counts_up(body):
        header = ["", *header]  # R writes row names without a heading
    padded_quotes = f'{separator} "'.encode() in first[: 2**16]
    width = len(body[0][1]) if body and not any(body[0][1][len(header) :]) else len(header)
    dialect = _Dialect(separator, header, width, regular=not padded_quotes)

    def pieces(wanted: Sequence[int]) -> Iterator[Callable[[], Batch]]:
        start = skipped + 1
        below_header = Block(first.split(b"\n", skipped)[-1], first_count - skipped)
        for block, count in chain([below_header], blocks):
            yield partial(dialect.read, block, range(start, start + count), wanted)
            start += count

    return Table(text.name, tuple(header), sample_of(body, len(header)), pieces, partial(_notes, text))


@dataclass(frozen=True)
class _Dialect:
    separator: str
    header: list[str]
    width: int  # cells in a typical row
    regular: bool

    def read(self, block: bytearray, lines: range, wanted: Sequence[int]) -> Batch:
        needed = sorted({*wanted, *range(len(self.header), self.width)})
        columns = self._read_regular(block, needed) if self.regular else None
        numbers = np.arange(lines.start, lines.stop)
        if not columns or len(columns[needed[0]]) != len(lines):
            numbers = lines.start + _filled_lines(block)
        if columns and self._is_plain(columns, len(numbers)):
            return Batch(columns, numbers)
        if not len(numbers):
            return batch_of([], self.header, wanted)
        return batch_of(_rows(_lines(block), self.separator, lines.start), self.header, wanted)

    def _read_regular(self, block: bytearray, columns: Sequence[int]) -> dict[int, pa.Array] | None:
        names = [str(column) for column in columns]
        try:
            table = pyarrow.csv.read_csv(
                pa.BufferReader(block),
                pyarrow.csv.ReadOptions(
                    column_names=[str(n) for n in range(self.width)],
                    use_threads=False,
                    block_size=len(block) + 1,
                ),
                pyarrow.csv.ParseOptions(delimiter=self.separator, newlines_in_values=True),
                pyarrow.csv.ConvertOptions(
                    include_columns=names, column_types=dict.fromkeys(names, pa.string()), check_utf8=False
                ),
            )
        except (pa.ArrowInvalid, pa.ArrowKeyError):
            return None
        return {n: pc.utf8_trim_whitespace(_one_array(table[str(n)])) for n in columns}

    def _is_plain(self, columns: dict[int, pa.Array], line_count: int) -> bool:
        """One row per line, none of them empty, overlong or a repeat of the header."""
        first, cells = next(iter(columns.items()))
        if len(cells) != line_count or not line_count:
            return False
        filled = np.zeros(line_count, bool)
        for n, column in columns.items():
            if n >= len(self.header) and _is_filled(column).any():
                return False
            if not filled.all():
                filled |= _is_filled(column)
        return bool(filled.all()) and not pc.any(pc.equal(cells, self.header[first])).as_py()


def _one_array(column: pa.ChunkedArray) -> pa.Array:
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()  # which always copies


def _is_filled(column: pa.Array) -> Bools:
    return np.asarray(pc.binary_length(column)) > 0


def _filled_lines(block: bytearray) -> Ints:
    """The places of the lines that are not empty, which are those that Arrow reads."""
    is_end = np.frombuffer(block.replace(b"\r", b""), np.uint8) == ord("\n")
    return np.flatnonzero(~np.append(True, is_end)[:-1][is_end])


def _lines(block: bytearray) -> list[str]:
    return block.decode(errors="ignore").replace("\r", "").split("\n")


def _rows(lines: Sequence[str], separator: str, first_line: int) -> Iterator[Row]:
    """The non-empty records, trimmed. One that cannot be split has no cells."""
    place = 0
    while place < len(lines):
        if not (line := lines[place]):
            place += 1
            continue
        cells, used = _quoted_record(lines, place, separator) if '"' in line else (line.split(separator), 1)
        cells = [cell.strip() for cell in cells]
        if any(cells) or not cells:
            yield first_line + place, cells
        place += used


def _quoted_record(lines: Sequence[str], place: int, separator: str) -> tuple[list[str], int]:
    """A record's cells, and how many lines it takes."""
    try:
        cells = next(csv.reader([lines[place] + "\n"], delimiter=separator, skipinitialspace=True))
        if not cells[-1].endswith("\n"):
            return cells, 1
        ahead = (line + "\n" for line in lines[place : place + _LINES_PER_RECORD])
        reader = csv.reader(ahead, delimiter=separator, skipinitialspace=True, strict=True)
        return next(reader), reader.line_num
    except csv.Error:
        return [], 1


def _fit(rows: Sequence[Row]) -> tuple[int, int, int]:
    """How well a separator explains the first rows: known headings, then rows as wide as the header."""
    rows = [row for row in rows if row[1]]
    if not rows:
        return 0, 0, 0
    header = rows[find_header(rows)][1]
    if len(header) < 2:
        return 0, 0, 0
    return heading_count(header), sum(len(cells) == len(header) for _, cells in rows), len(header)


def _counts_up(rows: Sequence[Row]) -> bool:
    return all(cells[0] == str(number) for number, (_, cells) in enumerate(rows, 1))


def _notes(text: Text) -> list[str]:
    if not text.guessed:
        return []
    return [
        f"{text.name} is not UTF-8 and was read as {text.guessed}. If names look wrong, save it as UTF-8."
    ]
