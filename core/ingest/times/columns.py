"""The time of each row, from one column or from a date and a time of day."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Bools
from core.ingest.cells.text import BLANKS
from core.ingest.columns.recognise import Recognised
from core.ingest.columns.vocabulary import meanings
from core.ingest.files.opening import Rows
from core.ingest.times.moments import Moments, parse_date_and_clock, parse_moments

_BLANKS = pa.array(sorted(BLANKS))


@dataclass(frozen=True)
class TimeColumns:
    """`roles` is one role, or those of a date and a clock."""

    roles: tuple[str, ...]
    is_utc: bool
    example: str

    def read(self, rows: Rows) -> tuple[Moments, Bools]:
        """The times, and which cells are blank."""
        cells = [rows.cells[role] for role in self.roles]
        moments = parse_moments(*cells) if len(cells) == 1 else parse_date_and_clock(*cells)
        blank = np.isnat(moments.month_first)
        if blank.any():
            unread = pa.array(blank)
            blank[blank.copy()] = np.any([is_blank_cell(column.filter(unread)) for column in cells], axis=0)
        return moments.in_utc() if self.is_utc else moments, blank


def time_columns(found: Recognised, prefix: str = "") -> TimeColumns | None:
    """None if the file has no such time."""
    for parts in (["time"], ["date", "clock"], ["date"]):
        roles = tuple(prefix + part for part in parts)
        if all(role in found.columns for role in roles):
            columns = [found.columns[role] for role in roles]
            is_utc = any("utc" in meanings(found.table.header[column]) for column in columns)
            return TimeColumns(roles, is_utc, next(iter(found.table.values(columns[0])), ""))
    return None


def is_blank_cell(column: pa.Array) -> Bools:
    return np.asarray(pc.is_in(pc.utf8_lower(column), _BLANKS).to_numpy(zero_copy_only=False))
