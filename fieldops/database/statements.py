"""The SQL behind `bulk` and `columnar`."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.db import connection, models, transaction

Model = type[models.Model]

encode_json = json.JSONEncoder(allow_nan=False).encode


def table_of(model: Model) -> str:
    return connection.ops.quote_name(model._meta.db_table)


def fields_of(model: Model, names: Sequence[str]) -> list[Any]:
    return [model._meta.get_field(name) for name in names]


def columns_of(model: Model, names: Sequence[str]) -> list[str]:
    return [connection.ops.quote_name(field.column) for field in fields_of(model, names)]


def adapter(field: Any) -> Callable[[Any], Any] | None:
    """What turns a value of the field into one that the driver takes, unless it takes it as it is."""
    adapters: dict[str, Callable[[Any], Any]] = {
        "JSONField": encode_json,
        "DateTimeField": connection.ops.adapt_datetimefield_value,
        "DateField": connection.ops.adapt_datefield_value,
    }
    return adapters.get(field.get_internal_type())


def insert_statement(model: Model, names: Sequence[str]) -> str:
    slots = ", ".join(["%s"] * len(names))
    return f"INSERT INTO {table_of(model)} ({', '.join(columns_of(model, names))}) VALUES ({slots})"


def update_statement(model: Model, names: Sequence[str], keys: Sequence[str]) -> str:
    changes, match = ([f"{column} = %s" for column in columns_of(model, each)] for each in (names, keys))
    return f"UPDATE {table_of(model)} SET {', '.join(changes)} WHERE {' AND '.join(match)}"


@contextmanager
def copy_in(model: Model, names: Sequence[str], form: str = "text", table: str = "") -> Iterator[Any]:
    """PostgreSQL's COPY, into the model's table or into one like it."""
    target = f"{table or table_of(model)} ({', '.join(columns_of(model, names))})"
    with (
        connection.cursor() as cursor,
        connection.wrap_database_errors,
        cursor.copy(f"COPY {target} FROM STDIN (FORMAT {form})") as copy,
    ):
        yield copy


@contextmanager
def copy_over(model: Model, names: Sequence[str], keys: Sequence[str], form: str = "text") -> Iterator[Any]:
    """A COPY of `names` and then `keys`, whose rows update those with the same keys in one statement."""
    table, staged = table_of(model), f"pg_temp.staged_{model._meta.db_table}"
    changes = ", ".join(f"{column} = staged.{column}" for column in columns_of(model, names))
    match = " AND ".join(f"{table}.{column} = staged.{column}" for column in columns_of(model, keys))
    with transaction.atomic(savepoint=False), connection.cursor() as cursor:
        # One table for the transaction, because each that is dropped would hold its locks until commit.
        cursor.execute(
            f"CREATE TEMPORARY TABLE IF NOT EXISTS {staged} ON COMMIT DROP AS TABLE {table} WITH NO DATA"
        )
        with copy_in(model, [*names, *keys], form, staged) as copy:
            yield copy
        # Any other join reads the whole table for each batch, and the time grows with its square.
        cursor.execute(
            "SET LOCAL enable_hashjoin = off; SET LOCAL enable_mergejoin = off; "
            f"UPDATE {table} SET {changes} FROM {staged} staged WHERE {match}; "
            "SET LOCAL enable_hashjoin TO DEFAULT; SET LOCAL enable_mergejoin TO DEFAULT; "
            f"TRUNCATE {staged}"
        )
