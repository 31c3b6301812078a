"""CSV, a column at a time."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as compute

from fieldops.exports.dataset import Dataset
from fieldops.tables.formulas import FORMULA, SIGNED_NUMBER

TextForm = Literal["exact", "guarded", "excel"]

_WORDS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
# Digits among the signs and words of numbers, dates and times: 007, 1e5, 12.0, 3/4, MAR1, 5 pm.
_CONVERTIBLE = rf"(?i)^([0-9 .,:/%$€£()+\-]|[0-9][et]|[ap]m|({_WORDS})[a-z]*)+$"
# A spreadsheet shows these as they are written. From 12 digits on it shows an exponent.
_UNHARMED = r"^(0|-?[1-9][0-9]{0,10})$"


def write_csv(dataset: Dataset, path: Path, form: TextForm) -> None:
    with path.open("wb") as file:
        if form == "excel":
            file.write("\ufeff".encode())  # or Excel reads the file in the local code page
        if len(dataset.schema):
            file.write(_lines([_text(pa.array([name]), form) for name in dataset.schema.names]))
        for part in dataset.slices():
            file.write(_lines(list(_cells(part, form))))


def _lines(columns: Sequence[pa.Array]) -> pa.Buffer:
    if len(columns) == 1:  # an empty line would be skipped as no row at all
        cells = columns[0].fill_null("")
        columns = [compute.if_else(compute.equal(cells, ""), '""', cells)]
    rows = compute.binary_join_element_wise(*columns, ",", null_handling="replace")
    lines = pa.ListArray.from_arrays([0, len(rows) + 1], pa.concat_arrays([rows, pa.array([""])]))
    return compute.binary_join(lines, "\r\n")[0].as_buffer()


def _cells(part: pa.Table, form: TextForm) -> Iterator[pa.Array]:
    """Neighbouring columns of floats come already joined, which is faster for hundreds of replicates."""
    for are_floats, columns in groupby(part.columns, lambda column: pa.types.is_floating(column.type)):
        if are_floats:
            matrix = np.column_stack([column.to_numpy() for column in columns])
            starts = np.arange(0, matrix.size + 1, matrix.shape[1], dtype=np.int32)
            yield compute.binary_join(pa.ListArray.from_arrays(starts, _floats(matrix.ravel())), ",")
        else:
            for column in (each.combine_chunks() for each in columns):
                yield _text(column, form) if column.type == pa.string() else column.cast(pa.string())


def _floats(values: np.ndarray) -> pa.Array:
    """As `repr` writes them: the fewest digits that give the same number back. NaN is empty."""
    texts = pa.array(values, from_pandas=True).cast(pa.string())
    if (whole := values == np.floor(values)).any():
        texts = compute.binary_join_element_wise(texts, compute.if_else(whole, ".0", ""), "")
    size = np.abs(values)
    if (extreme := (size >= 1e10) | ((size < 1e-4) & (size > 0))).any():  # where Arrow's spelling differs
        texts = compute.replace_with_mask(texts, extreme, pa.array(map(repr, values[extreme].tolist())))
    return texts.fill_null("")


def _text(column: pa.Array, form: TextForm) -> pa.Array:
    def matches(pattern: str) -> pa.Array:
        return compute.match_substring_regex(column, pattern)

    def wrapped(where: pa.Array, before: str, inside: pa.Array, after: str = "") -> pa.Array:
        return compute.if_else(where, compute.binary_join_element_wise(before, inside, after, ""), column)

    if form != "exact":
        formula = compute.and_not(matches(f"^{FORMULA.pattern}"), matches(f"^{SIGNED_NUMBER.pattern}$"))
        column = wrapped(formula, "'", column)
    if form == "excel":
        convertible = compute.and_(matches(_CONVERTIBLE), matches("[0-9]"))
        column = wrapped(compute.and_not(convertible, matches(_UNHARMED)), "\t", column)
    # Where Excel splits at semicolons, a bare `a;=1+1` would start a cell with a formula.
    special = matches('[,"\r\n]' if form == "exact" else '[,"\r\n\t;]')
    return wrapped(special, '"', compute.replace_substring(column, '"', '""'), '"')
