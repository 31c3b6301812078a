"""Trimming weights to limits, and handing what is trimmed to the other cases of their cells."""

from dataclasses import dataclass

import numpy as np

from fieldops.errors import InvalidInput, listing
from fieldops.variance.units import Codes
from weighting.methods.terms import Floats
from weighting.methods.trimming import JUST_UNDER, Rule, exceeds

MOST_ROUNDS = 5000
_ROUNDING = 1e-9  # of a total


@dataclass(frozen=True)
class Redistributed:
    """One column. A case with f copies stands for f cases, and `weights` are those of one copy."""

    weights: Floats
    limit: float
    first_limit: float
    rounds: int
    overflowing: Codes  # the cells that could not keep their totals


@dataclass(frozen=True)
class Redistribution:
    """w' = clip(g a_c w, floor, L): a_c keeps the total of cell c, and g the total of all.

    g differs from 1 only by what is trimmed from cases of no cell, whose a is 1, and from cells that
    overflow. With `equal`, amounts are added in place of both factors, as in R survey's trimWeights.
    """

    labels: list[str]  # of the cells
    floor: float = 0.0
    equal: bool = False
    may_overflow: bool = False

    def trim(
        self, weights: Floats, copies: Floats, cells: Codes, limit: float | Rule, *, recompute: bool
    ) -> Redistributed:
        """`cells` has -1 for none. With `recompute`, L falls to the rule's limit for the trimmed weights,
        until none of them exceeds that. L never rises.
        """
        first = current = limit(weights, copies) if callable(limit) else limit
        if not exceeds(weights, first) and weights.min() >= self.floor * JUST_UNDER:
            return Redistributed(np.clip(weights, self.floor, first), first, first, 0, np.empty(0, np.intp))
        for rounds in range(1, MOST_ROUNDS + 1):
            trimmed, overflowing = self._under(current, weights, copies, cells)
            if not (recompute and callable(limit)) or (lower := limit(trimmed, copies)) >= trimmed.max():
                return Redistributed(trimmed, current, first, rounds, overflowing)
            # The limits only approach their end. Stepping just under each one passes it.
            current = lower * JUST_UNDER
        raise InvalidInput(
            "not_converged",
            f"The limit was still falling after {MOST_ROUNDS:,} rounds, from {first:,.6g} to {current:,.6g}.",
            "Use a larger constant, or `recompute: false`.",
        )

    def _under(self, limit: float, weights: Floats, copies: Floats, cells: Codes) -> tuple[Floats, Codes]:
        total, count = float(weights @ copies), float(copies.sum())
        if not self.floor * (1 - _ROUNDING) <= total / count <= limit * (1 + _ROUNDING):
            message = f"The weights cannot keep their total {self._reason(total / count, limit)}."
            raise InvalidInput("infeasible_trim", message, "Widen the limits.", mean_weight=total / count)
        inside, wanted = cells >= 0, weights.copy()
        codes, size = cells[inside], len(self.labels)
        totals, counts = (_sums(codes, each[inside], size) for each in (weights * copies, copies))
        means = np.divide(totals, counts, out=np.full(size, self.floor), where=counts > 0)
        overflowing = np.flatnonzero(
            (means > limit * (1 + _ROUNDING)) | (means < self.floor * (1 - _ROUNDING))
        )
        if overflowing.size and not self.may_overflow:
            raise self._refusal(overflowing, means, limit)
        wanted[inside] = self._shifted(limit, weights[inside], copies[inside], codes, totals)
        full = np.isin(cells, overflowing)
        wanted[full] = np.clip(means[cells[full]], self.floor, limit)
        if overflowing.size or (np.clip(wanted, self.floor, limit) != wanted)[~inside].any():
            wanted = self._shifted(limit, wanted, copies, np.zeros_like(cells), np.array([total]))
        return np.clip(wanted, self.floor, limit), overflowing

    def _shifted(self, limit: float, weights: Floats, copies: Floats, cells: Codes, totals: Floats) -> Floats:
        """The weights, each cell's moved together so that they meet its total once they are clipped.

        Each pass holds a cell's cases that lie beyond one limit, that which they pass by more, and solves
        for the rest. Such cases are at that limit in the solution, so there are at most n passes.
        """

        def sums(values: Floats) -> Floats:
            return _sums(cells, values * copies, len(totals))

        shifted, held, free = weights, np.zeros_like(weights), np.ones(len(weights), dtype=bool)
        while True:
            missing = totals - sums(np.where(free, shifted, held))
            shares = np.ones_like(weights) if self.equal else shifted
            bases = sums(shares * free)
            rates = np.divide(missing, bases, out=np.zeros(len(totals)), where=bases > 0)
            shifted = shifted + shares * rates[cells]
            clipped = np.clip(shifted, self.floor, limit)
            beyond = (shifted - clipped) * free
            if not (reached := np.where((sums(beyond) >= 0)[cells], beyond > 0, beyond < 0)).any():
                return shifted
            held[reached], free = clipped[reached], free & ~reached

    def _reason(self, mean: float, limit: float) -> str:
        bound = f"under the limit of {limit:,.6g}" if mean > limit else f"over the floor of {self.floor:,.6g}"
        return f"{bound}, since the mean weight is {mean:,.6g}"

    def _refusal(self, overflowing: Codes, means: Floats, limit: float) -> InvalidInput:
        names = [self.labels[cell] for cell in overflowing]
        reason = self._reason(means[overflowing[0]], limit)
        others = f" Nor can {listing(names[1:])}." if names[1:] else ""
        return InvalidInput(
            "infeasible_trim",
            f"The cell {names[0]!r} cannot keep its total {reason}.{others}",
            "Widen the limits, merge cells, or set `overflow: spread` to pass the rest to other cells.",
            cells=names[:200],
        )


def _sums(cells: Codes, values: Floats, size: int) -> Floats:
    return np.bincount(cells, values, size).astype(float)
