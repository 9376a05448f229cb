"""How the columns of an upload would be read, for the planner to check or to change."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from core.errors import InputError
from core.ingest.columns.kinds import tables_of_kind
from core.ingest.files.sources import Source
from core.ingest.options import ReadOptions
from core.ingest.questions import Layout

_ROWS = 5


@dataclass(frozen=True)
class Preview:
    """`cells` holds the first values by role. Columns without a role may describe riders, and are not in it."""

    layout: Layout
    cells: dict[str, list[str]]


def previews(sources: Sequence[Source], kind: str, options: ReadOptions) -> list[Preview]:
    """One for each different header. A file that cannot be opened has none."""
    found: dict[tuple[str, ...], Preview] = {}
    for source in sources:
        with suppress(InputError):
            for columns in tables_of_kind(source, kind, options, []):
                rows = columns.table.sample[:_ROWS]
                cells = {role: [row[column] for row in rows] for role, column in columns.columns.items()}
                found.setdefault(columns.table.header, Preview(columns.layout(), cells))
    return list(found.values())
