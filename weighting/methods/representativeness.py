"""The R-indicator and its partials, after Schouten, Shlomo and Skinner.

The formulas are those of the RISQ project's R code, version 2.1 (de Heij, Schouten and Shlomo, 2015), with
two changes. The covariance of the coefficients is design-based, where RISQ takes the model's. And the bias
leaves out the error of the overall rate, which moves all propensities alike, and which clusters make large.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from fieldops.errors import InvalidInput
from fieldops.tables.levels import Levels, cross_levels
from fieldops.variance.units import membership
from weighting.methods.newton import hessian_solver
from weighting.methods.response import logistic_propensities
from weighting.methods.terms import Floats, Term, model_matrix

# From values with a row for each case or tally: the covariance among their columns' weighted totals.
Covariance = Callable[[sparse.csr_array], Floats]


@dataclass(frozen=True)
class Partials:
    """Of one variable's categories. Squared and summed, they give the variable's own."""

    shares: Floats
    rates: Floats
    unconditional: Floats  # sqrt(share) (rate - overall rate)
    conditional: Floats  # the root of the category's part of the variance within cells of the other variables


class ResponseModel:
    """A weighted logistic model. A row is a case, or a tally of cases that are alike in it."""

    def __init__(
        self,
        variables: Mapping[str, Levels],
        terms: Sequence[Sequence[str]],
        weights: Floats,
        responded: NDArray[np.bool_],
    ) -> None:
        self._variables, self._responded, self._total = variables, responded, float(weights.sum())
        self._shares = weights / self._total
        self._terms = [
            Term.crossing(names, [variables[name] for name in names], len(weights)) for names in terms
        ]
        try:
            self.propensities = logistic_propensities(self._terms, weights[:, None], responded).factors[:, 0]
        except InvalidInput:
            message = "The response model has no finite fit, as when the terms tell all respondents apart."
            raise InvalidInput("separation", message, "Use fewer or coarser terms.") from None
        self.rate = float(self._shares @ responded)

    @cached_property
    def variance(self) -> float:
        """S^2 = sum(w (p - mean p)^2) / sum(w), so that R = 1 - 2 S."""
        return float(self._shares @ (self.propensities - self.rate) ** 2)

    def errors(self, covariance: Covariance) -> tuple[float, float]:
        """The bias and the variance of S^2.

        With z = p (1 - p) x, B the covariance of z among cases, a that of z with p, and V that of beta:

            bias = tr(B V) - var(mean p)        variance = var(2 a'beta + S^2) + 2 tr(B V B V)

        where `mean p` and `S^2` vary with the sample alone, at the fitted beta.
        """
        p, x, shares = self.propensities, model_matrix(self._terms), self._shares
        centred, size = p - self.rate, x.shape[1]
        z = sparse.csr_array(x.multiply((p * (1 - p))[:, None]))
        mean_z = z.T @ shares
        among_cases = (z.T @ z.multiply(shares[:, None])).toarray() - np.outer(mean_z, mean_z)
        inverse = hessian_solver(x, shares * p * (1 - p))(np.eye(size))

        others = sparse.csr_array(np.column_stack([centred**2 - self.variance, centred]))
        scores = sparse.hstack([x.multiply((self._responded - p)[:, None]), others], format="csr")
        joint = covariance(scores) / self._total**2
        product = among_cases @ inverse @ joint[:size, :size] @ inverse
        slopes = np.r_[2 * inverse @ (z.T @ (shares * centred)), 1, 0]
        variance = slopes @ joint @ slopes + 2 * (product * product.T).sum()
        return float(np.trace(product) - joint[-1, -1]), float(max(variance, 0))

    def partials(self, name: str) -> Partials:
        codes, p = self._variables[name].codes, self.propensities
        others = [levels for other, levels in self._variables.items() if other != name]
        cells = cross_levels(others, len(p))[0]
        within = p - (np.bincount(cells, self._shares * p) / np.bincount(cells, self._shares))[cells]
        shares = np.bincount(codes, self._shares).astype(float)
        # The model meets each category's own rate, so that is also its mean propensity.
        rates = np.bincount(codes, self._shares * self._responded) / shares
        conditional = np.sqrt(np.bincount(codes, self._shares * within**2))
        return Partials(shares, rates, np.sqrt(shares) * (rates - self.rate), conditional)

    def unconditional_errors(self, name: str, partials: Partials, covariance: Covariance) -> Floats:
        """By linearisation in each category's totals of respondents and of cases."""
        codes, count = self._variables[name].codes, len(partials.shares)
        values = sparse.vstack(
            [membership(codes, count, self._responded.astype(float)), membership(codes, count)]
        )
        root, own = np.sqrt(partials.shares)[:, None], np.eye(count)
        gaps = (partials.rates - self.rate)[:, None]
        of_respondents = own / root - root
        of_cases = root * self.rate - own * partials.rates / root + gaps * (own / root - root) / 2
        slopes = np.hstack([of_respondents, of_cases]) / self._total
        variances = ((slopes @ covariance(sparse.csr_array(values.T))) * slopes).sum(axis=1)
        return np.sqrt(np.maximum(variances, 0))
