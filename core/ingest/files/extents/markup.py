"""The sizes of sheets that are stored as XML: Excel's .xlsx, and OpenDocument's .ods."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from xml.parsers import expat
from zipfile import ZipFile

from core.ingest.files.extents.extent import Extent

_DIGITS = "0123456789"


def xlsx_extents(archive: ZipFile) -> Iterator[Extent]:
    shared: list[int] = []
    for part in _parts_with_root(archive, "sst"):
        shared += _shared_lengths(archive, part)
    for part in _parts_with_root(archive, "worksheet"):
        sheet = _ExcelSheet(shared)
        _parse(archive, part, sheet.start, sheet.text)
        yield sheet.extent


def ods_extents(archive: ZipFile) -> Iterator[Extent]:
    if "content.xml" in archive.namelist():
        book = _OpenBook()
        _parse(archive, "content.xml", book.start, book.text)
        yield from book.extents


class _ExcelSheet:
    """A row or a cell that does not give its place follows the one before."""

    def __init__(self, shared: list[int]) -> None:
        self.extent = Extent()
        self._shared = shared
        self._row = self._column = 0
        self._is_shared = False

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        tag = _local(tag)
        if tag == "c":
            self._is_shared = attributes.get("t") == "s"
            if place := attributes.get("r"):
                letters = place.rstrip(_DIGITS)
                self._row, self._column = int(place[len(letters) :]), _column_number(letters)
            else:
                self._column += 1
        elif tag in ("v", "is"):
            self.extent.add(self._row, self._column)
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0

    def text(self, text: str) -> None:
        if self._is_shared and text.isdecimal() and int(text) < len(self._shared):
            self.extent.letters += self._shared[int(text)]


class _OpenBook:
    """Rows and cells may be repeated. Empty ones cost nothing unless a filled one follows."""

    def __init__(self) -> None:
        self.extents = [Extent()]
        self._row = self._column = 0
        self._rows = self._copies = 1

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        tag, said = _local(tag), {_local(name): value for name, value in attributes.items()}
        if tag == "table":
            self.extents.append(Extent())
            self._row = 0
        elif tag == "table-row":
            self._rows = int(said.get("number-rows-repeated", 1))
            self._row, self._column = self._row + self._rows, 0
        elif tag in ("table-cell", "covered-table-cell"):
            columns = int(said.get("number-columns-repeated", 1))
            self._column, self._copies = self._column + columns, self._rows * columns
            if any("value" in name or name == "formula" for name in said):
                self.extents[-1].add(
                    self._row, self._column, self._copies * len(said.get("string-value", ""))
                )
        elif tag == "s":  # a run of spaces
            self.extents[-1].letters += self._copies * int(said.get("c", 1))

    def text(self, text: str) -> None:
        self.extents[-1].letters += self._copies * len(text.strip())


def _shared_lengths(archive: ZipFile, part: str) -> list[int]:
    lengths = [0]

    def start(tag: str, attributes: Mapping[str, str]) -> None:
        if _local(tag) == "si":
            lengths.append(0)

    def text(text: str) -> None:
        lengths[-1] += len(text)

    _parse(archive, part, start, text)
    return lengths[1:]


def _parts_with_root(archive: ZipFile, root: str) -> Iterator[str]:
    """A workbook may give its parts any names."""
    for part in archive.namelist():
        with archive.open(part) as stream:
            first = re.search(rb"<(?:[\w.-]+:)?([\w.-]+)", stream.read(4096))
        if first and first[1] == root.encode():
            yield part


def _parse(
    archive: ZipFile, part: str, start: Callable[[str, dict[str, str]], None], text: Callable[[str], None]
) -> None:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.CharacterDataHandler = start, text
    with archive.open(part) as stream:
        parser.ParseFile(stream)


def _local(name: str) -> str:
    return name.rpartition(":")[2] if ":" in name else name


@lru_cache(maxsize=2**14)
def _column_number(letters: str) -> int:
    """A is 1, Z is 26, and AA is 27."""
    return sum((ord(letter) - ord("A") + 1) * 26**n for n, letter in enumerate(reversed(letters[:8].upper())))
