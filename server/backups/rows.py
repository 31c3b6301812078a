"""A table as lines of JSON, one array for each row, in a form that is the same for both databases.

A float is the shortest text that reads back as it. A time is ISO 8601 in UTC, to the microsecond. JSON in
a column stays text, so the order of its keys is kept, and JSON's null is not taken for the database's.
"""

import json
from collections.abc import Callable, Iterator
from datetime import UTC, date, datetime
from io import BufferedReader
from typing import IO, Any

from django.db import DataError, IntegrityError, connection

from fieldops.batching import batches
from fieldops.errors import Conflict
from server.backups.archive import CHUNK, damaged
from server.backups.manifest import SavedTable
from server.backups.schema import Model, columns_of
from server.backups.sequences import last_id, set_last_id

_BATCH = 200  # few, since a row may hold a run's whole record


def _as_text(value: object) -> str:
    if isinstance(value, datetime):  # SQLite's have no zone
        return (value.astimezone(UTC).isoformat()[:-6] if value.tzinfo else value.isoformat()) + "Z"
    if isinstance(value, date):
        return value.isoformat()
    raise TypeError(f"A backup has no form for {type(value).__name__}.")


_encode = json.JSONEncoder(separators=(",", ":"), check_circular=False, default=_as_text).encode


def save_rows(model: Model, output: IO[bytes]) -> SavedTable:
    quote, columns, count = connection.ops.quote_name, columns_of(model), 0
    selected = ", ".join(
        f"CAST({quote(name)} AS text)" if field.get_internal_type() == "JSONField" else quote(name)
        for name, field in columns.items()
    )
    table, key = quote(model._meta.db_table), quote(model._meta.pk.column)
    with connection.chunked_cursor() as cursor:
        cursor.execute(f"SELECT {selected} FROM {table} ORDER BY {table}.{key}")
        while rows := cursor.fetchmany(_BATCH):
            output.write("\n".join([*map(_encode, rows), ""]).encode())
            count += len(rows)
    return SavedTable(columns=list(columns), rows=count, last_id=last_id(model))


def load_rows(model: Model, saved: SavedTable, content: IO[bytes]) -> None:
    """In place of any rows that a migration put there. Foreign keys must be out of the way."""
    name = model._meta.db_table
    load = _copy if connection.vendor == "postgresql" else _insert
    try:
        load(model, saved.columns, _batches(name, saved, content))
    except (DataError, IntegrityError) as error:
        cause = " ".join(str(error).split())
        message = f"This database cannot hold a row of {name}: {cause}."
        raise Conflict("row_refused", message, "Nothing was restored.") from None
    if model._meta.auto_field and saved.last_id:
        set_last_id(model, saved.last_id)


def _batches(name: str, saved: SavedTable, content: Any) -> Iterator[list[list[Any]]]:
    count = 0
    for lines in batches(BufferedReader(content, CHUNK), _BATCH):
        try:
            rows = json.loads(b"[%b]" % b",".join(lines))
            is_sound = set(map(len, rows)) == {len(saved.columns)}
        except (TypeError, ValueError):
            is_sound = False
        if not is_sound:
            raise damaged(f"Rows {count + 1:,} to {count + len(lines):,} of {name} cannot all be read.")
        count += len(rows)
        yield rows
    if count != saved.rows:
        raise damaged(f"The backup has {count:,} rows of {name}, and its manifest says {saved.rows:,}.")


def _copy(model: Model, columns: list[str], rows: Iterator[list[list[Any]]]) -> None:
    quote = connection.ops.quote_name
    table = quote(model._meta.db_table)
    with connection.cursor() as cursor, connection.wrap_database_errors:
        cursor.execute(f"TRUNCATE {table}")
        # FREEZE spares the first readers a rewrite of every page.
        with cursor.copy(f"COPY {table} ({', '.join(map(quote, columns))}) FROM STDIN (FREEZE)") as copy:
            for batch in rows:
                for row in batch:
                    try:
                        copy.write_row(row)
                    except connection.Database.DataError as error:  # type: ignore[attr-defined]
                        key = model._meta.pk.column
                        raise DataError(f"{error}, as where {key} is {row[columns.index(key)]}") from None


def _insert(model: Model, columns: list[str], rows: Iterator[list[list[Any]]]) -> None:
    quote, fields = connection.ops.quote_name, columns_of(model)
    table, slots = quote(model._meta.db_table), ", ".join(["%s"] * len(columns))
    adapters = [
        (place, adapt)
        for place, name in enumerate(columns)
        if (adapt := _FOR_SQLITE.get(fields[name].get_internal_type()))
    ]
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {table}")
        for batch in rows:
            for place, adapt in adapters:
                for row in batch:
                    if row[place] is not None:
                        row[place] = adapt(row[place])
            cursor.executemany(
                f"INSERT INTO {table} ({', '.join(map(quote, columns))}) VALUES ({slots})", batch
            )


# SQLite compares times and JSON keys as text, so both must be spelled as Django spells them.
_FOR_SQLITE: dict[str, Callable[[str], str]] = {
    "DateTimeField": lambda text: text.replace("T", " ").removesuffix("Z"),
    "JSONField": lambda text: text if text.isascii() and "\x7f" not in text else json.dumps(json.loads(text)),
}
