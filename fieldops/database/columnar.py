"""Writing Arrow tables, whose columns are named after a model's fields."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import repeat
from typing import Any

import pyarrow as pa
from django.db import connection
from pyarrow import csv

from fieldops.database.statements import (
    Model,
    adapter,
    copy_in,
    copy_over,
    encode_json,
    fields_of,
    insert_statement,
    update_statement,
)

_TYPES = {
    "FloatField": pa.float64(),
    "BooleanField": pa.bool_(),
    **dict.fromkeys(("SmallIntegerField", "IntegerField", "BigIntegerField"), pa.int64()),
}
TEXT = pa.large_string()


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
    names = [*table.column_names, *shared]
    if connection.vendor == "postgresql":
        with copy_in(model, names, "csv") as copy:
            _send(copy, model, table, shared)
    else:
        with connection.cursor() as cursor:
            cursor.executemany(insert_statement(model, names), _rows(model, table, shared))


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
        with connection.cursor() as cursor:
            cursor.executemany(update_statement(model, names, keys), _rows(model, table, shared_keys))


def _send(copy: Any, model: Model, table: pa.Table, shared: Mapping[str, Any]) -> None:
    for name, value in shared.items():
        table = table.append_column(name, pa.repeat(stored_column(model, name, [value])[0], len(table)))
    # Arrow quotes all text and leaves a null bare, which is just how COPY tells the two apart.
    for batch in table.to_batches(1000):  # the server works on one while the next is written out
        text = pa.BufferOutputStream()
        csv.write_csv(batch, text, csv.WriteOptions(include_header=False))
        copy.write(memoryview(text.getvalue()))


def _rows(model: Model, table: pa.Table, shared: Mapping[str, Any]) -> Iterable[tuple[Any, ...]]:
    constants = (repeat(stored_column(model, name, [value])[0].as_py()) for name, value in shared.items())
    return zip(*(column.to_pylist() for column in table.columns), *constants, strict=False)
