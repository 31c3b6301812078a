"""Columns of figures as the rows of a job's result."""

from typing import Any

MOST_ROWS = 20_000

Rows = list[dict[str, Any]]


def rows_of(**columns: Any) -> Rows:
    """From lists or arrays of one length. NaN becomes None, which JSON can hold."""
    lists = (values if isinstance(values, list) else values.tolist() for values in columns.values())
    return [
        {name: None if value != value else value for name, value in zip(columns, row, strict=True)}
        for row in zip(*lists, strict=True)
    ]
