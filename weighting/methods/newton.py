"""The one solver behind raking, calibration and the response models."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.linalg.lapack import dpotrs, dpstrf

from weighting.methods.bundling import Bundled
from weighting.methods.distances import Distance
from weighting.methods.terms import Floats

TOLERANCE = 1e-8  # every control is met to this, relative to its size
AIM = 1e-12
_MOST_ITERATIONS = 200
# BLAS wakes its threads for several right-hand sides, which on a small system costs more than the solving.
_SMALL_SYSTEM = 500


@dataclass(frozen=True)
class Problem:
    """Find factors a, of the distance's form, with sum(w a x) = T."""

    x: sparse.csr_array
    is_indicator: NDArray[np.bool_]  # per column of x
    weights: Floats
    totals: Floats
    distance: Distance
    centred: tuple[sparse.csr_array, Floats] | None = None  # an x and T with the same solution, to iterate on
    bundled: Bundled | None = None  # the x that is iterated on, in a form that is quicker to multiply

    @cached_property
    def sizes(self) -> Floats:
        """sum(w |x|)."""
        return (self.x if self.is_indicator.all() else abs(self.x)).T @ self.weights

    @cached_property
    def scale(self) -> Floats:
        """What a miss is relative to: the total, or for one near 0, a part of the sum that cancels in it."""
        floor = np.where(self.is_indicator, 0, 1e-4 * self.sizes)
        scale = np.maximum(np.abs(self.totals), floor)
        return np.where(scale > 0, scale, 1.0)

    @property
    def is_cells(self) -> bool:
        """Whether x is one set of cells with common bounds, where every distance gives the plain ratio."""
        return bool(self.is_indicator.all()) and self.x.nnz == self.x.shape[0] and not self.distance.per_unit

    def misses(self, factors: Floats) -> Floats:
        return np.abs(self.x.T @ (self.weights * factors) - self.totals) / self.scale

    def hessian_solver(self, curvature: Floats) -> Callable[[Floats], Floats]:
        if self.bundled:
            return _solver(self.bundled.gram(curvature))
        return hessian_solver(self.centred[0] if self.centred else self.x, curvature)

    def totals_at(self, bound: Floats) -> Floats:
        """The indicator totals if every factor were at this bound."""
        with np.errstate(invalid="ignore"):
            return self.x.T @ np.where(self.weights > 0, self.weights * bound, 0)


@dataclass(frozen=True)
class Solution:
    factors: Floats  # also of the units that have no weight, for which they are the model's prediction
    multipliers: Floats
    pinned: NDArray[np.bool_]
    iterations: int
    miss: float

    @property
    def converged(self) -> bool:
        return self.miss <= TOLERANCE


def solve(problem: Problem, start: Floats | None = None) -> Solution:
    """Newton's method on the convex dual, sum(w F(x'lambda)) - T'lambda, where F' = a."""
    distance = problem.distance
    if problem.is_cells:
        return _solve_cells(problem)
    x, totals = problem.centred or (problem.x, problem.totals)
    pinned, pinned_factors = _pinned(problem)
    weights = np.where(pinned, 0, problem.weights)
    totals = totals - x.T @ (problem.weights * pinned_factors)
    moving = weights > 0

    def assess(multipliers: Floats) -> tuple[Floats, Floats, float, float]:
        factors, slopes, integrals = distance.evaluate(np.where(moving, x @ multipliers, 0))
        parts = weights * integrals
        objective = parts.sum() - totals @ multipliers
        noise = 1e-13 * (np.abs(parts).sum() + np.abs(totals) @ np.abs(multipliers))
        return slopes, totals - x.T @ (weights * factors), objective, noise

    def worst(residuals: Floats) -> float:
        return float(np.abs(residuals / problem.scale).max())

    multipliers = np.zeros(x.shape[1]) if start is None else start
    slopes, residuals, objective, noise = assess(multipliers)
    iterations, reach = 0, 1.0
    while worst(residuals) > AIM and iterations < _MOST_ITERATIONS:
        direction = problem.hessian_solver(weights * slopes)(residuals)
        step = longest = min(reach * distance.longest_step(np.where(moving, x @ direction, 0)), 1.0)
        for _ in range(60):
            trial = assess(multipliers + step * direction)
            fall = objective - trial[2]
            # Close to the solution the objective's changes drown in rounding error, and the misses decide.
            if fall > noise + 1e-4 * step * (direction @ residuals) or (
                fall >= -noise and worst(trial[1]) < 0.9 * worst(residuals)
            ):
                break
            step /= 2
        else:
            if not longest < 1:
                break
            reach = np.inf  # the limit left a step too short to tell from rounding error
            continue
        multipliers = multipliers + step * direction
        slopes, residuals, objective, noise = trial
        # One unit with a steep curve would otherwise hold all the others to tiny steps.
        reach = 1.25 * reach if step == longest < 1 else 1.0
        iterations += 1
    factors = np.where(pinned, pinned_factors, distance.factors(x @ multipliers))
    return Solution(factors, multipliers, pinned, iterations, float(problem.misses(factors).max()))


def _solve_cells(problem: Problem) -> Solution:
    weight = problem.x.T @ problem.weights
    ratios = np.divide(problem.totals, weight, out=np.ones_like(weight), where=weight > 0)
    factors = np.clip(problem.x @ ratios, problem.distance.lower, problem.distance.upper)
    pinned = np.zeros(len(factors), dtype=bool)
    return Solution(factors, np.zeros(len(weight)), pinned, 0, float(problem.misses(factors).max()))


def _pinned(problem: Problem) -> tuple[NDArray[np.bool_], Floats]:
    """Units of a level whose total leaves no room, such as a cell where everyone responded.

    Their factor is exactly the bound, which the curve itself only approaches.
    """
    pinned = np.zeros(len(problem.weights), dtype=bool)
    factors = np.zeros(len(problem.weights))
    for bound in (problem.distance.lower, problem.distance.upper):
        tight = problem.is_indicator & (
            np.abs(problem.totals_at(bound) - problem.totals) <= AIM * problem.totals
        )
        if not (tight := tight & (problem.sizes > 0)).any():
            continue
        members = (problem.x @ tight.astype(float) > 0) & np.isfinite(bound)
        pinned |= members
        factors = np.where(members, bound, factors)
    return pinned, factors


def hessian_solver(x: sparse.csr_array, curvature: Floats) -> Callable[[Floats], Floats]:
    """What solves H d = residuals, where H = x' diag(curvature) x."""
    return _solver((x.T @ x.multiply(curvature[:, None]).tocsr()).toarray())


def _solver(hessian: Floats) -> Callable[[Floats], Floats]:
    """Pivoted Cholesky leaves out the columns that redundant margins repeat."""
    used = np.flatnonzero(np.diag(hessian) > 1e-280)
    if not used.size:
        return np.zeros_like
    norms = np.sqrt(np.diag(hessian)[used])
    factor, pivots, rank, _ = dpstrf(hessian[np.ix_(used, used)] / norms / norms[:, None], tol=1e-12)
    if not rank:  # it overflowed
        return np.zeros_like
    kept = pivots[:rank] - 1
    factor, used, norms = np.asfortranarray(factor[:rank, :rank]), used[kept], norms[kept]

    def direction(residuals: Floats) -> Floats:
        sides = np.ascontiguousarray(residuals[used].T / norms)
        if sides.ndim == 2 and rank <= _SMALL_SYSTEM:
            solved = np.array([dpotrs(factor, side)[0] for side in sides])
        else:
            solved = dpotrs(factor, sides.T)[0].T
        found = np.zeros_like(residuals)
        found[used] = (solved / norms).T
        return found

    return direction
