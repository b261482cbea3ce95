"""The sandbox's data: JSON records in one SQLite file, which several processes may share."""

import sqlite3
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from pathlib import Path
from typing import Any

from hookbench import exactjson
from hookbench.errors import HookbenchError

Record = dict[str, Any]

_FORMAT = 1
_BUSY_SECONDS = 30
_SCHEMA = """CREATE TABLE records (
    serial INTEGER PRIMARY KEY AUTOINCREMENT,
    kind TEXT NOT NULL, parent TEXT NOT NULL, key TEXT NOT NULL, body BLOB NOT NULL, content BLOB,
    UNIQUE (kind, parent, key))"""
_ONE = "kind = ? AND parent = ? AND key = ?"


class Records:
    """One transaction. A record is named by its kind, its key and the key of what it belongs to."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._run = connection.execute

    def get(self, kind: str, key: str, parent: str = "") -> Record | None:
        row = self._run(f"SELECT body FROM records WHERE {_ONE}", (kind, parent, key)).fetchone()
        return exactjson.loads(row[0]) if row else None

    def content(self, kind: str, key: str, parent: str = "") -> bytes | None:
        row = self._run(f"SELECT content FROM records WHERE {_ONE}", (kind, parent, key)).fetchone()
        return row[0] if row else None

    def numbered(self, kind: str, parent: str = "") -> list[tuple[int, Record]]:
        """Oldest first. A serial number is never reused, so it can mark a place in a changing list."""
        query = "SELECT serial, body FROM records WHERE kind = ? AND parent = ? ORDER BY serial"
        return [(serial, exactjson.loads(body)) for serial, body in self._run(query, (kind, parent))]

    def all(self, kind: str, parent: str = "") -> list[Record]:
        return [record for _, record in self.numbered(kind, parent)]

    def count(self, kind: str, parent: str = "") -> int:
        query = "SELECT count(*) FROM records WHERE kind = ? AND parent = ?"
        return int(self._run(query, (kind, parent)).fetchone()[0])

    def put(self, kind: str, key: str, body: Record, parent: str = "", content: bytes | None = None) -> None:
        self._run(
            "INSERT INTO records (kind, parent, key, body, content) VALUES (?, ?, ?, ?, ?) "
            "ON CONFLICT (kind, parent, key) DO UPDATE SET body = excluded.body, content = excluded.content",
            (kind, parent, key, exactjson.encode(body), content),
        )

    def delete(self, kind: str, key: str, parent: str = "") -> None:
        self._run(f"DELETE FROM records WHERE {_ONE}", (kind, parent, key))

    def delete_all(self, kind: str, parent: str = "") -> None:
        self._run("DELETE FROM records WHERE kind = ? AND parent = ?", (kind, parent))


class Store:
    def __init__(self, folder: Path) -> None:
        self._path = folder.absolute() / "sandbox.sqlite3"
        hint = "Choose another data folder, or delete this one to start afresh."
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with self._transaction("BEGIN IMMEDIATE") as connection:
                found = connection.execute("PRAGMA user_version").fetchone()[0]
                if not found:
                    connection.execute(_SCHEMA)
                    connection.execute(f"PRAGMA user_version = {_FORMAT}")
        except (OSError, sqlite3.Error) as error:
            cause = getattr(error, "strerror", None) or error
            raise HookbenchError(f"{self._path}: cannot hold the sandbox's data: {cause}", hint) from None
        if found > _FORMAT:
            raise HookbenchError(f"{self._path}: written by a newer hookbench", hint)

    def reading(self) -> AbstractContextManager[Records]:
        return self._records("BEGIN")

    def writing(self) -> AbstractContextManager[Records]:
        """Writers take turns, so what one has checked still holds when it commits."""
        return self._records("BEGIN IMMEDIATE")

    @contextmanager
    def _records(self, begin: str) -> Iterator[Records]:
        with self._transaction(begin) as connection:
            yield Records(connection)

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[sqlite3.Connection]:
        with closing(sqlite3.connect(self._path, _BUSY_SECONDS, isolation_level=None)) as connection:
            connection.execute("PRAGMA synchronous = NORMAL")
            connection.execute(begin)
            yield connection
            connection.execute("COMMIT")
