"""Dual-frame calibration: Singh, Iannacchione, Chen and Dever, section 2."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fieldops.errors import InvalidInput, listing
from weighting.methods.columns import Fit, solve_columns
from weighting.methods.distances import Distance
from weighting.methods.fitting import control_labels
from weighting.methods.problems import Model, Problems
from weighting.methods.terms import Floats, Term, model_matrix


@dataclass(frozen=True)
class ZeroControls:
    """The samples must agree on these terms' totals, in which each row counts for its value."""

    terms: Sequence[Term]
    values: Floats | None = None
    prefix: str = ""


@dataclass(frozen=True)
class DualFrame:
    """Two samples of one population, A and B, whose weights have the same rows and columns.

    Each must meet `totals` on the terms x, and they must agree on z. The factors are the distance's at

        t_A = (x'lambda_A + z'lambda_z) / eta        t_B = (x'lambda_B - z'lambda_z) / (1 - eta)

    so the sample with the greater share eta moves less.
    """

    names: tuple[str, str]
    weights: Floats  # (2, rows, columns)
    terms: Sequence[Term]
    totals: Sequence[Floats]
    zero_controls: Sequence[ZeroControls]
    distance: Distance

    def solve(self, eta: Floats | float) -> Fit:
        """Factors shaped like the weights. `eta` may differ from column to column."""
        sample, rows = np.nonzero(self.weights.any(axis=2))
        in_a = (sample == 0)[:, None]
        weights = self.weights[sample, rows]
        shares = np.broadcast_to(np.where(in_a, eta, 1 - np.asarray(eta)), weights.shape)
        x = model_matrix(self.terms)[rows]
        blocks = [(sparse.hstack([x.multiply(in_a), x.multiply(~in_a)], format="csr"), 1 / shares)]
        labels = [f"{label} in {name}" for name in self.names for label in control_labels(self.terms)]
        for zero in self.zero_controls:
            signs = np.where(in_a, 1.0, -1.0) * (1 if zero.values is None else zero.values[rows])
            blocks.append((model_matrix(zero.terms)[rows], signs / shares))
            labels += [f"agreement on {zero.prefix}{label}" for label in control_labels(zero.terms)]
        totals = np.zeros((len(labels), weights.shape[1]))
        totals[: 2 * x.shape[1]] = np.vstack([*self.totals, *self.totals])
        # With x / eta and w eta in place of x and w, the sums are unchanged and the solver's t is the above.
        fit = solve_columns(
            Problems(
                Model(blocks),
                np.zeros(len(labels), dtype=bool),
                weights * shares,
                totals,
                self.distance.take(rows),
                labels,
            )
        )
        factors = np.zeros_like(self.weights)
        factors[sample, rows] = fit.factors
        return Fit(factors, fit.iterations)

    def refuse_one_sided_levels(self, hint: str) -> None:
        """The samples could agree on a level that one of them lacks only by erasing it from the other."""
        for zero in self.zero_controls:
            for term in (term for term in zero.terms if term.values is None):
                in_a, in_b = (
                    term.totals(each * (1 if zero.values is None else zero.values)) > 0
                    for each in self.weights
                )
                if (columns := np.flatnonzero((in_a != in_b).any(axis=0))).size:
                    lacks = self.names[int((in_a & ~in_b)[:, columns[0]].any())]
                    cells = (in_a & ~in_b if lacks == self.names[1] else in_b & ~in_a)[:, columns[0]]
                    levels = [zero.prefix + label for label in term.labels(cells)]
                    message = f"The two cannot agree on {listing(levels)}: {lacks} has no such case."
                    raise InvalidInput("empty_level", message, hint, controls=levels).in_replicate(columns[0])
