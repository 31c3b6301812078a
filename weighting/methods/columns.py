"""Solving one calibration problem for the full sample and for each of its replicates."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fieldops.errors import InvalidInput, listing
from weighting.methods.following import follow_full_sample
from weighting.methods.infeasibility import explain_failure
from weighting.methods.newton import TOLERANCE, Problem, Solution, solve
from weighting.methods.problems import Problems
from weighting.methods.terms import Floats


@dataclass(frozen=True)
class Fit:
    factors: Floats
    iterations: int


def solve_columns(problems: Problems) -> Fit:
    """Factors shaped like the weights. An error says in `details["replicate"]` which column failed."""
    first = problems[0]
    full = _solve_alone(first, problems.labels, None)
    if problems.weights.shape[1] == 1:
        return Fit(full.factors[:, None], full.iterations)
    factors = np.empty(problems.weights.shape)
    factors[:, 0] = full.factors
    if first.is_cells:
        left = _fill_in_ratios(problems, first, factors)
    else:
        left = follow_full_sample(problems, first, full, factors)
    for column in left.tolist():
        try:
            factors[:, column] = _solve_alone(problems[column], problems.labels, full).factors
        except InvalidInput as error:
            raise error.in_replicate(column) from None
    return Fit(factors, full.iterations)


def _solve_alone(problem: Problem, labels: list[str], near: Solution | None) -> Solution:
    empty = (problem.sizes == 0) & (problem.totals != 0)
    if names := [labels[index] for index in np.flatnonzero(empty)]:
        raise InvalidInput(
            "empty_level",
            f"No respondent can carry the control total of {listing(names)}.",
            "Merge it with another level, which `collapse` does in a recipe.",
            controls=names,
        )
    solution = solve(problem, near.multipliers if near else None)
    if near and not solution.converged:  # the full sample's solution may lie far out in a tail
        solution = solve(problem)
    if not solution.converged:
        raise explain_failure(problem, solution, labels)
    return solution


def _fill_in_ratios(problems: Problems, first: Problem, factors: Floats) -> NDArray[np.intp]:
    """Each cell's ratio in every replicate. Gives those in which that misses a control."""
    weights, totals = problems.weights[:, 1:], problems.totals[:, 1:]
    sums = first.x.T @ weights
    ratios = np.divide(totals, sums, out=np.ones_like(sums), where=sums > 0)
    factors[:, 1:] = np.clip(first.x @ ratios, first.distance.lower, first.distance.upper)
    met = np.abs(first.x.T @ (weights * factors[:, 1:]) - totals) <= TOLERANCE * np.abs(totals)
    return 1 + np.flatnonzero(~met.all(axis=0))
