"""Totals and ratios by domain, and their errors by linearisation or from replicates.

Either way an estimate has a column of deviations, so the error of a difference comes from their difference.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.special import stdtr

from fieldops.variance.units import Codes, Units, membership
from weighting.methods.terms import Floats


@dataclass(frozen=True, eq=False)
class Measure:
    """sum(w y) / sum(w x) in each domain, or without x, sum(w y). For a mean, x is 1."""

    y: NDArray[Any]
    x: NDArray[Any] | None
    domain: Codes  # -1 for a case that is in none, or has no answer
    domains: int

    def summing(self, values: NDArray[Any], rows: slice = slice(None)) -> sparse.csr_array:
        return membership(self.domain[rows], self.domains, values[rows].astype(float))

    def sums(self, weights: Floats, rows: slice = slice(None)) -> Floats:
        """The numerators, and below them any denominators, from the weights of those rows."""
        return np.stack([self.summing(each, rows) @ weights for each in (self.y, self.x) if each is not None])

    def estimates(self, weights: Floats) -> Floats:
        return _estimates(self.sums(weights))

    def counts(self, weights: Floats) -> Codes:
        return (self.summing(weights != 0) @ np.ones(len(weights))).astype(np.intp)

    def scores(self, weights: Floats) -> Floats:
        """Each case's linearised value: y for a total, and (y - R x) / sum(w x) for a ratio R."""
        if self.x is None:
            return self.y.astype(float)
        sums = self.sums(weights)
        ratios, inverses = (np.nan_to_num(quotients(top, sums[1])) for top in (sums[0], 1.0))
        return (self.y - ratios[self.domain] * self.x) * inverses[self.domain]

    def simple_variances(self, weights: Floats) -> Floats:
        """Under simple random sampling, with replacement, of as many cases as each domain has."""
        scores, by_weight = self.scores(weights), self.summing(weights)
        total = by_weight @ np.ones(len(weights))
        means = np.nan_to_num(quotients(by_weight @ scores, total))
        squares = by_weight @ (scores - means[self.domain]) ** 2
        return quotients(squares * total, self.counts(weights) - 1)


def _estimates(sums: Floats) -> Floats:
    return sums[0] if len(sums) == 1 else quotients(sums[0], sums[1])


def quotients(top: Floats | float, base: NDArray[Any]) -> Floats:
    """NaN where the base is 0."""
    return np.divide(top, base, out=np.full(base.shape, np.nan), where=base != 0)


def p_values(first: Floats, second: Floats, se: Floats, freedom: int) -> Floats:
    """Of the two-sided t test that two estimates are equal. NaN where their difference does not vary."""
    # What is left of a difference that calibration has fixed is the solver's rounding error.
    varies = se > 1e-8 * np.maximum(np.abs(first), np.abs(second))
    return 2 * stdtr(freedom, -np.abs(quotients(first - second, np.where(varies, se, 0))))


class Errors(Protocol):
    @property
    def degrees_of_freedom(self) -> int: ...

    def deviations(self, measure: Measure, set_name: str) -> sparse.csr_array:
        """A column for each domain."""

    def variances(self, deviations: sparse.csr_array) -> Floats: ...


@dataclass(frozen=True)
class Taylor:
    """The weights are taken as fixed. A case outside the domain scores 0, so its PSU stays in the design."""

    units: Units
    weights: Mapping[str, Floats]

    @property
    def degrees_of_freedom(self) -> int:
        return self.units.degrees_of_freedom

    def deviations(self, measure: Measure, set_name: str) -> sparse.csr_array:
        weights = self.weights[set_name]
        return self.units.totals(measure.summing(weights * measure.scores(weights)).T)

    def variances(self, deviations: sparse.csr_array) -> Floats:
        return self.units.variances(deviations)


@dataclass(frozen=True)
class Replicates:
    """`rows` gives the replicate weights of a set once, a few rows at a time."""

    coefficients: Floats
    degrees_of_freedom: int
    rows: Mapping[str, Iterable[Floats]]


class Replicated:
    """sum c_r (estimate_r - estimate)^2. A deviation is NaN where a replicate has no case of the domain."""

    def __init__(
        self, replicates: Replicates, weights: Mapping[str, Floats], measures: Sequence[Measure]
    ) -> None:
        self.degrees_of_freedom = replicates.degrees_of_freedom
        self._deviations = {}
        for name, full in weights.items():
            sums: list[Any] = [0.0] * len(measures)
            start = 0
            for chunk in replicates.rows[name]:
                rows, start, chunk = (
                    slice(start, start + len(chunk)),
                    start + len(chunk),
                    np.nan_to_num(chunk),
                )
                sums = [
                    so_far + measure.sums(chunk, rows) for so_far, measure in zip(sums, measures, strict=True)
                ]
            for measure, each in zip(measures, sums, strict=True):
                gaps = _estimates(each).T - measure.estimates(full)
                self._deviations[measure, name] = gaps * np.sqrt(replicates.coefficients)[:, None]

    def deviations(self, measure: Measure, set_name: str) -> sparse.csr_array:
        return sparse.csr_array(self._deviations[measure, set_name])

    def variances(self, deviations: sparse.csr_array) -> Floats:
        return deviations.power(2).sum(axis=0)

    def undefined(self, measure: Measure, set_name: str, domain: int) -> list[int]:
        return (np.flatnonzero(np.isnan(self._deviations[measure, set_name][:, domain])) + 1).tolist()
