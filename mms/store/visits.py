"""All that a link's holder can read or write. Nothing here returns the work's key, its files or another token."""

import gzip
import json
import sqlite3
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from mms.store.database import Store, StoreError, is_use_worth_noting, oldest_kept
from mms.store.members import COLUMNS, Member, member_in
from mms.store.teams import PAGE, TEAM_POST, VALUES_POST, VIEWER_POST, Slot


class Visit(NamedTuple):
    question: dict[str, Any]
    is_open: bool
    member: Member | None
    post: bytes | None  # the link's own. None for a moment after the links are made
    team_post: bytes | None  # on a person's page


class _Link(NamedTuple):
    key: str
    used: float
    member: int | None
    question: str
    is_open: int
    shows_values: int


def visit(store: Store, kind: str, token: str) -> Visit | None:
    """None for a link that is unknown, revoked or of another kind. A visit keeps the work from expiring."""
    with store.transaction() as database:
        if (link := _link(database, kind, token)) is None:
            return None
        own, team = Slot(kind, link.member).post, None
        if kind == PAGE and link.member is None:
            own = VALUES_POST if link.shows_values else VIEWER_POST
        elif kind == PAGE:
            team = _post(database, link, TEAM_POST)
        found = _visit(database, link)._replace(post=_post(database, link, own), team_post=team)
    if is_use_worth_noting(link.used):
        with suppress(StoreError):  # a full disk need not stop anyone from reading
            store.tidy(used=link.key)
    return found


def keep_answer(store: Store, token: str, seen: Visit, subject: str, entries: Mapping[str, str]) -> bool:
    """Once this returns True, the answer is on the disk. False if the link or its question changed since `seen`."""
    with store.transaction(write=True) as database:
        now = (link := _link(database, PAGE, token)) and _visit(database, link)
        if not (now and now.member and now.is_open and now.question == seen.question):
            return False
        number, said = now.member.answers + 1, now.member.said
        said[subject] = said.get(subject, {}) | {cell: (entry, number) for cell, entry in entries.items()}
        answered = "UPDATE members SET said = ?, answers = ?, has_answered = 1 WHERE id = ?"
        database.execute(answered, (json.dumps(said), number, now.member.id))
    return True


def _link(database: sqlite3.Connection, kind: str, token: str) -> _Link | None:
    row = database.execute(
        f"SELECT {', '.join(_Link._fields)} FROM links JOIN teams USING (key) JOIN works USING (key) "
        "WHERE token = ? AND kind = ? AND used >= ?",
        (token, kind, oldest_kept()),
    ).fetchone()
    return row and _Link(*row)


def _visit(database: sqlite3.Connection, link: _Link) -> Visit:
    row = database.execute(f"SELECT {COLUMNS} FROM members WHERE id = ?", (link.member,)).fetchone()
    return Visit(json.loads(link.question), bool(link.is_open), row and member_in(row), None, None)


def _post(database: sqlite3.Connection, link: _Link, name: str) -> bytes | None:
    row = database.execute("SELECT content FROM posts WHERE key = ? AND name = ?", (link.key, name)).fetchone()
    return row and gzip.decompress(row[0])
