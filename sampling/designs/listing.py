"""A list of units to sample from, which remembers the file and the row of each."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fieldops.errors import InvalidInput, listing
from fieldops.tables.names import resolve_column
from fieldops.tables.numbers import could_be_thousands, number_reader
from fieldops.tables.reading import read_table
from fieldops.tables.table import FileOptions
from sampling.designs.findings import Findings

Floats = NDArray[np.float64]

LARGEST = 1e15


@dataclass(frozen=True)
class Source:
    name: str
    content: bytes


Load = Callable[[str], Source]  # finds a file that a design names


@dataclass(frozen=True)
class Listing:
    rows: pd.DataFrame  # indexed by file and row number
    findings: Findings
    headers: Mapping[str, str] = field(default_factory=dict)  # our name for a column -> the file's header
    decimal: str | None = None
    point_is_usual: bool = True
    unsettled: Collection[str] = ()  # as in a `Table`

    def header(self, name: str) -> str:
        return self.headers.get(name) or resolve_column(name, self.rows.columns)

    def column(self, name: str) -> pd.Series:
        return self.rows[self.header(name)]

    def text(self, name: str) -> pd.Series:
        """One of our columns; all blank if the file lacks it."""
        return self.column(name) if name in self.headers else pd.Series("", self.rows.index, dtype=str)

    def numbers(self, name: str, least: float = 0, most: float = LARGEST) -> Floats:
        """NaN where the value is missing, and also where it is a fault, which is recorded."""
        values = self.column(name)
        if pd.api.types.is_numeric_dtype(values):
            return values.to_numpy(dtype=float)
        codes, cells = pd.factorize(values)
        evidence = [] if values.name in self.unsettled else cells.tolist()
        read = number_reader(evidence, self.decimal, point_is_usual=self.point_is_usual)
        found, faults = np.full(len(cells), np.nan), {}
        for code, cell in enumerate(cells.tolist()):
            try:
                found[code] = np.nan if (number := read(cell)) is None else number
            except InvalidInput as error:
                faults[code] = str(error)
        if faults:
            message = f"In {values.name!r}, {next(iter(faults.values()))}"
            self.findings.fault(values.index[np.isin(codes, list(faults))], message)
        if (outside := (found < least) | (found > most)).any():
            self.findings.fault(
                values.index[outside[codes]],
                f"{values.name!r} must be from {least:g} to {most:g}, unlike {listing(cells[outside], 3)}. "
                "Leave it blank where it is not known.",
            )
        return np.where(outside, np.nan, found)[codes]


def read_listing(
    source: Source,
    findings: Findings,
    required: Sequence[str],
    optional: Sequence[str] = (),
    columns: Mapping[str, str] | None = None,
    options: FileOptions | None = None,
) -> Listing:
    table = read_table(
        source.content, source.name, required=required, optional=optional, columns=columns, options=options
    )
    if table.delimiter == ";" and not table.options.decimal:
        table.notes += [
            f"{header!r} has values like 1.500. A filter or `cut` reads that as 1.5, unless `decimal` is ','."
            for header in table.cells
            if could_be_thousands(table.cells.array(header).unique())
        ]
    for note in table.notes:
        findings.warn(note)
    index = pd.MultiIndex.from_product([[source.name], table.rows])
    rows = pd.DataFrame({header: table.cells.array(header) for header in table.cells}, index=index)
    return Listing(
        rows, findings, table.headers, table.options.decimal, table.delimiter != ";", table.unsettled
    )
