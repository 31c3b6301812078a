"""The few queries that every status update makes. Building their SQL would cost more than running it."""

from collections.abc import Callable, Sequence
from functools import cached_property
from inspect import signature
from typing import Any, NamedTuple, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.models.expressions import RawSQL

Model = TypeVar("Model", bound=models.Model)


class _Slot(NamedTuple):
    position: int


class Lookup:
    """Decorates a function that gives a `values_list` query, so that Django turns it into SQL only once.

    Its arguments are texts or whole numbers, and each may only be compared with a column.
    """

    def __init__(self, query: Callable[..., models.QuerySet[Any, Any]]) -> None:
        self._query = query

    def __call__(self, *arguments: str | int) -> list[Sequence[Any]]:
        sql, parameters, converters = self._compiled
        connection = connections[DEFAULT_DB_ALIAS]
        with connection.cursor() as cursor:
            cursor.execute(sql, [arguments[p.position] if isinstance(p, _Slot) else p for p in parameters])
            rows = [list(row) for row in cursor.fetchall()]
        for row in rows:
            for position, (functions, column) in converters.items():
                for convert in functions:
                    row[position] = convert(row[position], column, connection)
        return list(rows)

    @cached_property
    def _compiled(self) -> tuple[str, Sequence[Any], dict[int, Any]]:
        slots = [
            RawSQL("%s", [_Slot(position)]) for position in range(len(signature(self._query).parameters))
        ]
        compiler = self._query(*slots).query.get_compiler(DEFAULT_DB_ALIAS)
        sql, parameters = compiler.as_sql()
        return sql, parameters, compiler.get_converters([column for column, *_ in compiler.select])


def unforeseen(study_id: int) -> models.Func:
    """A study's ID, hidden from the planner, for a query that must find a case by its own ID.

    PostgreSQL takes a study that its statistics lack for empty, and would read all of it by any index.
    """
    return models.Func(study_id, template="(SELECT %(expressions)s)", output_field=models.BigIntegerField())


def columns_of(model: type[models.Model], prefix: str = "") -> list[str]:
    return [prefix + field.attname for field in model._meta.concrete_fields]


def instance(model: type[Model], values: Sequence[Any]) -> Model:
    """From the values of `columns_of(model)`."""
    return model.from_db(DEFAULT_DB_ALIAS, [], values)
