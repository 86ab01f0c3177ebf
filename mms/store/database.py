"""Named files under a secret key, in SQLite. Each save is one transaction, so it happens wholly or not at all."""

import errno
import os
import secrets
import sqlite3
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, nullcontext
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_data_path

from mms.store.schema import VERSION, migrate, version_of

FOLDER_VARIABLE = "MMS_DATA_DIR"
OFF_VARIABLE = "MMS_NO_STORE"
MOST_DAYS = 180  # since the work, or one of its links, was last opened
MOST_WORK_MB = 50
MOST_STORE_MB = 1000
KEY_BYTES = 16
LOCK_PATIENCE = 3.0
QUEUE_PATIENCE = 10.0
_BUSY = "The store is busy."
_MB, _DAY = 2**20, 24 * 60 * 60
# SQLite's waiting writers poll, and in a crowd some would never get a turn. So those of one process queue here.
_WRITERS = threading.Lock()

Files = Mapping[str, bytes]


class StoreError(Exception):
    """The store cannot be used at present. The message is a sentence for the user."""


class StoreOutOfReachError(StoreError):
    """The store is locked or cannot be read, which says nothing against the work in it."""


class Ticket(NamedTuple):
    """One revision of one piece of work. Only the latest revision may be saved over."""

    key: str
    revision: int


class Store:
    """Holds no connection, so any thread may use it. Nothing is written to disk before the first save."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / "work.sqlite3"

    def add(self, files: Files) -> Ticket:
        """Keys are made only here, so that nobody can choose one that is easy to guess."""
        ticket = Ticket(secrets.token_hex(KEY_BYTES), 1)
        with self.transaction(write=True, create=True) as database:
            database.execute("INSERT INTO works VALUES (?, ?, ?)", (*ticket, time.time()))
            _write(database, ticket.key, files)
        return ticket

    def update(self, ticket: Ticket, files: Files) -> Ticket | None:
        """None, with nothing written, if the work was changed or deleted since the ticket was given."""
        with self.transaction(write=True, create=True) as database:
            claim = "UPDATE works SET revision = revision + 1, used = ? WHERE key = ? AND revision = ?"
            if not database.execute(claim, (time.time(), *ticket)).rowcount:
                return None
            _write(database, ticket.key, files)
        return ticket._replace(revision=ticket.revision + 1)

    def load(self, key: str) -> tuple[Ticket, Files] | None:
        with self.transaction() as database:
            found = database.execute("SELECT revision FROM works WHERE key = ? AND used >= ?", (key, oldest_kept()))
            if (row := found.fetchone()) is None:
                return None
            files = dict(database.execute("SELECT name, content FROM files WHERE key = ?", (key,)))
        return Ticket(key, row[0]), files

    def revision(self, key: str) -> int | None:
        with self.transaction() as database:
            row = database.execute("SELECT revision FROM works WHERE key = ?", (key,)).fetchone()
        return row and row[0]

    def delete(self, key: str) -> None:
        with self.transaction(write=True) as database:
            database.execute("DELETE FROM works WHERE key = ?", (key,))

    def tidy(self, used: str | None = None) -> None:
        """Delete what is too old, then count the work under `used` as used now. Apart from `load`, which only reads
        and so works on a full disk."""
        with self.transaction(write=True) as database:
            database.execute("DELETE FROM works WHERE used < ?", (oldest_kept(),))
            database.execute("UPDATE works SET used = ? WHERE key = ?", (time.time(), used))

    @contextmanager
    def transaction(self, write: bool = False, create: bool = False) -> Iterator[sqlite3.Connection]:
        try:
            with _turn_to_write() if write else nullcontext(), closing(self._connect(create)) as database:
                _prepare(database, must_migrate=create)
                with database:
                    database.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                    yield database
        except (sqlite3.Error, OSError) as error:
            raise _in_words(error) from error

    def _connect(self, create: bool) -> sqlite3.Connection:
        """A store that does not exist yet reads as an empty one."""
        try:
            self.path.stat()  # `exists` would take a store that may not be read for one that is not there
        except (FileNotFoundError, NotADirectoryError):
            if not create:
                return sqlite3.connect(":memory:", isolation_level=None)
            self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            self.path.touch(mode=0o600)
        return sqlite3.connect(self.path, timeout=LOCK_PATIENCE, isolation_level=None)


def data_folder() -> Path:
    return Path(os.environ.get(FOLDER_VARIABLE) or user_data_path("fair-share", appauthor=False)).expanduser()


def configured_store() -> Store | None:
    """None if this server is to store nothing."""
    return None if os.environ.get(OFF_VARIABLE, "") not in ("", "0") else Store(data_folder())


def oldest_kept() -> float:
    return time.time() - MOST_DAYS * _DAY


def is_use_worth_noting(used: float) -> bool:
    """Once a day is enough, and spares calendars' polls a write."""
    return used < time.time() - _DAY


@contextmanager
def _turn_to_write() -> Iterator[None]:
    if not _WRITERS.acquire(timeout=QUEUE_PATIENCE):
        raise StoreOutOfReachError(_BUSY)
    try:
        yield
    finally:
        _WRITERS.release()


def _prepare(database: sqlite3.Connection, must_migrate: bool) -> None:
    database.executescript("PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON; PRAGMA synchronous = FULL;")
    version = version_of(database)
    if version > VERSION:
        raise StoreError("The store was written by a newer version of Fair Share.")
    try:
        if version < VERSION:
            migrate(database)
    except sqlite3.OperationalError:
        # On a full or read-only disk, older work can still be opened and deleted.
        if must_migrate or not version:
            raise


def _write(database: sqlite3.Connection, key: str, files: Files) -> None:
    size = sum(map(len, files.values()))
    if size > MOST_WORK_MB * _MB:
        raise StoreError(f"With its scenarios, it is larger than the limit of {MOST_WORK_MB} MB.")
    database.execute("DELETE FROM files WHERE key = ?", (key,))
    check_room(database, size)
    database.executemany("INSERT INTO files VALUES (?, ?, ?)", [(key, *file) for file in files.items()])


def check_room(database: sqlite3.Connection, size: int) -> None:
    """A full store refuses, for making room would delete somebody else's work."""
    sizes = (database.execute(f"SELECT total(length(content)) FROM {table}") for table in ("files", "posts"))
    if sum(found.fetchone()[0] for found in sizes) + size > MOST_STORE_MB * _MB:
        raise StoreError(f"The store has reached its limit of {MOST_STORE_MB:,} MB.")


def _in_words(error: Exception) -> StoreError:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code == sqlite3.SQLITE_FULL or getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT):
        return StoreError("The disk is full.")
    if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
        return StoreError("The store is damaged.")
    if code == sqlite3.SQLITE_BUSY:
        return StoreOutOfReachError(_BUSY)
    return StoreOutOfReachError(f"The store cannot be used ({getattr(error, 'strerror', None) or error}).")
