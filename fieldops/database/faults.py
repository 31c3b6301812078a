"""Telling apart the ways in which a database fails. Django calls them all OperationalError."""

import sqlite3
from typing import Literal

import psycopg
from django import db

Fault = Literal["locked", "lost", "full"]

_SQLITE: dict[int, Fault] = {
    sqlite3.SQLITE_BUSY: "locked",
    sqlite3.SQLITE_LOCKED: "locked",
    sqlite3.SQLITE_PROTOCOL: "locked",
    sqlite3.SQLITE_CANTOPEN: "lost",
    sqlite3.SQLITE_FULL: "full",
    sqlite3.SQLITE_IOERR: "full",
}
# SQLSTATEs, or their classes. A connection that breaks has none.
_POSTGRESQL: dict[str, Fault] = {
    "55P03": "locked",  # lock_not_available
    "40": "locked",  # a deadlock, or a failure to serialise
    "53100": "full",
    "53": "lost",  # out of memory or of connections
    "57": "lost",  # shutting down, starting up, or cancelled by the operator
    "08": "lost",
    "": "lost",
}


def fault_of(error: BaseException) -> Fault | None:
    """None if the error is not the database's, or would only come again."""
    cause = error.__cause__ if isinstance(error, db.Error) else error
    if isinstance(cause, sqlite3.OperationalError):
        return _SQLITE.get(getattr(cause, "sqlite_errorcode", 0) & 0xFF)
    if isinstance(cause, psycopg.OperationalError):
        state = cause.sqlstate or ""
        return _POSTGRESQL.get(state) or _POSTGRESQL.get(state[:2])
    return "lost" if isinstance(error, db.InterfaceError | psycopg.InterfaceError) else None
