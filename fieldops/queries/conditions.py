"""Conditions on cases, which the database and a table in memory answer alike."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as compute
from django.db import connection
from django.db.models import F, Q, QuerySet

from fieldops.database.fields import VariableValue
from fieldops.models import Case
from fieldops.tables.names import VARIABLE_PREFIX


class Condition(NamedTuple):
    """The column has one of these stored values, or if `negated`, none. None is a missing number or date."""

    column: str
    values: frozenset[Any]
    negated: bool = False


def column_value(column: str) -> F | VariableValue:
    return (
        VariableValue(column.removeprefix(VARIABLE_PREFIX))
        if column.startswith(VARIABLE_PREFIX)
        else F(column)
    )


def meeting(cases: QuerySet[Case], conditions: Iterable[Condition]) -> QuerySet[Case]:
    for number, (column, values, negated) in enumerate(conditions):
        alias = f"filter_{number}"
        test = Q(**{f"{alias}__in": sorted(values - {None})})
        if None in values:
            test |= Q(**{f"{alias}__isnull": True})
        cases = cases.alias(**{alias: column_value(column)}).filter(~test if negated else test)
    return cases


def rows_meeting(cases: pa.Table, conditions: Iterable[Condition]) -> pa.Table:
    for column, values, negated in conditions:
        stored = cases[column]
        if pa.types.is_integer(stored.type):  # which may be too narrow for what is sought
            stored = stored.cast(pa.int64())
        found = compute.is_in(stored, pa.array(list(values), stored.type))
        cases = cases.filter(compute.invert(found) if negated else found)
    return cases


def sql_of(cases: QuerySet[Case, Any]) -> tuple[str, list[Any]]:
    """To stand within other SQL, also where a condition allows no value at all."""
    query, parameters = cases.query.get_compiler(connection=connection, elide_empty=False).as_sql()
    return query, list(parameters)
