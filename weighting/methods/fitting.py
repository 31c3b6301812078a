"""Fitting every column of a weight matrix to its control totals."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from fieldops.errors import InvalidInput, listing
from weighting.methods.bundling import Bundled
from weighting.methods.columns import Fit, solve_columns
from weighting.methods.distances import Distance
from weighting.methods.newton import TOLERANCE
from weighting.methods.problems import Model, Problems
from weighting.methods.terms import Floats, Merged, Term, merge_rows, model_matrix

MOST_CONTROLS = 10_000  # with several terms, the Hessian is dense in the controls


def fit_controls(terms: Sequence[Term], totals: Sequence[Floats], weights: Floats, distance: Distance) -> Fit:
    """Factors a, shaped like `weights`, with sum(w a x) = T in each column.

    Column 0 is the full sample and the rest are replicates. Each term's totals have one row per cell,
    and either one column or as many as `weights`. Rows with the same x and bounds are solved as one.
    """
    problems, merged = pose_problems(terms, totals, weights, distance)
    fit = solve_columns(problems)
    return Fit(fit.factors.take(merged.groups, axis=0), fit.iterations)


def pose_problems(
    terms: Sequence[Term],
    totals: Sequence[Floats],
    weights: Floats,
    distance: Distance,
    more_keys: Sequence[Floats] = (),
) -> tuple[Problems, Merged]:
    """The problems over groups of rows that agree on x, on the bounds and on `more_keys`."""
    keys = [*distance.per_unit, *more_keys]
    labels = control_labels(terms, dense=len(terms) > 1 or bool(keys))
    merged = merge_rows(terms, keys)
    sums = merged.sums(weights)
    is_indicator = np.concatenate([np.full(len(term.cells), term.values is None) for term in terms])
    targets = np.broadcast_to(np.vstack(totals), (len(labels), weights.shape[1]))
    centred = _centre_numeric_terms(merged.terms, targets, sums[:, 0] > 0)
    model = Model([(model_matrix(merged.terms), None)])
    problems = Problems(
        model,
        is_indicator,
        sums,
        targets,
        distance.take(merged.examples),
        labels,
        (model_matrix(centred[0]), centred[1]) if centred else None,
        Bundled(centred[0] if centred else merged.terms),
    )
    return problems, merged


def control_labels(terms: Sequence[Term], *, dense: bool = True) -> list[str]:
    labels = [term.label(cell) for term in terms for cell in range(len(term.cells))]
    if len(labels) > MOST_CONTROLS and dense:
        message = f"The terms have {len(labels):,} levels, and the limit is {MOST_CONTROLS:,}."
        raise InvalidInput("too_many_controls", message, "Write a numeric variable as {numeric: NAME}.")
    return labels


def _centre_numeric_terms(
    terms: Sequence[Term], targets: Floats, carried: NDArray[np.bool_]
) -> tuple[list[Term], Floats] | None:
    """Terms and T with each number measured from a middle value, where a margin fixes the sum of weights.

    Far from 0, as a timestamp is, a term would pass for a copy of the intercept and be left out.
    """
    totals = np.split(targets, np.cumsum([len(term.cells) for term in terms])[:-1])
    margins = [total for term, total in zip(terms, totals, strict=True) if term.values is None]
    if len(margins) in (0, len(terms)) or not carried.any():
        return None
    centred = list(terms)
    for index, term in enumerate(terms):
        if term.values is not None:
            middle = np.quantile(term.values[carried], 0.5, method="lower")
            centred[index] = replace(term, values=term.values - middle)
            totals[index] = totals[index] - middle * margins[0].sum(axis=0)
    return centred, np.vstack(totals)


def reconcile_totals(
    terms: Sequence[Term], totals: Sequence[Floats], weights: Floats, *, rescale: bool
) -> list[Floats]:
    """Check given totals before any iteration, and bring every margin to the grand total of the first.

    Margins that differ by more than rounding error are refused unless `rescale` is set.
    """
    reconciled = []
    first: tuple[Term, Floats] | None = None
    for term, total in zip(terms, totals, strict=True):
        if term.values is None:
            erased = total[:, 0] <= 0
            if erased.any() and (erased := erased & (term.counts(weights[:, 0] > 0) > 0)).any():
                message = f"The control total is 0 for {listing(term.labels(erased))}, which has respondents."
                raise InvalidInput(
                    "zero_control", message, "Correct it, or merge levels.", controls=term.labels(erased)
                )
            grand = total.sum(axis=0)
            first = first or (term, grand)
            if not rescale and abs(grand[0] - first[1][0]) > TOLERANCE / 2 * grand[0]:
                raise InvalidInput(
                    "inconsistent_totals",
                    f"The controls for {first[0].name} total {first[1][0]:,.12g}, "
                    f"and those for {term.name} {grand[0]:,.12g}.",
                    "Make them agree, or set `rescale_controls` to scale every margin to the first.",
                    totals={first[0].name: float(first[1][0]), term.name: float(grand[0])},
                )
            total = total * np.divide(first[1], grand, out=np.ones_like(grand), where=grand > 0)
        reconciled.append(total)
    return reconciled
