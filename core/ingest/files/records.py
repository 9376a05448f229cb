"""JSON and JSON Lines: GBFS feeds, GeoJSON, and plain lists of records."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, islice
from typing import Any

from core.ingest import limits
from core.ingest.cells.positions import point
from core.ingest.files.encoding import Text
from core.ingest.files.gbfs import OtherFeed, VehicleTypes, plain_station, refuse_other_feed
from core.ingest.files.table import Batch, Table, batch_of, sample_of

FEED_TIME = "snapshot_time"
"""The column that repeats a GBFS feed's own time on each of its stations."""

_Record = tuple[int, dict[str, str] | None]  # its line, or its place in a list; None if damaged
_BATCH = 20_000
_WRAPPERS = ("properties", "fields", "attributes")
# Numbers stay as they are written, so that an id of 5379.10 keeps its zero.
_decode = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False).decode


class DamagedJson(Exception):
    """The message goes on from the file's name."""


def json_table(text: Text, types: VehicleTypes) -> Table | None:
    """None if the text holds no records. `types` say which of a GBFS feed's vehicles are bikes."""
    records = _records(text, types)
    top = list(islice(records, _BATCH))
    header = list(dict.fromkeys(key for _, record in top for key in record or ()))[:1000]
    if not header:
        return None

    def rows(some: Iterable[_Record]) -> list[tuple[int, list[str]]]:
        return [(line, [] if item is None else [item.get(key, "") for key in header]) for line, item in some]

    def pieces(wanted: Sequence[int]) -> Iterator[Callable[[], Batch]]:
        for some in chain([top], iter(lambda: list(islice(records, _BATCH)), [])):
            yield partial(batch_of, rows(some), header, wanted)

    return Table(
        text.name, tuple(header), sample_of(rows(top), len(header)), pieces, is_feed=FEED_TIME in header
    )


def _records(text: Text, types: VehicleTypes) -> Iterator[_Record]:
    blocks = (block.data for block in text.blocks(limits.MAX_DOCUMENT_BYTES))
    first = next(blocks, bytearray())
    if re.match(rb"\s*\{[^\n]*\}[ \t\r]*\n\s*\{", first):
        return _line_records(chain([first], blocks), types)
    content = bytearray(first)
    for block in blocks:
        content += block
        limits.check(text.name, len(content), limits.MAX_DOCUMENT_BYTES, "bytes", "Save it as CSV.")
    try:
        return enumerate(_items(_decode(content.decode()), types), 1)
    except (ValueError, RecursionError) as error:
        where = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise DamagedJson(f"is JSON, but damaged{where}. Download or save it again") from error


def _line_records(blocks: Iterable[bytearray], types: VehicleTypes) -> Iterator[_Record]:
    lines = (line for block in blocks for line in block.decode().split("\n")[:-1])
    for number, line in enumerate(lines, 1):
        try:
            items = _items(_decode(line), types) if line.strip() else []
        except (ValueError, RecursionError, OtherFeed):
            items = [None]
        yield from ((number, item) for item in items)


def _items(document: Any, types: VehicleTypes) -> list[dict[str, str] | None]:
    """The records in a document: itself if it is one, or else its longest list of objects."""
    if isinstance(document, list):
        return [item for part in document for item in _items(part, types)]
    if not isinstance(document, dict):
        return [None]
    if isinstance(document.get("columns"), list) and isinstance(document.get("data"), list):  # from pandas
        rows = [row for row in document["data"] if isinstance(row, list)]
        return [_flat(dict(zip(map(str, document["columns"]), row, strict=False))) for row in rows]
    refuse_other_feed(document)
    document = plain_station(document, types)
    stamp = next((value for key, value in document.items() if re.match("last_?updated", key, re.I)), None)
    items = _longest_list(document)
    own = _flat(document)
    if items is None or (items and len(own) > 3 and len(own) > len(_flat(items[0])) >= len(items)):
        return [own]
    feed = {FEED_TIME: _cell(stamp) or ""} if stamp is not None or "ttl" in document else {}
    return [_flat(plain_station(item, types)) | feed if isinstance(item, dict) else None for item in items]


def _longest_list(document: dict[str, Any]) -> list[Any] | None:
    found = []
    for key, value in document.items():
        inner = _longest_list(value) if isinstance(value, dict) else value
        if isinstance(inner, list) and (isinstance(inner[0], dict) if inner else key == "stations"):
            found.append(inner)
    return max(found, key=len, default=None)


def _flat(item: dict[str, Any], prefix: str = "") -> dict[str, str]:
    """Nested objects become columns such as `start station id`."""
    cells: dict[str, str] = {}
    for key, value in item.items():
        name = prefix + _cell_text(key)
        if not isinstance(value, dict):
            if (cell := _cell(value)) is not None:
                cells[name] = cell
        elif value.get("type") == "Point" and isinstance(place := value.get("coordinates"), list):
            own = prefix if key == "geometry" else f"{name} "
            cells |= {own + axis: _cell(n) or "" for axis, n in zip(("lon", "lat"), place, strict=False)}
        else:
            cells |= _flat(value, prefix if key in _WRAPPERS else f"{name} ")
    return cells


def _cell(value: Any) -> str | None:
    """None for a list, unless it holds a GBFS 3 name in several languages, or a position."""
    if isinstance(value, list):
        if len(value) == 2 and all(isinstance(n, str) for n in value) and point(pair := ", ".join(value)):
            return pair
        texts = [_cell(item["text"]) for item in value if isinstance(item, dict) and "text" in item]
        return next(filter(None, texts), "") if texts else None
    return "" if value is None else _cell_text(str(value))


def _cell_text(text: str) -> str:
    return (text if text.isascii() else text.encode(errors="replace").decode()).strip()  # lone surrogates
