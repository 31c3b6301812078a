"""The units of a stage, with their sizes and strata."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fieldops.errors import listing
from fieldops.tables.filters import matches, refuse_absent_value
from fieldops.tables.levels import Levels, code_levels, cross_levels
from sampling.designs.labels import SCIENTIFIC
from sampling.designs.listing import LARGEST, Floats, Listing
from sampling.designs.stages.spec import RootF, Stage
from sampling.methods.boundaries import cumulative_root_f

Codes = NDArray[np.intp]


@dataclass(frozen=True)
class Units:
    """The frame's rows are in the order of their IDs, so nothing here depends on the order of a file."""

    frame: Listing
    of_row: Codes
    first_rows: Codes
    labels: NDArray[np.object_]

    def rows_of(self, chosen: NDArray[np.bool_]) -> pd.Index:
        return self.frame.rows.index[chosen[self.of_row]]

    def sums(self, values: Floats | None) -> Floats:
        return np.bincount(self.of_row, values).astype(float)

    def totals(self, name: str, least: float = -LARGEST, remedy: str | None = "Fill it in.") -> Floats:
        """With no `remedy`, a missing value counts as 0."""
        values, findings = self.frame.numbers(name, least), self.frame.findings
        findings.raise_any()
        if remedy:
            findings.refuse(self.frame.rows.index[np.isnan(values)], f"{name!r} is missing. {remedy}")
        return self.sums(np.nan_to_num(values))

    def levels(self, name: str) -> Levels:
        """Of a variable that all the rows of a unit must share."""
        found, findings = code_levels(self.frame.column(name)), self.frame.findings
        findings.refuse(self.frame.rows.index[found.missing], f"The stratum variable {name!r} is blank.")
        codes = found.codes[self.first_rows]
        split = self.sums((found.codes != codes[self.of_row]).astype(float)) > 0
        findings.refuse(
            self.rows_of(split),
            f"A cluster lies in more than one level of {name!r}: {listing(self.labels[split], 3)}. "
            "If these are different clusters with one label, add that variable to `unit`.",
        )
        return Levels(codes, found.labels, [])


def find_units(frame: Listing, stage: Stage, parents: Codes) -> Units:
    """Labels nest: the same label under two parents is two units."""
    if not stage.unit:
        rows = np.arange(len(frame.rows))
        return Units(frame, rows, rows, frame.column("case_id").to_numpy(dtype=object))
    columns = [code_levels(frame.column(name)) for name in stage.unit]
    for name, column in zip(stage.unit, columns, strict=True):
        frame.findings.refuse(frame.rows.index[column.missing], f"The cluster, {name!r}, is blank.")
        rounded = pd.Series(column.labels, dtype=str).str.fullmatch(SCIENTIFIC).to_numpy()
        message = f"The codes in {name!r} seem to be rounded, which joins clusters. Export them as text."
        frame.findings.refuse(frame.rows.index[rounded[column.codes]], message)
        for spellings in column.merged_spellings:
            frame.findings.warn(f"The spellings {listing(spellings)} of {name} were taken as one cluster.")
    codes, cells = cross_levels(columns, len(parents))
    _, first_rows, of_row = np.unique(parents * len(cells) + codes, return_index=True, return_inverse=True)
    labels = np.array(["*".join(cell) for cell in cells], dtype=object)
    alike = pd.Index(labels).duplicated(keep=False)
    frame.findings.refuse(frame.rows.index[alike[codes]], "A '*' in a label gives two clusters one name.")
    return Units(frame, of_row, first_rows, labels[codes[first_rows]])


def certain_units(units: Units, stage: Stage) -> NDArray[np.bool_]:
    if not stage.certainty:
        return np.zeros(len(units.labels), dtype=bool)
    return (
        units.sums(
            matches(stage.certainty, units.frame.column, refuse_absent_value, units.frame.decimal).astype(
                float
            )
        )
        > 0
    )


def unit_sizes(units: Units, stage: Stage, certain: NDArray[np.bool_]) -> Floats:
    """Without a size measure, a cluster's size under PPS is its number of rows, and otherwise 1."""
    if not stage.size:
        return units.sums(None) if stage.is_pps else np.ones(len(units.labels))
    remedy = "Set `min_size` to give such units a size, or leave them out with `where`."
    sizes = units.totals(stage.size, 0, None if stage.min_size else remedy)
    if stage.min_size:
        message = f"{stage.size!r} is missing or under `min_size`, and counts as {stage.min_size:g}."
        units.frame.findings.note(units.rows_of(sizes < stage.min_size), message)
        return np.maximum(sizes, stage.min_size)
    units.frame.findings.refuse(
        units.rows_of((sizes == 0) & ~certain & stage.is_pps),
        f"{stage.size!r} is 0, which gives no chance of selection. {remedy}",
    )
    return sizes


def unit_strata(units: Units, stage: Stage) -> tuple[Codes, list[str], list[dict[str, Any]]]:
    """Each unit's stratum, the strata's names, and any bounds that were computed."""
    columns: list[Levels] = []
    bounds: list[dict[str, Any]] = []
    for key in stage.strata:
        columns.append(_bands(units, key, columns, bounds) if isinstance(key, RootF) else units.levels(key))
    codes, cells = cross_levels(columns, len(units.labels))
    names = ["*".join(cell) for cell in cells]
    alike = pd.Index(names).duplicated(keep=False)
    units.frame.findings.refuse(units.rows_of(alike[codes]), "A '*' in a level gives two strata one name.")
    return codes, names, bounds


def _bands(units: Units, key: RootF, earlier: list[Levels], bounds: list[dict[str, Any]]) -> Levels:
    values = units.totals(key.cumulative_root_f)
    groups, cells = cross_levels(earlier, len(values))
    bands = np.zeros_like(groups)
    for code, members in pd.Series(groups).groupby(groups).indices.items():
        limits = cumulative_root_f(values[members], key.count, key.classes)
        bands[members] = np.searchsorted(limits, values[members])
        place = {"within": "*".join(cells[code]), "variable": key.cumulative_root_f}
        bounds += [
            place | {"stratum": number, "up_to": float(limit)}
            for number, limit in enumerate([*limits, values[members].max()], start=1)
        ]
    return Levels(bands, [str(number) for number in range(1, key.count + 1)], [])
