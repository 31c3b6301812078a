"""Going to an installation's database directly: a bare load of its cases, and a watch on its lock."""

import re
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Any

import psycopg

from tests.support.processes import Installation

_LOCKED = (
    "SELECT 1 FROM pg_locks WHERE relation = 'fieldops_ledgerhead'::regclass AND mode <> 'AccessShareLock' "
    "AND database = (SELECT oid FROM pg_database WHERE datname = current_database())"
)


def connect(installed: Installation, timeout: float = 60) -> Any:
    if url := installed.environment["DATABASE_URL"]:
        return psycopg.connect(url, autocommit=True)
    return sqlite3.connect(installed.home / "fieldops.sqlite3", timeout=timeout, isolation_level=None)


def bare_load_seconds(installed: Installation, slug: str, size: int, tries: int) -> Iterator[float]:
    with closing(connect(installed)) as connection:
        described = connection.execute("SELECT * FROM fieldops_case LIMIT 0").description
        names = [column[0] for column in described if column[0] != "id"]  # which the database gives
        own = f"study_id = (SELECT id FROM fieldops_study WHERE slug = '{slug}')"
        query = f"SELECT {', '.join(names)} FROM fieldops_case WHERE {own} ORDER BY position"
        loads = _inserts if isinstance(connection, sqlite3.Connection) else _copies
        for _, seconds in zip(range(tries), loads(connection, names, query), strict=False):
            assert connection.execute("SELECT COUNT(*) FROM bare").fetchone()[0] == size
            connection.execute("DROP TABLE bare")
            yield seconds


def _copies(connection: Any, names: list[str], query: str) -> Iterator[float]:
    with connection.cursor().copy(f"COPY ({query}) TO STDOUT") as copy:
        text = b"".join(copy)
    while True:
        connection.execute("CREATE TABLE bare (LIKE fieldops_case INCLUDING ALL)")
        connection.execute("CHECKPOINT")  # so that it does not pay for what came before
        started = time.perf_counter()
        with connection.cursor().copy(f"COPY bare ({', '.join(names)}) FROM STDIN") as copy:
            copy.write(text)
        yield time.perf_counter() - started


def _inserts(connection: Any, names: list[str], query: str) -> Iterator[float]:
    rows = connection.execute(query).fetchall()
    schema = (
        "SELECT sql FROM sqlite_master WHERE tbl_name = 'fieldops_case' AND sql NOT NULL ORDER BY type DESC"
    )
    statements = [sql.replace('"fieldops_case"', "bare") for (sql,) in connection.execute(schema)]
    while True:
        for statement in statements:
            connection.execute(re.sub('INDEX "', 'INDEX "bare_', statement))
        started = time.perf_counter()
        connection.execute("BEGIN IMMEDIATE")
        slots = ", ".join("?" * len(names))
        connection.executemany(f"INSERT INTO bare ({', '.join(names)}) VALUES ({slots})", rows)
        connection.execute("COMMIT")
        yield time.perf_counter() - started


@dataclass
class Stretch:
    seconds: float = 0


@contextmanager
def longest_lock(installed: Installation) -> Iterator[Stretch]:
    longest, done = Stretch(), threading.Event()

    def watch() -> None:
        with closing(connect(installed, timeout=0)) as connection:
            free_at = time.perf_counter()
            while not done.wait(0.02):
                if _is_locked(connection):
                    longest.seconds = max(longest.seconds, time.perf_counter() - free_at)
                else:
                    free_at = time.perf_counter()

    thread = threading.Thread(target=watch)
    thread.start()
    try:
        yield longest
    finally:
        done.set()
        thread.join()


def _is_locked(connection: Any) -> bool:
    if not isinstance(connection, sqlite3.Connection):
        return bool(connection.execute(_LOCKED).fetchone())
    try:
        connection.execute("BEGIN IMMEDIATE")
    except sqlite3.OperationalError:
        return True
    connection.execute("ROLLBACK")
    return False
