"""One shift's SQLite file. Events are only ever added, and a commit waits for the disk."""

import sqlite3
import zlib
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from core import disk
from core.errors import InputError
from core.shift.events import Ended, Event
from core.shift.opening import FeedAccess
from core.shift.shift import NotKept, Over
from core.shift.start import Start
from core.storage.shifts import codec

APPLICATION, VERSION = 0x444B5348, 1  # SQLite's application_id, “DKSH”, and its user_version
_TABLES = f"""
    PRAGMA application_id = {APPLICATION};
    PRAGMA user_version = {VERSION};
    CREATE TABLE parts (name TEXT PRIMARY KEY, content BLOB NOT NULL);
    CREATE TABLE events (number INTEGER PRIMARY KEY, kind TEXT NOT NULL, content BLOB NOT NULL);
"""
_WAIT_SECONDS = 10  # for another process's write
_DAMAGE = (sqlite3.Error, zlib.error, ValueError, LookupError, TypeError, EOFError)


class SqliteLog:
    """Its `Shift` lets one thread at a time use it."""

    def __init__(self, database: sqlite3.Connection, name: str) -> None:
        self._database, self._name, self._read, self._is_closed = database, name, 0, False
        with _reading(name):
            _check_format(database, name)
            parts = dict(database.execute("SELECT name, content FROM parts"))
            self.opening = codec.opening_from(parts)
            self.feed = FeedAccess(*codec.unpacked(parts["feed"])) if "feed" in parts else None

    @classmethod
    def open(cls, path: Path) -> "SqliteLog":
        with _reading(path.stem):
            database = _connect(path)
            try:
                _check_format(database, path.stem)
                database.executescript(
                    "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;"
                    "PRAGMA secure_delete = ON;"
                )
                return cls(database, path.stem)
            except BaseException:
                database.close()
                raise

    @classmethod
    def create(cls, start: Start, path: Path | None) -> "SqliteLog":
        """The file appears whole or not at all. Without a path, the log is in memory alone."""
        database = sqlite3.connect(":memory:", isolation_level=None, check_same_thread=False)
        database.executescript(_TABLES)
        parts = codec.opening_parts(start.opening) | (
            {"feed": codec.packed(start.feed)} if start.feed else {}
        )
        database.executemany("INSERT INTO parts VALUES (?, ?)", parts.items())
        for event in start.events:
            _add(database, event)
        if path is None:
            return cls(database, start.id)
        try:
            for folder in reversed(path.parents[:2]):
                folder.mkdir(0o700, parents=True, exist_ok=True)
            with closing(database), disk.replacing(path, 0o600) as file:
                file.write(database.serialize())
        except OSError as error:
            raise NotKept(f"The shift cannot start: the disk refuses it ({disk.cause(error)}).") from None
        return cls.open(path)

    def unread(self) -> Iterator[Event]:
        self._check_open()
        with _reading(self._name):
            query = "SELECT number, kind, content FROM events WHERE number > ? ORDER BY number"
            for number, kind, content in self._database.execute(query, (self._read,)):
                yield codec.event_from(kind, content)
                self._read = number

    @contextmanager
    def writing(self) -> Iterator[Callable[[Event], None]]:
        self._check_open()
        database, added = self._database, list[Event]()
        try:
            database.execute("BEGIN IMMEDIATE")
            yield added.append
            for event in added:
                _add(database, event)
            database.execute("COMMIT")
        except sqlite3.Error as error:
            raise NotKept(f"This was not saved: the server's disk refuses it ({error}).") from None
        finally:
            if database.in_transaction:
                database.rollback()
        if any(isinstance(event, Ended) for event in added):
            with suppress(sqlite3.Error):  # so that the feed's address is gone from the file itself
                database.execute("PRAGMA wal_checkpoint(TRUNCATE)")

    def close(self) -> None:
        self._is_closed = True
        self._database.close()

    def _check_open(self) -> None:
        if self._is_closed:
            raise Over("This shift has been deleted.")


def has_ended(path: Path) -> bool:
    """Without reading the whole log. Raises `InputError` for a file that cannot be read."""
    with _reading(path.stem), closing(_connect(path)) as database:
        _check_format(database, path.stem)
        (kind,) = database.execute("SELECT kind FROM events ORDER BY number DESC LIMIT 1").fetchone()
        return bool(kind == Ended.__name__)


def _connect(path: Path) -> sqlite3.Connection:
    """Never makes a file."""
    address = f"{path.absolute().as_uri()}?mode=rw"
    return sqlite3.connect(address, _WAIT_SECONDS, isolation_level=None, check_same_thread=False, uri=True)


def _add(database: sqlite3.Connection, event: Event) -> None:
    row = type(event).__name__, codec.packed(vars(event))
    database.execute("INSERT INTO events (kind, content) VALUES (?, ?)", row)
    if isinstance(event, Ended):
        database.execute("DELETE FROM parts WHERE name = 'feed'")  # its address may hold a key


def _check_format(database: sqlite3.Connection, name: str) -> None:
    kind, version = (
        database.execute(f"PRAGMA {key}").fetchone()[0] for key in ("application_id", "user_version")
    )
    if kind != APPLICATION:
        raise ValueError("not a shift")
    if version > VERSION:
        raise InputError(
            f"Shift {name} was written by a newer Dockplan (format {version}; this one reads up to {VERSION}). "
            "Upgrade Dockplan to open it."
        )


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        cause = error if isinstance(error, sqlite3.OperationalError) else "it is damaged"
        raise InputError(f"Shift {name} cannot be opened ({cause}). Its file is left as it is.") from None
