"""Uploaded files, and the files packed inside them. Formats are told by content, never by extension."""

import bz2
import gzip
import io
import lzma
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, Any, Self

from core.errors import InputError
from core.ingest import limits
from core.progress import Progress, part

_DECOMPRESSORS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "META-INF/manifest.xml"}
_DAMAGE = (OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
_TOO_BIG = "Use fewer months at a time."


@dataclass(frozen=True)
class Source:
    """A file to read: an upload's bytes, or a path. One from a GBFS feed brings what the other feeds say."""

    name: str
    content: bytes | Path
    timezone: str | None = None  # from system_information
    vehicle_types: bytes | None = None  # that feed's JSON
    notes: tuple[str, ...] = ()  # warnings from fetching it

    @classmethod
    def from_path(cls, path: str | Path) -> Self:
        path = Path(path)
        with _damage(str(path)):
            if path.is_dir():
                raise InputError(f"{path} is a folder. Name the files in it, as in {path / '*.csv'}.")
            if not path.exists():
                raise InputError(f"{path} does not exist. Check the name and the folder.")
            return cls(path.name, path if path.is_file() else path.read_bytes())  # a pipe can be read once

    @property
    def size(self) -> int:
        """In bytes, before unpacking."""
        with _damage(self.name):
            return len(self.content) if isinstance(self.content, bytes) else self.content.stat().st_size

    def open(self) -> IO[bytes]:
        with _damage(self.name):
            return io.BytesIO(self.content) if isinstance(self.content, bytes) else self.content.open("rb")


class Member:
    """One unpacked file, to be read once from start to end."""

    def __init__(self, name: str, stream: IO[bytes], count: Callable[[int], None]) -> None:
        self.name = name
        self.is_workbook = False
        self._stream = stream
        self._count = count
        self._ahead = b""

    def peek(self, size: int) -> bytes:
        """The next `size` bytes, which stay to be read."""
        self._ahead += self._fetch(max(0, size - len(self._ahead)))
        return self._ahead[:size]

    def read(self, size: int = 2**20) -> bytes:
        data = self.peek(size)
        self._ahead = self._ahead[size:]
        return data

    def read_after(self, start: bytes | bytearray, size: int) -> bytearray:
        """`start`, and then at least `size` bytes unless the file ends. The bytes are not copied again."""
        known, self._ahead = start + self._ahead, b""
        data = bytearray(len(known) + size)
        data[: len(known)] = known
        with _damage(self.name), memoryview(data) as view:
            count = self._stream.readinto(view[len(known) :])  # type: ignore[attr-defined]
        self._count(count)
        del data[len(known) + count :]
        return data

    def whole(self) -> bytes:
        """A piece at a time, since asking a file for the most allowed would reserve that much."""
        data = io.BytesIO()
        for piece in iter(self.read, b""):
            data.write(piece)
            limits.check(self.name, data.tell(), limits.MAX_DOCUMENT_BYTES, "bytes", "Save it as CSV.")
        return data.getvalue()

    @contextmanager
    def seekable(self) -> Iterator[IO[bytes]]:
        """The file with random access. One that is being unpacked goes through a temporary file."""
        if isinstance(self._stream, io.BytesIO | io.BufferedReader):
            self._stream.seek(0)
            yield self._stream
            return
        with tempfile.TemporaryFile() as copy:
            with _damage(self.name):
                shutil.copyfileobj(self, copy, 2**20)
            copy.seek(0)
            yield copy

    def _fetch(self, size: int) -> bytes:
        with _damage(self.name):
            data = self._stream.read(size)
        self._count(len(data))
        return data


class _Unpacker:
    """Walks one source, counting what comes out of it against the limits."""

    def __init__(self, source: Source, raw: IO[bytes], progress: Progress) -> None:
        self._name, self._size, self._raw, self._progress = source.name, source.size, raw, progress
        self._unpacked = self._files = 0
        self._share = 0.0

    def walk(self, name: str, stream: IO[bytes], depth: int) -> Iterator[Member]:
        limits.check(self._name, depth, limits.MAX_NESTING, "levels of archives", "Unpack it first.")
        member = Member(name, stream, self._count)
        start = member.peek(8)
        decompress = next((how for magic, how in _DECOMPRESSORS.items() if start.startswith(magic)), None)
        if decompress:
            with decompress(member) as inner:
                yield from self.walk(name, inner, depth + 1)
        elif start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            with member.seekable() as file:
                yield from self._walk_zip(name, file, depth)
        else:
            member.is_workbook = start.startswith(b"\xd0\xcf\x11\xe0")
            yield member

    def _walk_zip(self, name: str, file: IO[bytes], depth: int) -> Iterator[Member]:
        with _damage(name):
            archive = zipfile.ZipFile(file)
        entries = sorted(filter(_is_data, archive.infolist()), key=lambda entry: entry.filename)
        self._files += len(entries)
        limits.check(self._name, self._files, limits.MAX_ARCHIVE_FILES, "files", _TOO_BIG)
        declared = sum(entry.file_size for entry in entries)
        self._check_size(self._unpacked + declared)
        if _WORKBOOK_PARTS.intersection(archive.namelist()):
            limits.check(name, declared, limits.MAX_DOCUMENT_BYTES, "bytes unpacked", "Save it as CSV.")
            file.seek(0)
            workbook = Member(name, file, self._count)
            workbook.is_workbook = True
            yield workbook
            return
        for entry in entries:
            if entry.flag_bits & 1:
                raise InputError(f"{name} is locked with a password. Unpack it, and use the files inside.")
            with _damage(name):
                inner = archive.open(entry)
            with inner:
                yield from self.walk(
                    f"{name}/{entry.filename}" if len(entries) > 1 else name, inner, depth + 1
                )

    def _count(self, size: int) -> None:
        self._unpacked += size
        self._check_size(self._unpacked)
        if size > 2**16:
            self._share = max(self._share, min(1.0, self._raw.tell() / self._size))
            self._progress(self._share, f"Reading {self._name}")

    def _check_size(self, size: int) -> None:
        limits.check(self._name, size, limits.MAX_UNPACKED_BYTES, "bytes unpacked", _TOO_BIG)
        if size > max(limits.SMALL_BYTES, limits.MAX_PACKING_RATIO * self._size):
            raise limits.TooLarge(
                f"{self._name} unpacks to more than {limits.MAX_PACKING_RATIO} times its size, which is "
                "over the limit and unlike any real data. Unpack it yourself and check what it holds."
            )


def members(source: Source, progress: Progress) -> Iterator[Member]:
    """Every file in `source`. Read each before asking for the next."""
    with source.open() as raw:
        yield from _Unpacker(source, raw, progress).walk(source.name, raw, 0)


def with_progress(sources: Sequence[Source], progress: Progress) -> Iterator[tuple[Source, Progress]]:
    """Each source, and its share of the progress by size."""
    sizes = [source.size + 1 for source in sources]
    total, done = sum(sizes), 0
    for source, size in zip(sources, sizes, strict=True):
        progress(done / total, f"Reading {source.name}")
        yield source, part(progress, done / total, (done + size) / total)
        done += size


def _is_data(entry: zipfile.ZipInfo) -> bool:
    """False for folders and for what macOS, Windows and Office leave behind."""
    path = PurePosixPath(entry.filename.replace("\\", "/"))
    debris = path.name.startswith((".", "~$")) or path.name.lower() in ("thumbs.db", "desktop.ini")
    return not (entry.filename.endswith("/") or debris or "__MACOSX" in path.parts)


@contextmanager
def _damage(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (PermissionError, FileNotFoundError) as error:
        raise InputError(f"{name} cannot be opened ({error.strerror}). Check the file.") from error
    except NotImplementedError as error:
        raise InputError(
            f"{name} is packed in an unusual way. Unpack it, and use the files inside."
        ) from error
    except _DAMAGE as error:
        raise InputError(f"{name} is damaged or incomplete. Download or save it again.") from error
