"""Writing Arrow tables, whose columns are named after a model's fields."""

from collections.abc import Mapping, Sequence
from itertools import chain, repeat
from typing import Any

import pyarrow as pa
from django.db import connection
from pyarrow import csv

from fieldops.batching import batches
from fieldops.database.statements import (
    Model,
    adapter,
    columns_of,
    copy_in,
    copy_over,
    encode_json,
    fields_of,
    table_of,
    update_statement,
)

_TYPES = {
    "FloatField": pa.float64(),
    "BooleanField": pa.bool_(),
    **dict.fromkeys(("SmallIntegerField", "IntegerField", "BigIntegerField"), pa.int64()),
}
TEXT = pa.large_string()
_ROWS_AT_ONCE = 500


def stored_column(model: Model, name: str, values: Sequence[Any]) -> pa.Array:
    """A field's values, with JSON, dates and times as the text that the database is sent."""
    (field,) = fields_of(model, [name])
    kind = field.get_internal_type()
    if kind == "JSONField":
        values = ["{}" if value == {} else encode_json(value) for value in values]
    elif adapt := adapter(field):
        texts = {value: value and str(adapt(value)) for value in set(values)}
        values = [texts[value] for value in values]
    elif kind == "ForeignKey":
        kind = "BigIntegerField"
    return pa.array(values, _TYPES.get(kind, TEXT))


def insert_table(model: Model, table: pa.Table, shared: Mapping[str, Any]) -> None:
    """`shared` has the fields whose value is the same in every row."""
    if not len(table):
        return
    if connection.vendor == "postgresql":
        with copy_in(model, [*table.column_names, *shared], "csv") as copy:
            _send(copy, model, table, shared)
    else:
        _insert_many_at_once(model, table, shared)


def update_table(model: Model, table: pa.Table, key: str, shared_keys: Mapping[str, Any]) -> None:
    """Set the table's other columns in the rows that its column `key` and the `shared_keys` find."""
    if not len(table):
        return
    names, keys = [name for name in table.column_names if name != key], [key, *shared_keys]
    table = table.select([*names, key])
    if connection.vendor == "postgresql":
        with copy_over(model, names, keys, "csv") as copy:
            _send(copy, model, table, shared_keys)
    else:
        constants = map(repeat, _stored_values(model, shared_keys).values())
        rows = list(zip(*(column.to_pylist() for column in table.columns), *constants, strict=False))
        with connection.cursor() as cursor:
            cursor.executemany(update_statement(model, names, keys), rows)


def _send(copy: Any, model: Model, table: pa.Table, shared: Mapping[str, Any]) -> None:
    for name, value in shared.items():
        table = table.append_column(name, pa.repeat(stored_column(model, name, [value])[0], len(table)))
    # Arrow quotes all text and leaves a null bare, which is just how COPY tells the two apart.
    for batch in table.to_batches(1000):  # the server works on one while the next is written out
        text = pa.BufferOutputStream()
        csv.write_csv(batch, text, csv.WriteOptions(include_header=False))
        copy.write(memoryview(text.getvalue()))


def _insert_many_at_once(model: Model, table: pa.Table, shared: Mapping[str, Any]) -> None:
    """SQLite's cost is by the statement and by the parameter, so a column with one value is sent once."""
    others = table.column_names[1:]  # VALUES needs a column
    alike = {name: table[name][0].as_py() for name in others if _has_one_value(table[name])}
    constants, table = alike | _stored_values(model, shared), table.drop_columns(list(alike))
    width, columns = table.num_columns, ", ".join(columns_of(model, [*constants, *table.column_names]))
    start = f"INSERT INTO {table_of(model)} ({columns}) SELECT {'%s, ' * len(constants)}* FROM (VALUES "
    values = chain.from_iterable(zip(*(column.to_pylist() for column in table.columns), strict=True))
    with connection.cursor() as cursor:
        for batch in batches(values, _ROWS_AT_ONCE * width):
            slots = ", ".join([f"({', '.join(['%s'] * width)})"] * (len(batch) // width))
            cursor.execute(f"{start}{slots})", [*constants.values(), *batch])


def _has_one_value(column: pa.ChunkedArray) -> bool:
    return bool(column.slice(1).equals(column.slice(0, len(column) - 1)))


def _stored_values(model: Model, values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: stored_column(model, name, [value])[0].as_py() for name, value in values.items()}
