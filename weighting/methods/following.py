"""Solving replicates together, from the full sample's solution and with no Hessian but its own."""

import operator
from collections.abc import Callable, Iterable, Iterator
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from weighting.methods.newton import AIM, TOLERANCE, Problem, Solution
from weighting.methods.problems import Columns, Model, Problems
from weighting.methods.terms import Floats

_MOST_STEPS = 60
_STEPS_REMEMBERED = 20
# A tile of weights, and what is worked out from it, should stay in the processor's cache.
_COLUMNS_AT_ONCE = 50
_CELLS_AT_ONCE = 100_000


@np.errstate(over="ignore", invalid="ignore")  # steps that run away only leave their replicate unsolved
def follow_full_sample(
    problems: Problems, first: Problem, full: Solution, factors: Floats
) -> NDArray[np.intp]:
    """Fill in the factors of the replicates that L-BFGS can solve, and give those that it cannot.

    That is Nocedal and Wright's algorithm 7.4 with whole steps, and with the full sample's Hessian as each
    replicate's first guess at its own. No replicate's steps depend on those of another.
    """
    x = first.centred[0] if first.centred else first.x
    slopes = first.distance.evaluate(x @ full.multipliers)[1]
    solver = first.hessian_solver(np.where(full.pinned, 0, first.weights * slopes))
    totals = problems.centred[1] if problems.centred else problems.totals
    # A total near 0 can be met only as closely as the sum that cancels in it is known.
    cancelling = np.where(first.is_indicator, 0, abs(x).T @ first.weights)[:, None]
    scale = np.maximum(np.abs(totals), cancelling)
    scale[scale == 0] = 1

    count = factors.shape[1]
    tiles, unsolved = _Tiles(problems, full), np.arange(count) > 0
    for start in range(1, count, _COLUMNS_AT_ONCE):
        block = slice(start, min(start + _COLUMNS_AT_ONCE, count))
        columns, steps = np.arange(count)[block], _Steps(solver)
        multipliers = np.repeat(full.multipliers[:, None], len(columns), axis=1)
        best = np.full(len(columns), np.inf)
        residuals = totals[:, block] - tiles.totals_at_start(block)
        for _ in range(_MOST_STEPS):
            misses = np.abs(residuals / scale[:, columns]).max(axis=0)
            unsolved[columns[misses <= AIM]] = False
            going = (misses > AIM) & (misses < 2 * best)
            if not going.any():
                break
            columns, best = columns[going], np.minimum(best, misses)[going]
            multipliers[:, columns - start] += steps.next(residuals, going)
            chosen = block if len(columns) == multipliers.shape[1] else columns
            residuals = totals[:, chosen] - tiles.totals(multipliers[:, columns - start], chosen)
        tiles.fill(factors, multipliers, block)
    if problems.centred:  # what counts is the miss of the totals as they were given
        achieved = first.x.T @ (problems.weights * factors)
        unsolved |= (np.abs(achieved - problems.totals) > TOLERANCE * first.scale[:, None]).any(axis=0)
    return np.flatnonzero(unsolved)


class _Steps:
    """Each column's past steps, and what they did to its totals, which corrects the shared Hessian."""

    def __init__(self, solver: Callable[[Floats], Floats]) -> None:
        self._solver = solver
        self._past: list[tuple[Floats, Floats, Floats]] = []  # step, change and 1 / their product
        self._last: tuple[Floats, Floats] | None = None

    def next(self, residuals: Floats, going: NDArray[np.bool_]) -> Floats:
        """The step of each column that is `going`. The others are forgotten."""
        if self._last:
            step, change = self._last[0], self._last[1] - residuals
            curvature = _dots(step, change)
            inverse = np.divide(1, curvature, out=np.zeros_like(curvature), where=curvature > 1e-280)
            self._past = [*self._past, (step, change, inverse)][-_STEPS_REMEMBERED:]
        if not going.all():
            self._past = [(s[:, going], y[:, going], inverse[going]) for s, y, inverse in self._past]
        residuals = residuals[:, going]
        left, shares = residuals, []
        for step, change, inverse in reversed(self._past):
            shares.append(inverse * _dots(step, left))
            left = left - shares[-1] * change
        found = self._solver(left)
        for step, change, inverse in self._past:
            found += (shares.pop() - inverse * _dots(change, found)) * step
        self._last = found, residuals
        return found


def _dots(one: Floats, other: Floats) -> Floats:
    return np.einsum("ij,ij->j", one, other)


class _Tiles:
    """The problems' rows, a few thousand at a time."""

    def __init__(self, problems: Problems, full: Solution) -> None:
        self._weights, self._full = problems.weights, full
        self._expansion = problems.bundled.expansion if problems.bundled else None
        model = Model([(problems.bundled.cells, None)]) if problems.bundled else problems.model
        # Each tile gives a table of totals, which must be small beside the tile itself.
        height = max(
            _CELLS_AT_ONCE // min(self._weights.shape[1], _COLUMNS_AT_ONCE),
            2 * sum(x.shape[1] for x, _ in model.blocks),
        )
        spans = (slice(start, start + height) for start in range(0, len(self._weights), height))
        self._tiles = [(rows, model.take(rows), problems.distance.take(rows).for_columns()) for rows in spans]

    def totals_at_start(self, columns: slice) -> Floats:
        """Those under the full sample's multipliers."""
        if any(scale is not None for _, scale in self._tiles[0][1].blocks):
            count = columns.stop - columns.start
            return self.totals(np.repeat(self._full.multipliers[:, None], count, axis=1), columns)
        return self._sum(
            model.totals(self._weights[rows, columns] * self._full.factors[rows, None], columns)
            for rows, model, _ in self._tiles
        )

    def totals(self, multipliers: Floats, columns: Columns) -> Floats:
        return self._sum(
            model.totals(np.multiply(factors, self._taken(rows, columns), out=factors), columns)
            for rows, model, factors in self._factors(multipliers, columns)
        )

    def fill(self, factors: Floats, multipliers: Floats, columns: slice) -> None:
        for rows, _, found in self._factors(multipliers, columns):
            factors[rows, columns] = found

    def _taken(self, rows: slice, columns: Columns) -> Floats:
        tile = self._weights[rows]
        return tile[:, columns] if isinstance(columns, slice) else tile.take(columns, axis=1, mode="clip")

    def _factors(self, multipliers: Floats, columns: Columns) -> Iterator[tuple[slice, Model, Floats]]:
        by_cell = multipliers if self._expansion is None else self._expansion @ multipliers
        for rows, model, distance in self._tiles:
            factors = distance.factors(model.times(by_cell, columns))
            if (pinned := self._full.pinned[rows]).any():
                factors[pinned] = self._full.factors[rows][pinned, None]
            yield rows, model, factors

    def _sum(self, parts: Iterable[Floats]) -> Floats:
        by_cell = reduce(operator.iadd, parts)
        return by_cell if self._expansion is None else self._expansion.T @ by_cell
