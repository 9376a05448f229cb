"""Parquet files, read a batch at a time."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

from core.errors import InputError
from core.ingest import limits
from core.ingest.files.table import SAMPLE_ROWS, Batch, Table


def parquet_table(name: str, stream: IO[bytes]) -> Table:
    with _damage(name):
        file = pyarrow.parquet.ParquetFile(stream)
        limits.check(name, file.metadata.num_rows, limits.MAX_ROWS, "rows", "Use fewer months at a time.")
        header = [field.name for field in file.schema_arrow if not pa.types.is_nested(field.type)]
        top = next(file.iter_batches(SAMPLE_ROWS, columns=header), None)
        columns = [_text(top[column]).to_pylist() for column in header] if top else []

    def pieces(wanted: Sequence[int]) -> Iterator[Callable[[], Batch]]:
        start = 1
        with _damage(name):
            for batch in file.iter_batches(2**16, columns=[header[column] for column in wanted]):
                cells = {column: _text(batch[header[column]]) for column in wanted}
                yield partial(Batch, cells, np.arange(start, start + len(batch)))
                start += len(batch)

    return Table(name, tuple(header), [list(row) for row in zip(*columns, strict=True)], pieces)


def _text(column: pa.Array) -> pa.Array:
    if pa.types.is_duration(column.type):
        seconds = pc.cast(pc.cast(column, pa.duration("s"), safe=False), pa.int64())
        column = pc.binary_join_element_wise(pc.cast(seconds, pa.string()), "s", "")
    if pa.types.is_timestamp(column.type):
        column = pc.cast(column, pa.timestamp("us", "UTC" if column.type.tz else None), safe=False)
    text = pc.cast(column, pa.string())
    text.validate(full=True)
    return pc.utf8_trim_whitespace(pc.fill_null(text, ""))


@contextmanager
def _damage(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError) as error:
        raise InputError(f"{name} is a damaged Parquet file. Download or save it again.") from error
