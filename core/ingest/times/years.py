"""Settles whether 25-06-02 starts or ends with its year."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from core.arrays import Times
from core.ingest.options import ReadOptions
from core.ingest.questions import DayOrderQuestion
from core.ingest.times.moments import Moments
from core.words import quoted

_FIRST_DATA = np.datetime64("2008-01-01")  # no operator's files are older
_NEARLY_A_YEAR = np.timedelta64(300, "D")


def with_years_settled(
    file: str, example: str, columns: Sequence[Moments], options: ReadOptions, notes: list[str]
) -> Sequence[Moments]:
    """The columns with the year first, if that brings their dates closer together or makes them recent."""
    if not columns[0].short_years:
        return columns
    turned = [Moments(year_first(column), None, column.offset) for column in columns]
    last, first = (np.concatenate([column.either() for column in some]) for some in (columns, turned))
    last, first = last[~np.isnat(last)], first[~np.isnat(first)]
    if not len(first) or len(first) < 0.98 * len(last) or first.min() < _FIRST_DATA:
        return columns
    is_answered = options.day_first is not None
    gain = np.ptp(last) - np.ptp(first)
    if gain > _NEARLY_A_YEAR or (gain > -_NEARLY_A_YEAR and last.max() < _FIRST_DATA and not is_answered):
        notes.append(f"Dates such as {quoted(example)} were read as year, month and day.")
        return turned
    if gain > -_NEARLY_A_YEAR and not is_answered and re.match(r"\d\d-\d\d-\d\d(?!\d)", example):
        raise DayOrderQuestion(
            f"Dates such as {quoted(example)} in {file} may start with the year. If they do, export them again "
            "with four-digit years. If not, the day or the month comes first."
        )
    return columns


def year_first(column: Moments) -> Times:
    """What was read as day, month and year, read the other way round."""
    times = column.written(True)
    days = times.astype("datetime64[D]")
    codes, distinct = pd.factorize(days, use_na_sentinel=False)
    texts = pd.DatetimeIndex(distinct).strftime("%d-%m-%y")
    turned = pd.to_datetime(texts, format="%y-%m-%d", errors="coerce").to_numpy().astype(times.dtype)
    return np.asarray(turned[codes] + (times - days))
