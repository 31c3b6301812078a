"""Model terms: the columns of x in sum(w a x) = T."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from fieldops.errors import InvalidInput, listing
from fieldops.tables.levels import LevelIndex, Levels, cross_levels, level_key, level_text

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Term:
    """Indicators of the cells of some crossed variables, or one numeric variable.

    With no variables it is the overall total.
    """

    variables: tuple[str, ...]
    cells: list[tuple[str, ...]]
    codes: NDArray[np.intp]
    values: Floats | None = None  # set for a numeric term, which has the one cell ()

    @classmethod
    def crossing(cls, variables: Sequence[str], columns: list[Levels], rows: int) -> "Term":
        codes, cells = cross_levels(columns, rows)
        return cls(tuple(variables), cells, codes)

    @classmethod
    def numeric(cls, variable: str, values: Floats) -> "Term":
        return cls((variable,), [()], np.zeros(len(values), dtype=np.intp), values)

    @property
    def name(self) -> str:
        return "*".join(self.variables) or "all cases"

    def level(self, cell: int) -> str:
        return "*".join(part or "(missing)" for part in self.cells[cell])

    def label(self, cell: int) -> str:
        return f"{self.name} = {self.level(cell)}" if self.cells[cell] else self.name

    def labels(self, cells: NDArray[np.bool_]) -> list[str]:
        return [self.label(cell) for cell in np.flatnonzero(cells).tolist()]

    def take(self, rows: NDArray[np.bool_] | NDArray[np.intp]) -> "Term":
        return replace(
            self, codes=self.codes[rows], values=None if self.values is None else self.values[rows]
        )

    def matrix(self) -> sparse.csr_array:
        rows = len(self.codes)
        entries = np.ones(rows) if self.values is None else self.values
        return sparse.csr_array((entries, self.codes, np.arange(rows + 1)), shape=(rows, len(self.cells)))

    def totals(self, weights: Floats) -> Floats:
        """sum(w x) for each cell and each column of weights."""
        if weights.ndim == 2 and weights.shape[1] > 1:
            return self.matrix().T @ weights
        column = weights.ravel() if self.values is None else self.values * weights.ravel()
        sums = np.bincount(self.codes, column, len(self.cells)).astype(float, copy=False)
        return sums.reshape(len(self.cells), *weights.shape[1:])

    def counts(self, rows: NDArray[np.bool_]) -> NDArray[np.intp]:
        return np.bincount(self.codes if rows.all() else self.codes[rows], minlength=len(self.cells))


def model_matrix(terms: Sequence[Term]) -> sparse.csr_array:
    """The terms' matrices as one, in which each row has an entry for each term."""
    rows, starts = len(terms[0].codes), np.cumsum([0, *(len(term.cells) for term in terms)])
    index = np.int32 if max(rows * len(terms), starts[-1]) < 2**31 else np.int64
    places, entries = np.empty((rows, len(terms)), dtype=index), np.ones((rows, len(terms)))
    for at, term in enumerate(terms):
        places[:, at] = term.codes + starts[at]
        if term.values is not None:
            entries[:, at] = term.values
    firsts = np.arange(0, places.size + 1, len(terms), dtype=index)
    return sparse.csr_array((entries.ravel(), places.ravel(), firsts), shape=(rows, starts[-1]))


def align_totals(
    term: Term, given: Mapping[tuple[str, ...], float], weighted: NDArray[np.bool_]
) -> tuple[Term, Floats]:
    """The given totals in the order of the term's cells, and the term with any cells that only they have.

    Every cell that holds one of the `weighted` rows must have a total.
    """
    labels = [list(dict.fromkeys(cell[index] for cell in term.cells)) for index in range(len(term.variables))]
    indexes = [LevelIndex(choices) for choices in labels]
    cells = {tuple(map(level_key, cell)): position for position, cell in enumerate(term.cells)}
    all_cells = list(term.cells)
    totals: dict[int, float] = {}
    for parts, total in given.items():
        if len(parts) != len(term.variables) or not 0 <= total < np.inf:
            control = f"{term.name} = {'*'.join(parts)}"
            message = f"The control {control} needs a level of each variable and a total of 0 or more."
            raise InvalidInput("invalid_control", message)
        found = [index.find(part) for index, part in zip(indexes, parts, strict=True)]
        cell = tuple(
            part if at is None else choices[at]
            for part, at, choices in zip(parts, found, labels, strict=True)
        )
        position = cells.setdefault(tuple(map(level_key, cell)), len(all_cells))
        if position == len(all_cells):
            all_cells.append(cell)
        if position in totals:
            raise InvalidInput(
                "invalid_control", f"The control {term.name} = {'*'.join(cell)} is given twice."
            )
        totals[position] = total
    aligned = replace(term, cells=all_cells)
    uncontrolled = ~np.isin(np.arange(len(all_cells)), list(totals))
    if uncontrolled.any() and (uncontrolled := uncontrolled & (aligned.counts(weighted) > 0)).any():
        raise InvalidInput(
            "missing_control",
            f"There is no control total for {listing(aligned.labels(uncontrolled))}, which the sample has.",
            f"Add it, or recode those cases. The controls' levels are {listing(map('*'.join, given))}.",
            levels=aligned.labels(uncontrolled),
        )
    return aligned, np.array([totals.get(position, 0) for position in range(len(all_cells))], dtype=float)


def split_level(level: object, variables: int) -> tuple[str, ...]:
    """The parts of a control's level, which is `F*Black` or `("F", "Black")` for a crossing."""
    parts = level if isinstance(level, tuple) else level_text(level).split("*") if variables > 1 else [level]
    return tuple(map(level_text, parts))


@dataclass(frozen=True)
class Merged:
    groups: NDArray[np.intp]  # of each row
    examples: NDArray[np.intp]  # a row of each group
    terms: list[Term]  # over the groups

    def sums(self, weights: Floats) -> Floats:
        return Term((), [()] * len(self.examples), self.groups).totals(weights)


def merge_rows(terms: Sequence[Term], more_keys: Sequence[NDArray[np.generic]]) -> Merged:
    """Group the rows that agree on all the terms and keys, since a calibration treats them alike."""
    keys = [*(term.codes if term.values is None else term.values for term in terms), *more_keys]
    groups = np.zeros(len(keys[0]), dtype=np.int64)
    span = 1
    for key in keys:
        codes = key if key.dtype == np.intp else pd.factorize(key)[0]
        width = int(codes.max()) + 1
        if span * width >= 2**62:
            groups, distinct = pd.factorize(groups)
            span = len(distinct)
        groups *= width
        groups += codes.astype(np.int64, copy=False)
        span *= width
    # By default pandas sizes its table for all the rows, and the table then falls out of the cache.
    groups, distinct = pd.factorize(groups, size_hint=min(span, len(groups)))
    examples = np.empty(len(distinct), dtype=np.intp)
    examples[groups] = np.arange(len(groups))
    return Merged(groups, examples, [term.take(examples) for term in terms])
