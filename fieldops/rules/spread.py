"""Tallies by many variables and tallies by the design, with the sums that each two share.

Tallies by both at once would be nearly as many as the cases.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from scipy import sparse

from fieldops.rules.rates import TALLY_KEYS
from fieldops.rules.running_tallies import COUNTS, SUMS
from fieldops.variance.units import Codes


class Spread(NamedTuple):
    cells: pa.Table
    design: pa.Table
    shared: dict[
        str, sparse.csr_array
    ]  # each of SUMS, with a row for each of `design` and a column for each cell


def spread_of(parts: Iterable[pa.Table], variables: Sequence[str], design: Sequence[str]) -> Spread:
    """From one or more tables of tallies that have both sets of columns."""
    rows, columns = _Margin(design), _Margin(variables)
    shared = {name: sparse.csr_array((0, 0)) for name in SUMS}
    for part in parts:
        keys = {name: part[name].to_pylist() for name in {*rows.keys, *columns.keys}}
        row, column = rows.add(part, keys), columns.add(part, keys)
        shape = len(rows), len(columns)
        for name, matrix in shared.items():
            matrix.resize(shape)
            if (amounts := part[name].to_numpy()).any():
                shared[name] = matrix + sparse.csr_array((amounts, (row, column)), shape=shape)
    return Spread(columns.table(part.schema), rows.table(part.schema), shared)


class _Margin:
    def __init__(self, columns: Sequence[str]) -> None:
        self.keys = list(dict.fromkeys([*TALLY_KEYS, "certain", *columns]))
        self._numbers: dict[tuple[Any, ...], int] = {}
        self._amounts = {name: np.zeros(0) for name in (*COUNTS, *SUMS)}

    def __len__(self) -> int:
        return len(self._numbers)

    def add(self, part: pa.Table, keys: dict[str, list[Any]]) -> Codes:
        """The number of the tally that each row of `part` has joined."""
        numbers, rows = self._numbers, zip(*(keys[name] for name in self.keys), strict=True)
        codes = np.array([numbers.setdefault(row, len(numbers)) for row in rows], dtype=np.intp)
        for name, before in self._amounts.items():
            self._amounts[name] = np.bincount(codes, part[name].to_numpy(), len(numbers)).astype(float)
            self._amounts[name][: len(before)] += before
        return codes

    def table(self, schema: pa.Schema) -> pa.Table:
        columns = {name: [row[at] for row in self._numbers] for at, name in enumerate(self.keys)}
        return pa.table(
            {
                name: pa.array(values, schema.field(name).type)
                for name, values in (columns | self._amounts).items()
            }
        )
