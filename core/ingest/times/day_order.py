"""Settles whether 03/04 is the 3rd of April or the 4th of March."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Times
from core.errors import InputError
from core.ingest.questions import DayOrderQuestion
from core.ingest.times.moments import Moments
from core.words import quoted

ORDER_NAMES = {True: "day first", False: "month first"}


@dataclass(frozen=True)
class DayOrderClues:
    """What one file's dates show. `day_first` is None if they fit both orders."""

    file: str
    matters: bool
    day_first: bool | None
    example: str


def weigh(file: str, example: str, start: Moments, end: Moments | None = None) -> DayOrderClues:
    """What a file's times show about the order of day and month."""
    columns = [column for column in (start, end) if column is not None and column.day_first is not None]
    if not columns:
        return DayOrderClues(file, False, None, example)
    only = {
        order: sum(int((np.isnat(c.written(not order)) & ~np.isnat(c.written(order))).sum()) for c in columns)
        for order in (True, False)
    }
    if min(only.values()) > 0.02 * max(only.values()):
        raise InputError(
            f"{file} mixes dates that put the day first with dates that put the month first. "
            "Export it again with one spelling, best as 2024-05-31."
        )
    if any(only.values()):
        return DayOrderClues(file, True, only[True] > only[False], example)
    return DayOrderClues(file, True, _by_overnight_trips(start, end) if end else None, example)


def settle(files: Sequence[DayOrderClues], given: bool | None) -> list[bool]:
    """Each file's order: its own evidence, else the planner's word, else that of the other files."""
    shown = {file.day_first for file in files} - {None}
    if (
        given is not None
        and shown == {not given}
        and all(f.day_first is not None for f in files if f.matters)
    ):
        file = next(file for file in files if file.matters)
        raise DayOrderQuestion(
            f"The dates in {file.file} only make sense {ORDER_NAMES[not given]}, not {ORDER_NAMES[given]}."
        )
    shared = given if given is not None or len(shown) != 1 else shown.pop()
    return [_order(file, shared) for file in files]


def _order(file: DayOrderClues, shared: bool | None) -> bool:
    if file.day_first is not None or not file.matters:
        return bool(file.day_first)
    if shared is not None:
        return shared
    if re.match(r"\d\d?\.\s?\d\d?\.\s?\d{4}", file.example):  # no country writes month.day.year
        return True
    raise DayOrderQuestion(
        f"Nothing in {file.file} shows whether dates such as {quoted(file.example)} put the day or the "
        "month first."
    )


def _by_overnight_trips(start: Moments, end: Moments) -> bool | None:
    """A ride across midnight ends the next day in the right order, and a month later in the wrong one."""
    overnight = {
        order: int(np.sum(_days(end.written(order)) - _days(start.written(order)) == np.timedelta64(1, "D")))
        for order in (True, False)
    }
    if min(overnight.values()) >= 0.1 * max(overnight.values()):
        return None
    return overnight[True] > overnight[False]


def _days(times: Times) -> Times:
    return times.astype(np.dtype("datetime64[D]"))
