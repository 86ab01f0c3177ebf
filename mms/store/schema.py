"""The store's tables, as the step from each version to the next. A released step never changes."""

import sqlite3

_WORK = (
    "CREATE TABLE works (key TEXT PRIMARY KEY, revision INTEGER NOT NULL, used REAL NOT NULL)",
    """CREATE TABLE files (
        key TEXT REFERENCES works ON DELETE CASCADE, name TEXT, content BLOB NOT NULL, PRIMARY KEY (key, name)
    )""",
)
_OF_A_TEAM = "key TEXT NOT NULL REFERENCES teams ON DELETE CASCADE ON UPDATE CASCADE"
_LINKS = (
    """CREATE TABLE teams (
        key TEXT PRIMARY KEY REFERENCES works ON DELETE CASCADE, question TEXT NOT NULL,
        is_open INTEGER NOT NULL DEFAULT 1, shows_values INTEGER NOT NULL DEFAULT 0, versions_posted INTEGER
    )""",
    f"""CREATE TABLE members (
        id INTEGER PRIMARY KEY AUTOINCREMENT, {_OF_A_TEAM}, names TEXT NOT NULL, marks TEXT,
        said TEXT NOT NULL DEFAULT '{{}}', answers INTEGER NOT NULL DEFAULT 0, has_answered INTEGER NOT NULL DEFAULT 0
    )""",
    f"CREATE TABLE links (token TEXT PRIMARY KEY, {_OF_A_TEAM}, kind TEXT NOT NULL, member INTEGER)",
    f"CREATE TABLE posts ({_OF_A_TEAM}, name TEXT, content BLOB NOT NULL, PRIMARY KEY (key, name))",
    "CREATE INDEX members_by_team ON members (key)",
    "CREATE INDEX links_by_team ON links (key)",
)
STEPS = (_WORK, _LINKS)
VERSION = len(STEPS)


def version_of(database: sqlite3.Connection) -> int:
    return int(database.execute("PRAGMA user_version").fetchone()[0])


def migrate(database: sqlite3.Connection) -> None:
    """In one transaction with the new version's number, so a server that is killed leaves the old store whole."""
    if not version_of(database):
        database.execute("PRAGMA auto_vacuum = FULL")
    with database:
        database.execute("BEGIN IMMEDIATE")
        # Read again under the lock, since another process may have been first.
        for number in range(version_of(database), VERSION):
            for statement in STEPS[number]:
                database.execute(statement)
            database.execute(f"PRAGMA user_version = {number + 1}")
