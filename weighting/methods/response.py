"""Response models. Each `_response` function gives 1 / propensity for respondents and 0 for the rest."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fieldops.errors import InvalidInput, listing
from weighting.methods.columns import Fit
from weighting.methods.distances import Distance, make_distance
from weighting.methods.fitting import fit_controls
from weighting.methods.terms import Floats, Term

_LEAST_PROPENSITY = 1e-7


@dataclass(frozen=True)
class LogisticFit(Fit):
    propensities: Floats  # of the full sample, for nonrespondents too


def calibrated_response(
    terms: Sequence[Term], weights: Floats, responded: NDArray[np.bool_], distance: Distance
) -> Fit:
    """Solve sum(w a x, respondents) = sum(w x, all cases).

    Biemer and Liao, Add Health Wave V weighting specifications, equations (8) and (9). With one set of
    cells, a is the weighting-class factor sum(w) / sum(w, respondents). Bounds are the respondents'.
    """
    rows = np.flatnonzero(responded)
    totals = _totals(terms, weights)
    theirs, carried = [term.take(rows) for term in terms], weights.take(rows, axis=0)
    _refuse_cells_without_response(terms, totals, _totals(theirs, carried))
    fit = fit_controls(theirs, totals, carried, distance)
    factors = np.zeros_like(weights)
    factors[rows] = fit.factors
    return Fit(factors, fit.iterations)


def logistic_propensities(terms: Sequence[Term], weights: Floats, responded: NDArray[np.bool_]) -> Fit:
    """Maximum likelihood: solve sum(w p x, all cases) = sum(w x, respondents) with p = expit(x'beta).

    These score equations are a calibration with the factor p, which is GEM on (0, 1/2, 1).
    """
    totals = _totals(terms, weights * responded[:, None])
    return fit_controls(terms, totals, weights, make_distance("gem", 0.0, 0.5, 1.0, len(weights)))


def quantile_classes(propensities: Floats, classes: int) -> NDArray[np.intp]:
    """Classes of about equal size by rising propensity. Ties all go to the class of their middle case."""
    _, ranks, counts = np.unique(np.round(propensities, 10), return_inverse=True, return_counts=True)
    doubled_middles = 2 * np.cumsum(counts) - counts
    return np.unique(doubled_middles * classes // (2 * len(propensities)), return_inverse=True)[1][ranks]


def logistic_response(terms: Sequence[Term], weights: Floats, responded: NDArray[np.bool_]) -> LogisticFit:
    _refuse_cells_without_response(
        terms, _totals(terms, weights), _totals(terms, weights * responded[:, None])
    )
    try:
        fit = logistic_propensities(terms, weights, responded)
    except InvalidInput as failure:
        if failure.code != "not_converged":
            raise
        message = "The logistic model has no finite fit, as when a term separates respondents from the rest."
        raise InvalidInput("separation", message, "Use fewer or coarser terms.", **failure.details) from None
    if (hopeless := (fit.factors < _LEAST_PROPENSITY) & (weights > 0)).any():
        column = int(hopeless.any(axis=0).argmax())
        error = InvalidInput(
            "separation",
            f"The model gives {hopeless[:, column].sum():,} cases no chance of responding, "
            "so their weight would be lost.",
            "Use fewer or coarser terms.",
        )
        raise error.in_replicate(column)
    carried = responded[:, None] & (weights > 0)
    factors = np.divide(1, fit.factors, out=np.zeros_like(weights), where=carried)
    return LogisticFit(factors, fit.iterations, fit.factors[:, 0])


def _totals(terms: Sequence[Term], weights: Floats) -> list[Floats]:
    return [term.totals(weights) for term in terms]


def _refuse_cells_without_response(
    terms: Sequence[Term], totals: Sequence[Floats], of_respondents: Sequence[Floats]
) -> None:
    for term, total, carried in zip(terms, totals, of_respondents, strict=True):
        if term.values is None and (lost := (total > 0) & (carried == 0)).any():
            column = int(lost.any(axis=0).argmax())
            cells = term.labels(lost[:, column])
            error = InvalidInput(
                "empty_cell",
                f"No case can take over the weight of {listing(cells)}.",
                "Merge thin cells with `collapse: {min_cases: 20}`, or use coarser terms.",
                cells=cells,
            )
            raise error.in_replicate(column)
