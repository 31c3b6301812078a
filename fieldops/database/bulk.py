"""Reading and writing many rows without making a model instance of each."""

import json
from collections.abc import Iterable, Sequence
from datetime import UTC
from typing import Any

from django.db import connection

from fieldops.database.statements import (
    Model,
    adapter,
    columns_of,
    copy_in,
    copy_over,
    fields_of,
    insert_statement,
    table_of,
    update_statement,
)

Row = Sequence[Any]

_WORTH_A_COPY, _WORTH_A_JOIN = 20, 100


def insert_rows(model: Model, names: Sequence[str], rows: Sequence[Row]) -> None:
    if not rows:
        return
    values = _adapted(model, names, rows)
    if connection.vendor == "postgresql" and len(rows) >= _WORTH_A_COPY:
        with copy_in(model, names) as copy:
            for row in values:
                copy.write_row(row)
    else:
        _execute(insert_statement(model, names), values)


def update_rows(model: Model, names: Sequence[str], keys: Sequence[str], rows: Sequence[Row]) -> None:
    """Each row has the values of `names` and then those of `keys`, which find it. No keys come twice."""
    if not rows:
        return
    values = _adapted(model, [*names, *keys], rows)
    if connection.vendor == "postgresql" and len(rows) >= _WORTH_A_JOIN:
        with copy_over(model, names, keys) as copy:
            for row in values:
                copy.write_row(row)
    else:
        _execute(update_statement(model, names, keys), values)


def rows_of_cases(
    model: Model, names: Sequence[str], study_id: int, case_ids: Iterable[str]
) -> Iterable[Row]:
    """The model's rows for any number of a study's cases, in no order."""
    if not (wanted := list(dict.fromkeys(case_ids))):
        return []
    table, fields = table_of(model), fields_of(model, names)
    columns = ", ".join(map(_selected, fields, columns_of(model, names)))
    if connection.vendor == "postgresql":
        # OFFSET keeps this at one look-up for each ID. The subquery hides the study from the planner, which
        # takes a new one for empty, and may then read through all of it by another index for each ID.
        query = (
            f"SELECT found.* FROM json_array_elements_text(%s::json) wanted, LATERAL (SELECT {columns} "
            f"FROM {table} WHERE study_id = (SELECT %s::bigint) AND case_id = wanted.value OFFSET 0) found"
        )
    else:
        query = (
            f"SELECT {columns} FROM {table} "
            "WHERE case_id IN (SELECT value FROM json_each(%s)) AND study_id = %s"
        )
    with connection.cursor() as cursor:
        cursor.execute(query, [json.dumps(wanted, ensure_ascii=False), study_id])
        rows = cursor.fetchall()
    if not rows:
        return []
    return zip(*map(_converted, fields, zip(*rows, strict=True)), strict=True)


def refresh_statistics(model: Model, names: Sequence[str]) -> None:
    """After a large load, so that the next queries do not plan for the table as it was."""
    if connection.vendor == "postgresql":
        # A rough sample, since the study's lock is held. Autovacuum takes a full one soon after.
        with connection.cursor() as cursor:
            cursor.execute(
                "SET LOCAL default_statistics_target = 20; "
                f"ANALYZE (SKIP_LOCKED) {table_of(model)} ({', '.join(columns_of(model, names))}); "
                "SET LOCAL default_statistics_target TO DEFAULT"
            )


def _execute(statement: str, values: list[Row]) -> None:
    with connection.cursor() as cursor:
        if len(values) == 1:  # spared the pipeline that psycopg opens for many
            cursor.execute(statement, values[0])
        else:
            cursor.executemany(statement, values)


def _adapted(model: Model, names: Sequence[str], rows: Sequence[Row]) -> list[Row]:
    columns = [
        map(adapt, column) if (adapt := adapter(field)) else column
        for field, column in zip(fields_of(model, names), zip(*rows, strict=True), strict=True)
    ]
    return list(zip(*columns, strict=True))


def _selected(field: Any, column: str) -> str:
    """Times come with no zone, as SQLite has them: Django reads those with one several times more slowly."""
    is_zoned = connection.vendor == "postgresql" and field.get_internal_type() == "DateTimeField"
    return f"{column} AT TIME ZONE 'UTC'" if is_zoned else column


def _converted(field: Any, values: Sequence[Any]) -> Sequence[Any]:
    if field.get_internal_type() == "JSONField" and not field.null:
        return json.loads(f"[{','.join(values)}]")  # one parse, in which the rows share their keys
    if field.get_internal_type() == "DateTimeField":
        return [value and value.replace(tzinfo=UTC) for value in values]
    column = field.cached_col
    for convert in connection.ops.get_db_converters(column) + field.get_db_converters(connection):
        converted = {value: convert(value, column, connection) for value in set(values)}
        values = [converted[value] for value in values]
    return values
