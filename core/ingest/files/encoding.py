"""Any text file as UTF-8, in blocks of whole records."""

import codecs
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from charset_normalizer import from_bytes

from core.ingest import limits
from core.ingest.files.sources import Member

BLOCK_BYTES = 2**22

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_STRAY = re.compile("[\udc80-\udcff]")
_ACCENTED = re.compile("[\x80-\u07ff\u2000-\u20ff]")
# Commonest first, which settles ties.
_LATIN_PAGES = ("cp1252", "cp1250", "mac_roman", "cp850", "cp1254", "cp1257")
_OTHER_PAGES = ("cp949", "cp932", "gb18030", "big5", "euc_jp", "cp1251", "cp1253", "cp1255", "cp1256")
_LATIN_LETTERS = frozenset("áàâäãåæçéèêëíìîïñóòôöõøœßúùûüąćčďęěłńňőřśšşťůűýźżžğı’‘“”–—°ºª·€\xa0")


def wide_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32, by the byte-order mark or by where the zero bytes fall."""
    for mark, name in _MARKS.items():
        if start.startswith(mark):
            return name
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def is_text(start: bytes) -> bool:
    controls = len(re.findall(rb"[\x00-\x08\x0e-\x19]", start))
    return bool(wide_encoding(start)) or (controls <= len(start) / 50 and not start.startswith(b"%PDF"))


class Block(NamedTuple):
    """Whole lines of UTF-8, each ending in a line feed, with or without a carriage return before it."""

    data: bytearray
    lines: int


class Text:
    """A member's text. `guessed` names the legacy code page, once one had to be guessed."""

    def __init__(self, member: Member, encoding: str | None) -> None:
        self.name = member.name
        self.guessed: str | None = None
        self._member = member
        start = member.peek(4096)
        known = wide_encoding(start) or (None if start.startswith(codecs.BOM_UTF8) else encoding)
        self._decoder = codecs.getincrementaldecoder(known)("replace") if known else None

    def blocks(self, longest_line: int = limits.MAX_LINE_BYTES) -> Iterator[Block]:
        rest, more = bytearray(), True
        while more:
            data = self._member.read_after(b"" if self._decoder else rest, max(BLOCK_BYTES, len(rest)))
            more = bool(self._member.peek(1))
            if self._decoder:
                data = rest + self._decoder.decode(data, not more).encode(errors="replace")
            end = _last_record_end(data) if more else len(data)
            rest = data[end:]
            del data[end:]
            limits.check(self.name, len(rest), longest_line, "bytes on one line", "Check that it is a table.")
            if data:
                yield self._tidy(data)

    def _tidy(self, data: bytearray) -> Block:
        if not data.isascii():
            data = self._as_utf8(data)
            data = data.replace(codecs.BOM_UTF8, b"") if b"\xef" in data else data
        if not data.endswith(b"\n"):
            data = data.rstrip(b"\x1a") + b"\n"  # the end-of-file mark of DOS
        if b"\0" in data or _has_lone_return(data):
            data = (
                data.replace(b"\0", b"")
                .replace(b"\r\r\n", b"\n")
                .replace(b"\r\n", b"\n")
                .replace(b"\r", b"\n")
            )
        return Block(data, _count(data, "\n"))

    def _as_utf8(self, data: bytearray) -> bytearray:
        try:
            data.decode()
        except UnicodeDecodeError:
            if self.guessed and data.decode(errors="ignore").isascii():
                return bytearray(data.decode(self.guessed, "replace").encode())
            text = data.decode(errors="surrogateescape")
            if len(_STRAY.findall(text)) < len(_ACCENTED.findall(text)) / 2:
                return bytearray(_STRAY.sub(_stray_letter, text).encode())
            mark = b"\n" if b"\n" in data else b"\r"
            return bytearray(mark.join(self._decode_lines(bytes(data).split(mark))))
        return data

    def _decode_lines(self, lines: list[bytes]) -> list[bytes]:
        """Lines that are valid UTF-8 stay so if they are many, as in two files joined end to end."""
        accented = [line for line in lines if not line.isascii()]
        legacy = [line for line in accented if line.decode(errors="ignore").encode() != line]
        self.guessed = self.guessed or _code_page(b"\n".join(legacy)[:200_000].rsplit(b"\n", 1)[0])
        recode = set(accented if len(legacy) > 0.9 * len(accented) else legacy)
        return [line.decode(self.guessed, "replace").encode() if line in recode else line for line in lines]


def _count(data: bytearray, letter: str) -> int:
    """Unlike `data.count`, this lets other threads run."""
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord(letter)))


def _has_lone_return(data: bytearray) -> bool:
    codes = np.frombuffer(data, np.uint8)
    return b"\r" in data and bool(np.any((codes[:-1] == ord("\r")) & (codes[1:] != ord("\n"))))


def _stray_letter(found: re.Match[str]) -> str:
    """A lone byte of a legacy code page in what is otherwise UTF-8."""
    return found[0].encode(errors="surrogateescape").decode("cp1252", "replace")


def _last_record_end(data: bytearray) -> int:
    """Just past the last line end, or a slightly earlier one if that lies inside quotes."""
    mark = b"\n" if b"\n" in data else b"\r"
    last = end = data.rfind(mark, 0, len(data) - (mark == b"\r")) + 1
    quotes = _count(data, '"') - data.count(b'"', end) if b'"' in data else 0
    for _ in range(50):
        if quotes % 2 == 0:
            return end or last
        earlier = data.rfind(mark, 0, max(end - 1, 0)) + 1
        quotes -= data.count(b'"', earlier, end)
        end = earlier
    return last


def _code_page(sample: bytes) -> str:
    """Accents stand alone among plain letters, while other scripts fill whole words."""
    runs = re.findall(rb"[\x80-\xff]+", sample)
    if sum(len(run) for run in runs) > 1.6 * len(runs):
        words = b" ".join(re.findall(rb"[\x80-\xff][\x40-\x7e\x80-\xff]*", sample))
        best = from_bytes(words, cp_isolation=list(_OTHER_PAGES)).best()
        if best:
            return best.encoding
    return min(_LATIN_PAGES, key=lambda page: _oddities(sample.decode(page, "replace")))


def _oddities(text: str) -> int:
    """Symbols, and capitals or punctuation inside a word. Detection libraries need longer text than names."""
    count = 0
    for before, letter, after in re.findall(r"(?=(.)([^\x00-\x7f])(.))", f" {text} ", re.DOTALL):
        inside = before.isalpha() and after.isalpha()
        count += 2 * (letter.lower() not in _LATIN_LETTERS)
        count += letter.isupper() and before.islower()
        count += not letter.isalpha() and after.islower() and letter not in "’·\xa0“‘"
        count += inside and letter in "‘“ºª"
    return count
