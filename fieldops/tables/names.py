"""Matching column names whatever their letter case, spaces or underscores."""

import re
import unicodedata
from collections.abc import Iterable

from fieldops.errors import InvalidInput, suggest

VARIABLE_PREFIX = "variables."
INVISIBLE = ("\ufeff", "\u200b")  # left by joining files and by copying from web pages


def name_key(name: str) -> str:
    """`Case ID` and `case_id` share a key. `Q1_1` and `Q11` do not, nor do `_STATE` and `STATE`."""
    folded = re.sub(r"[\s_]+", "_", unicodedata.normalize("NFC", name).strip().casefold())
    return re.sub(r"(?<=\D)_|(?<=\d)_(?!\d)", "", folded)


def resolve_column(name: str, columns: Iterable[str]) -> str:
    """The column that a user means by `name`: a built-in one first, then a variable.

    Variables are held as `variables.NAME`, and that full form reaches one that a built-in name hides.
    """
    columns = list(columns)
    bare = {column.removeprefix(VARIABLE_PREFIX): column for column in columns}
    for candidates in ({c: c for c in columns if not c.startswith(VARIABLE_PREFIX)}, bare):
        by_key = {name_key(label): column for label, column in candidates.items()}
        if column := by_key.get(name_key(name)):
            return column
    if name.startswith(VARIABLE_PREFIX):
        variables = {
            name_key(c.removeprefix(VARIABLE_PREFIX)): c for c in columns if c.startswith(VARIABLE_PREFIX)
        }
        if column := variables.get(name_key(name.removeprefix(VARIABLE_PREFIX))):
            return column
    own_first = sorted(bare, key=lambda label: label == bare[label])  # a hint lists only the first few
    raise InvalidInput(
        "unknown_variable", f"There is no variable {name!r}.", suggest(name, own_first), name=name
    )
