"""One calibration problem for the full sample and for each of its replicates."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from weighting.methods.bundling import Bundled
from weighting.methods.distances import Distance
from weighting.methods.newton import Problem
from weighting.methods.terms import Floats

Columns = NDArray[np.intp] | slice


@dataclass(frozen=True)
class Model:
    """x, as blocks side by side. A block's scale, if any, multiplies each of its rows in each column."""

    blocks: Sequence[tuple[sparse.csr_array, Floats | None]]

    def matrix(self, column: int) -> sparse.csr_array:
        scaled = [x if scale is None else x.multiply(scale[:, [column]]) for x, scale in self.blocks]
        return sparse.csr_array(scaled[0] if len(scaled) == 1 else sparse.hstack(scaled))

    def take(self, rows: slice) -> "Model":
        return Model([(x[rows], None if scale is None else scale[rows]) for x, scale in self.blocks])

    def times(self, multipliers: Floats, columns: Columns) -> Floats:
        products, start = [], 0
        for x, scale in self.blocks:
            product = x @ multipliers[start : (start := start + x.shape[1])]
            products.append(product if scale is None else scale[:, columns] * product)
        return reduce(np.add, products)

    def totals(self, weights: Floats, columns: Columns) -> Floats:
        parts = [x @ (weights if scale is None else scale[:, columns] * weights) for x, scale in self._turned]
        return parts[0] if len(parts) == 1 else np.vstack(parts)

    @cached_property
    def _turned(self) -> list[tuple[sparse.csc_array, Floats | None]]:
        return [(x.T, scale) for x, scale in self.blocks]


@dataclass(frozen=True)
class Problems:
    """A `Problem` for each column of `weights` and `totals`. Column 0 is the full sample."""

    model: Model
    is_indicator: NDArray[np.bool_]
    weights: Floats
    totals: Floats
    distance: Distance
    labels: list[str]
    centred: tuple[sparse.csr_array, Floats] | None = None
    bundled: Bundled | None = None

    def __getitem__(self, column: int) -> Problem:
        return Problem(
            self.model.matrix(column),
            self.is_indicator,
            np.ascontiguousarray(self.weights[:, column]),
            self.totals[:, column],
            self.distance,
            (self.centred[0], self.centred[1][:, column]) if self.centred else None,
            self.bundled,
        )
