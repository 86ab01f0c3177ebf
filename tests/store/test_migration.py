"""From the released store of version 1 to the present one."""

import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing

import pytest

from mms.sharing.questions import ask
from mms.store import database, schema
from mms.store.database import Store
from mms.store.teams import TeamStore
from mms.store.work import unpack
from tests.output.scenarios import RELEASED

# The tiny cache makes SQLite write to the file before it commits, as it would for a large store.
KILLED_AT = """
import os, runpy, sqlite3, sys
statements = iter(range(int(sys.argv[3]), -1, -1))
database = sqlite3.connect(sys.argv[2], isolation_level=None)
database.executescript("PRAGMA cache_size = 1; PRAGMA cache_spill = 1")
database.set_trace_callback(lambda _: next(statements) or os.kill(os.getpid(), 9))
runpy.run_path(sys.argv[1])["migrate"](database)
"""


def contents(path):
    with closing(sqlite3.connect(path)) as tables:
        assert tables.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        work = [tables.execute(f"SELECT * FROM {table} ORDER BY 1, 2").fetchall() for table in ("works", "files")]
        return schema.version_of(tables), work


@pytest.fixture
def released(tmp_path):
    store = Store(tmp_path)
    shutil.copy(RELEASED / "store_1.sqlite3", store.path)
    with closing(sqlite3.connect(store.path)) as tables, tables:
        tables.execute("UPDATE works SET used = ?", (time.time(),))
    return store


def test_released_work_stays_byte_for_byte_and_gets_links(released):
    version, work = contents(released.path)
    keys = [key for key, *_ in work[0]]
    for key in keys:
        instance = unpack(released.load(key)[1]).current.instance
        ask(TeamStore(released, key), instance)
        assert len(TeamStore(released, key).read().tokens) == 2 + 2 * len(instance.agents)
    assert (version, len(keys), contents(released.path)) == (1, 4, (2, work))


def test_a_kill_before_any_statement_leaves_the_old_store_whole(released):
    (_, work), original, half_written = contents(released.path), released.path.read_bytes(), 0
    for statement in range(100):
        command = [sys.executable, "-S", "-c", KILLED_AT, schema.__file__, released.path, str(statement)]
        if subprocess.run(command).returncode == 0:
            break
        half_written += released.path.read_bytes() != original
        assert contents(released.path) == (1, work)
    assert statement > len(schema.STEPS[1]) and half_written
    assert contents(released.path) == (2, work)


def test_work_opens_where_the_store_cannot_be_migrated(released, monkeypatch):
    _, work = contents(released.path)
    connect = sqlite3.connect
    monkeypatch.setattr(
        database.sqlite3, "connect", lambda path, **given: connect(f"file:{path}?mode=ro", uri=True, **given)
    )
    assert released.load(work[0][0][0]) is not None
    assert contents(released.path) == (1, work)
