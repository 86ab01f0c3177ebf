"""The store: keys, revisions, bounds, and what can go wrong with a disk."""

import errno
import os
import random
import sqlite3
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from mms.store import database
from mms.store.database import Store, StoreError, configured_store

FILES = {"table": b"a secret roster", "notes": b"{}"}


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "data")


def test_work_is_found_by_its_key_alone(store):
    first, second = store.add(FILES), store.add({"table": b"other"})
    assert len(bytes.fromhex(first.key)) == 16 and first.key != second.key
    assert Store(store.path.parent).load(first.key) == (first, FILES)
    assert [store.load(key) for key in ("", first.key[:-1], "%", "' OR 1=1 --")] == [None] * 4


def test_nothing_is_written_before_the_first_save(store):
    store.tidy()
    store.delete("key")
    assert store.load("key") is store.revision("key") is None
    assert not store.path.parent.exists()


@pytest.mark.skipif(os.name != "posix", reason="file modes")
def test_only_the_owner_can_read_the_store(store):
    store.add(FILES)
    assert (store.path.stat().st_mode & 0o777, store.path.parent.stat().st_mode & 0o777) == (0o600, 0o700)


def test_of_many_saves_from_one_revision_exactly_one_wins(store):
    ticket = store.add(FILES)
    with ThreadPoolExecutor(6) as pool:
        tickets = list(pool.map(lambda tab: store.update(ticket, {"table": bytes([tab])}), range(6)))
    (winner,) = (tab for tab, ticket in enumerate(tickets) if ticket)
    assert store.load(ticket.key) == (tickets[winner], {"table": bytes([winner])})


def test_deleted_work_leaves_no_trace_and_does_not_come_back(store):
    ticket, other = store.add(FILES), store.add({"table": b"other"})
    store.delete(ticket.key)
    assert store.update(ticket, FILES) is store.load(ticket.key) is None
    assert store.load(other.key)
    assert not any(FILES["table"] in path.read_bytes() for path in store.path.parent.iterdir())


def test_work_goes_when_it_has_not_been_opened_for_long(store, monkeypatch):
    began = time.time()

    def after(days):
        monkeypatch.setattr(database.time, "time", lambda: began + days * 86400)

    forgotten, used = store.add(FILES), store.add({"table": b"other"})
    after(database.MOST_DAYS - 1)
    store.tidy(used=used.key)
    assert store.load(forgotten.key)
    after(database.MOST_DAYS + 1)
    assert store.load(forgotten.key) is None
    store.tidy()
    assert store.load(used.key) and FILES["table"] not in store.path.read_bytes()


def test_the_bounds_on_size_refuse_and_lose_nothing(store, monkeypatch):
    monkeypatch.setattr(database, "MOST_WORK_MB", 2)
    monkeypatch.setattr(database, "MOST_STORE_MB", 3)
    large = {"table": bytes(2 * 2**20)}
    first, second = store.update(store.add(large), large), store.add(FILES)
    with pytest.raises(StoreError, match="larger than the limit of 2 MB"):
        store.update(first, FILES | large)
    with pytest.raises(StoreError, match="reached its limit of 3 MB"):
        store.update(second, large)
    assert (store.load(first.key), store.load(second.key)) == ((first, large), (second, FILES))


def test_a_full_disk_keeps_the_last_save(store, monkeypatch):
    ticket, connect = store.add(FILES), sqlite3.connect

    def with_little_room(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.execute("PRAGMA max_page_count = 20")
        return connection

    monkeypatch.setattr(sqlite3, "connect", with_little_room)
    with pytest.raises(StoreError, match="disk is full"):
        store.update(ticket, {"table": bytes(2**20)})
    assert store.load(ticket.key) == (ticket, FILES)


@pytest.mark.parametrize("spoil", [lambda content: b"not a database" * 100, lambda content: content[:5000]])
def test_a_damaged_store_is_named_and_left_as_it_is(store, spoil):
    ticket = store.add({"table": bytes(50_000)})
    store.path.write_bytes(damaged := spoil(store.path.read_bytes()))
    for attempt in (lambda: store.load(ticket.key), lambda: store.add(FILES), store.tidy):
        with pytest.raises(StoreError, match="damaged"):
            attempt()
    assert store.path.read_bytes() == damaged


def test_a_folder_that_cannot_be_made(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(StoreError, match="cannot be used"):
        Store(tmp_path / "file" / "data").add(FILES)


def test_a_newer_store_is_left_alone(store):
    ticket = store.add(FILES)
    sqlite3.connect(store.path).execute("PRAGMA user_version = 99").connection.close()
    with pytest.raises(StoreError, match="newer version"):
        store.update(ticket, FILES)


SAVING_FOR_EVER = """
import sys, pathlib
from mms.store.database import Store
store = Store(pathlib.Path(sys.argv[1]))
ticket, _ = store.load(sys.argv[2])
for _ in range(1000):
    ticket = store.update(ticket, dict.fromkeys("abc", b"%8d" % (ticket.revision + 1) * 200_000))
    print(ticket.revision, flush=True)
"""


def test_a_process_killed_while_saving_loses_at_most_that_save(store):
    key, draw = store.add(FILES).key, random.Random(0)
    journal, cut_short = store.path.with_name(f"{store.path.name}-journal"), 0
    for _ in range(20):
        command = [sys.executable, "-c", SAVING_FOR_EVER, store.path.parent, key]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as saver:
            said = saver.stdout.readline()
            time.sleep(draw.uniform(0, 0.05))
            saver.kill()
            last_saved = int((said + saver.stdout.read()).split()[-1])
        cut_short += journal.exists()
        ticket, files = store.load(key)
        assert ticket.revision in (last_saved, last_saved + 1)
        assert files == dict.fromkeys("abc", b"%8d" % ticket.revision * 200_000)
        if cut_short == 3:
            break
    assert cut_short


def test_the_environment_names_the_folder_or_turns_the_store_off(tmp_path, monkeypatch):
    monkeypatch.setenv("MMS_DATA_DIR", str(tmp_path))
    monkeypatch.setenv("MMS_NO_STORE", "0")
    assert configured_store().path.parent == tmp_path
    monkeypatch.setenv("MMS_NO_STORE", "1")
    assert configured_store() is None


def test_a_store_that_may_not_be_read_is_not_an_empty_one(store, monkeypatch):
    ticket = store.add(FILES)

    def denied(*_, **__):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(type(store.path), "stat", denied)
    monkeypatch.setattr(type(store.path), "exists", lambda _: False)  # as it answers from Python 3.14
    with pytest.raises(database.StoreOutOfReachError, match="Permission denied"):
        store.load(ticket.key)


def test_sqlite_gets_its_options_by_name(store, monkeypatch):
    """Python 3.15 takes none of them by position."""
    connect = sqlite3.connect
    monkeypatch.setattr(sqlite3, "connect", lambda path, /, **options: connect(path, **options))
    assert store.load("none") is None
    assert store.load(store.add(FILES).key)[1] == FILES
