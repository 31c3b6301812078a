"""How well a response model fits, and how many coefficients it spends."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.lapack import dpstrf

from weighting.methods.terms import Floats, Term, merge_rows, model_matrix

_MOST_LEVELS_TO_EXPLAIN = 500


def goodness_of_fit(
    terms: Sequence[Term], propensities: Floats, weights: Floats, responded: NDArray[np.bool_]
) -> dict[str, Any]:
    """Deviance = -2 sum(w log(chance of what happened)), with w scaled to a mean of 1. AIC adds 2 df."""
    chances = np.maximum(np.where(responded, propensities, 1 - propensities), np.finfo(float).tiny)
    deviance = abs(float(2 * weights @ np.log(chances) / weights.mean()))
    df, redundant = _rank(terms)
    return {
        "deviance": deviance,
        "df": df,
        "aic": deviance + 2 * df,
        "redundant_terms": redundant,
        "sure_to_respond": int((propensities > 1 - 1e-7).sum()),
    }


def _rank(terms: Sequence[Term]) -> tuple[int, list[str]]:
    """That of the model matrix, and the terms that add nothing to those before them."""
    if len(terms) == 1:
        return len(terms[0].cells), []
    distinct = [
        term if term.values is None else replace(term, values=term.values - np.median(term.values))
        for term in merge_rows(terms, []).terms
    ]
    x = model_matrix([Term((), [()], np.zeros_like(distinct[0].codes)), *distinct])
    products = (x.T @ x).toarray()
    norms = np.sqrt(np.maximum(np.diag(products), np.finfo(float).tiny))
    products = products / norms / norms[:, None]

    def rank(columns: int) -> int:
        return int(dpstrf(products[:columns, :columns], tol=1e-10)[2])

    if len(products) > _MOST_LEVELS_TO_EXPLAIN:
        return rank(len(products)), []
    ranks = [rank(end) for end in np.cumsum([1, *(len(term.cells) for term in terms)])]
    return ranks[-1], [
        term.name for term, gain in zip(terms, np.diff(ranks), strict=True) if term.variables and not gain
    ]
