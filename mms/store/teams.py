"""The organiser's side of a work's links. They lie apart from its files, so an answer never counts as an edit."""

import gzip
import json
import secrets
import sqlite3
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from mms.model.errors import InputError
from mms.store.database import KEY_BYTES, Store, StoreError, check_room
from mms.store.members import COLUMNS, Member, member_in

PAGE, FEED = "page", "feed"
# The posts that are no one person's.
TEAM_POST, VIEWER_POST, VALUES_POST = "team", "viewer", "viewer with values"


class Slot(NamedTuple):
    """What a link is for. Without a member, it is the viewer's page or the team's feed."""

    kind: str
    member: int | None = None

    @property
    def post(self) -> str:
        return self.kind if self.member is None else f"{self.kind} {self.member}"


class Team(NamedTuple):
    question: dict[str, Any]
    is_open: bool
    shows_values: bool
    members: list[Member]
    tokens: dict[Slot, str]  # a revoked link has none


class TeamStore:
    def __init__(self, store: Store, key: str) -> None:
        self._store, self._key = store, key

    def read(self) -> Team | None:
        """None until the links are made."""
        with self._store.transaction() as database:
            found = database.execute("SELECT question, is_open, shows_values FROM teams WHERE key = ?", (self._key,))
            if (row := found.fetchone()) is None:
                return None
            links = database.execute("SELECT kind, member, token FROM links WHERE key = ?", (self._key,))
            tokens = {Slot(kind, member): token for kind, member, token in links}
            return Team(json.loads(row[0]), bool(row[1]), bool(row[2]), self._members(database), tokens)

    def ask(self, question: Mapping[str, Any], marks: Mapping[str, Mapping[str, str]], afresh: bool) -> None:
        """Whoever among the names in `marks` has no links gets them. Asking `afresh` awaits everyone's answer again."""
        with self._store.transaction(write=True) as database:
            if not database.execute("SELECT 1 FROM works WHERE key = ?", (self._key,)).fetchone():
                raise StoreError("This work has been deleted.")
            if database.execute("INSERT OR IGNORE INTO teams (key, question) VALUES (?, '')", (self._key,)).rowcount:
                self._make(database, [Slot(PAGE), Slot(FEED)])
            self._set(database, question=json.dumps(question), versions_posted=None)
            database.execute("UPDATE members SET marks = NULL WHERE key = ?", (self._key,))
            if afresh:
                self._set(database, is_open=True)
                database.execute("UPDATE members SET has_answered = 0 WHERE key = ?", (self._key,))
            owners = {name: member for member in self._members(database) for name in member.names}
            for name, own in marks.items():
                if (member := owners.get(name)) and member.name_among(marks) != name:
                    raise _name_taken(name, member)
                number = member.id if member else self._add_member(database, name)
                _call(database, number, name, member.names if member else ())
                database.execute("UPDATE members SET marks = ? WHERE id = ?", (json.dumps(own), number))

    def rename(self, new_names: Mapping[str, str]) -> None:
        """They keep their links and answers. Someone who has no links is passed over."""
        with self._store.transaction(write=True) as database:
            owners = {name: member for member in self._members(database) for name in member.names}
            for old, new in new_names.items():
                if new in owners and owners[new] != owners.get(old):
                    raise _name_taken(new, owners[new])
                if member := owners.get(old):
                    _call(database, member.id, new, member.names)
                    owners[new] = member
            self._set(database, versions_posted=None)

    def set(self, **settings: bool) -> None:
        """`is_open` or `shows_values`."""
        with self._store.transaction(write=True) as database:
            self._set(database, **settings)

    def revoke(self, slots: list[Slot], make_anew: bool = False) -> None:
        with self._store.transaction(write=True) as database:
            rows = [(self._key, *slot) for slot in slots]
            database.executemany("DELETE FROM links WHERE key = ? AND kind = ? AND member IS ?", rows)
            self._make(database, slots if make_anew else [])

    def is_post_due(self, versions: int) -> bool:
        with self._store.transaction() as database:
            due = "SELECT 1 FROM teams WHERE key = ? AND coalesce(versions_posted, -1) < ?"
            return database.execute(due, (self._key, versions)).fetchone() is not None

    def post(self, posts: Mapping[str, bytes], versions: int, members: list[Member]) -> None:
        """In place of all earlier posts. If another tab has changed these members meanwhile, posting stays due."""
        rows = [(self._key, name, gzip.compress(content, compresslevel=3)) for name, content in posts.items()]
        with self._store.transaction(write=True) as database:
            is_same_team = [each.names for each in self._members(database)] == [each.names for each in members]
            if is_same_team and self._set(database, versions_posted=versions):
                database.execute("DELETE FROM posts WHERE key = ?", (self._key,))
                check_room(database, sum(len(content) for _, _, content in rows))
                database.executemany("INSERT INTO posts VALUES (?, ?, ?)", rows)

    def move_to(self, key: str) -> None:
        """The links and answers go over to other work, which must have none."""
        with self._store.transaction(write=True) as database:
            self._set(database, key=key, versions_posted=None)

    def _set(self, database: sqlite3.Connection, **columns: object) -> bool:
        """Say whether there is a team."""
        assignments = ", ".join(f"{column} = ?" for column in columns)
        changed = database.execute(f"UPDATE teams SET {assignments} WHERE key = ?", (*columns.values(), self._key))
        return changed.rowcount > 0

    def _members(self, database: sqlite3.Connection) -> list[Member]:
        rows = database.execute(f"SELECT {COLUMNS} FROM members WHERE key = ? ORDER BY id", (self._key,))
        return list(map(member_in, rows))

    def _add_member(self, database: sqlite3.Connection, name: str) -> int:
        added = database.execute("INSERT INTO members (key, names) VALUES (?, ?)", (self._key, json.dumps([name])))
        assert added.lastrowid is not None
        self._make(database, [Slot(PAGE, added.lastrowid), Slot(FEED, added.lastrowid)])
        return added.lastrowid

    def _make(self, database: sqlite3.Connection, slots: Iterable[Slot]) -> None:
        """Each token is drawn by itself, so none says anything about another, or about the key."""
        rows = [(secrets.token_hex(KEY_BYTES), self._key, *slot) for slot in slots]
        database.executemany("INSERT INTO links VALUES (?, ?, ?, ?)", rows)


def _call(database: sqlite3.Connection, member: int, name: str, earlier: tuple[str, ...]) -> None:
    names = [*(each for each in earlier if each != name), name]
    database.execute("UPDATE members SET names = ? WHERE id = ?", (json.dumps(names), member))


def _name_taken(name: str, member: Member) -> InputError:
    """Handing a name on would show one person's published result to another."""
    whose = "someone else's links" if member.name == name else f"the links of {member.name}"
    return InputError(f"The name '{name}' belongs to {whose}. Choose another, as by adding an initial.")
