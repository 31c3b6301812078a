"""Standard errors of weighted rates, by linearisation, from tallies and not from cases.

A rate's error is that of a total of scores z. Outside an NRFU pool, a case with weight w and value y has
z = w y. Within one, the stratum's total is a ratio estimate, so with m the mean of y over its selections

    z = w m                          if the case was not selected
    z = w m + k (w / p2) (y - m)     if it was

The variance of those scores among PSUs holds both phases, if the first took a small part of the population.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from fieldops.rules.dispositions import AAPOR_CLASSES, LateResponders, StudyRules
from fieldops.rules.phase2 import subsampled
from fieldops.rules.rates import RATE_NAMES, aapor_fractions, eligibility_fraction
from fieldops.rules.running_tallies import SUMS
from fieldops.variance.design import Warn
from fieldops.variance.intervals import intervals
from fieldops.variance.pools import FEWEST_SELECTIONS, pool_strata
from fieldops.variance.units import Codes, Floats, Units, membership

RATES_WITH_ERRORS = tuple(name for name in RATE_NAMES if name != "e")
_STEP = 1e-20
_MOST_DENSE = 200_000  # values, up to which a sparse matrix costs more to build than it saves

Matrix = Any  # a sparse array or a dense one


class Sampled(NamedTuple):
    """Weighed tallies by stratum and PSU, of the same cases as some other tallies. See `Spread`."""

    tallies: pd.DataFrame
    shared: Mapping[str, sparse.csr_array]


class _Scoring(NamedTuple):
    """The scores of values y are (outside y, k y) + by_mean @ means, where means = averaging @ y."""

    outside: Floats
    k: Floats
    averaging: sparse.csr_array
    by_mean: sparse.csr_array


class RateErrors:
    """Over weighed tallies that also have the sums `w_w`, `w_wp` and `wp_wp` of w^2, w^2 / p2 and (w / p2)^2.

    Within a tally z = a w + b w / p2, so a vector of every tally's a and then b stands for all the scores.
    """

    def __init__(
        self,
        tallies: pd.DataFrame,
        units: Units,
        rules: StudyRules,
        warn: Warn,
        sampled: Sampled | None = None,
    ) -> None:
        """With `sampled`, the rows of `units` are its tallies, and only `covariance` can be had."""
        self._tallies, self._units, self._rules = tallies, units, rules
        rows, shared = sampled or (tallies, _own_sums(tallies))
        self._squares, self._sums = _quadratic_form(shared, units)
        self._strata = pool_strata(rows, *subsampled(rows, "ignore"), units, FEWEST_SELECTIONS, warn)
        if sampled:
            strata, links = np.full(len(tallies), -1), shared["weight"].tocoo()
            np.maximum.at(strata, links.col, self._strata[links.row])
            self._strata = strata
        self._scorings: dict[LateResponders, _Scoring] = {}

    def of_groups(self, groups: Codes, count: int, confidence: float) -> list[dict[str, Any]]:
        """Each rate's `se`, `ci_low` and `ci_high` in each group. A tally of group -1 is in none."""
        in_group = membership(groups, count)
        first, rest = self._response_rate(in_group), self._aapor_rates(groups, in_group)
        rates, variances = (np.column_stack(pair) for pair in zip(first, rest, strict=True))
        freedom = self._units.domain_freedom(in_group.T.tocsr())[:, None]
        se = np.sqrt(variances)
        # After subsampling, the response rate's estimate can pass 1, near which the logit would mislead.
        is_share = (np.arange(rates.shape[1]) > 0) | (self._strata < 0).all()
        low, high = intervals(rates, se, np.maximum(freedom, 1), confidence, is_share)
        # Where all cases are alike, or lie in one PSU, the sample says nothing of the error.
        known = (freedom > 0) & (se > 1e-7) & np.isfinite(rates)
        table = np.stack([se, np.maximum(low, 0), np.minimum(high, np.maximum(rates, 1))], axis=2).tolist()
        return [
            {
                name: dict(zip(("se", "ci_low", "ci_high"), values, strict=True)) if has else None
                for name, values, has in zip(RATES_WITH_ERRORS, row, flags, strict=True)
            }
            for row, flags in zip(table, known, strict=True)
        ]

    def _response_rate(self, in_group: sparse.csr_array) -> tuple[Floats, Floats]:
        tallies, rule = self._tallies, self._rules.late_responders
        responded = tallies["respondent"].to_numpy(dtype=float)
        eligible = (tallies["eligibility"] == "eligible").to_numpy(dtype=float)
        base = in_group @ (tallies["weight"].to_numpy() * eligible)
        inverse = np.divide(1, base, out=np.zeros_like(base), where=base > 0)
        rates = in_group @ (tallies[rule].to_numpy() * responded) * inverse
        members = _handy(in_group.T)
        values = members * responded[:, None] * inverse[None, :]
        at_base_weight = members * eligible[:, None] * -(rates * inverse)[None, :]
        return np.where(base > 0, rates, np.nan), self._variances(values, rule, at_base_weight)

    def _aapor_rates(self, groups: Codes, in_group: sparse.csr_array) -> tuple[Floats, Floats]:
        classes = pd.Index(AAPOR_CLASSES).get_indexer(self._tallies["aapor_class"])
        by_class = membership(classes, len(AAPOR_CLASSES), self._tallies["ignore"].to_numpy())
        rates, slopes = _rates_and_slopes((in_group @ by_class.T).toarray(), self._rules.eligibility_rate)
        rows, width = np.flatnonzero(groups >= 0), rates.shape[1]
        places = np.repeat(rows, width), (groups[rows, None] * width + np.arange(width)).ravel()
        values = sparse.csr_array(
            (slopes[groups[rows], classes[rows]].ravel(), places), shape=(len(groups), rates.size)
        )
        return rates, self._variances(_handy(values), "ignore").reshape(rates.shape)

    def covariance(self, values: sparse.csr_array, *, two_phase: bool) -> Floats:
        """Among the columns' totals, weighted as AAPOR rates are, or by the base weight alone."""
        parts = (values, None) if two_phase else (sparse.csr_array(values.shape), values)
        own, by_mean, means = self._scores(parts[0], "ignore", parts[1])

        def products(matrix: sparse.csr_array) -> Floats:
            direct, pooled = matrix @ own, matrix @ by_mean
            crossed = means.T @ (pooled.T @ direct)
            return (direct.T @ direct + crossed + crossed.T + means.T @ (pooled.T @ pooled) @ means).toarray()

        return products(self._squares) - products(self._sums)

    def _variances(self, values: Matrix, rule: LateResponders, at_base_weight: Matrix = None) -> Floats:
        """Of each column's two-phase total of `values`, plus its base-weighted total of `at_base_weight`."""
        own, by_mean, means = self._scores(values, rule, at_base_weight)

        def sum_of_squares(matrix: sparse.csr_array) -> Floats:
            """Of matrix @ (own + by_mean @ means), which would be dense with many groups."""
            direct = matrix @ own
            if not by_mean.nnz:
                return (direct * direct).sum(axis=0)
            pooled = matrix @ by_mean
            crossed = 2 * (pooled.T @ direct) + (pooled.T @ pooled) @ means
            return (direct * direct).sum(axis=0) + (means * crossed).sum(axis=0)

        return np.maximum(sum_of_squares(self._squares) - sum_of_squares(self._sums), 0)

    def _scores(
        self, values: Matrix, rule: LateResponders, at_base_weight: Matrix
    ) -> tuple[Matrix, sparse.csr_array, Matrix]:
        """The scores are own + by_mean @ means."""
        if rule not in self._scorings:
            self._scorings[rule] = self._scoring(rule)
        outside, k, averaging, by_mean = self._scorings[rule]
        of_w = values * outside[:, None]
        parts = [of_w if at_base_weight is None else of_w + at_base_weight, values * k[:, None]]
        own = sparse.vstack(parts, format="csr") if sparse.issparse(values) else np.vstack(parts)
        return own, by_mean, averaging @ values

    def _scoring(self, rule: LateResponders) -> _Scoring:
        tallies = self._tallies
        chosen, pool = subsampled(tallies, rule)
        strata = np.where(pool, self._strata, -1)
        count = max(int(strata.max()) + 1, 1)
        expanded = np.where(chosen, tallies["expanded"].to_numpy(dtype=float, na_value=0.0), 0)
        k = np.divide(tallies[rule].to_numpy(), expanded, out=np.zeros(len(pool)), where=expanded > 0)
        totals = np.bincount(strata + 1, k * expanded, count + 1)[strata + 1]
        shares = np.divide(k * expanded, totals, out=np.zeros(len(pool)), where=totals > 0)
        by_mean = membership(np.tile(strata, 2), count, np.r_[np.ones(len(pool)), -k]).T.tocsr()
        return _Scoring((~pool).astype(float), k, membership(strata, count, shares), by_mean)


def _handy(values: sparse.sparray) -> Matrix:
    return values.toarray() if values.shape[0] * values.shape[1] <= _MOST_DENSE else values.tocsr()


def _own_sums(tallies: pd.DataFrame) -> dict[str, sparse.csr_array]:
    places = np.arange(len(tallies) + 1)
    return {
        name: sparse.csr_array(
            (tallies[name].to_numpy(dtype=float, na_value=0.0), places[:-1], places),
            shape=(len(tallies),) * 2,
        )
        for name in SUMS
    }


def _quadratic_form(
    shared: Mapping[str, sparse.csr_array], units: Units
) -> tuple[sparse.csr_array, sparse.csr_array]:
    """Matrices S and T such that the variance of the total of scores v is |S v|^2 - |T v|^2."""
    unit, inside = units.of_row, units.of_row >= 0
    stratum = np.where(inside, units.stratum[unit], -1)
    sizes = units.sizes[units.stratum[unit]]
    factor, alone = sizes / (sizes - 1), inside & units.is_case[unit]
    totals = sparse.hstack([shared["weight"], shared["expanded"]], format="csr")
    squares = membership(np.where(alone, -1, unit), len(units), np.sqrt(factor)) @ totals
    if alone.any():
        # Cases that are their own units enter as the Cholesky factor of each tally's sums of products.
        w_w, w_wp, wp_wp = ((factor * alone) @ shared[name] for name in ("w_w", "w_wp", "wp_wp"))
        first = np.sqrt(w_w)
        crossed = np.divide(w_wp, first, out=np.zeros_like(first), where=first > 0)
        second = np.sqrt(np.maximum(wp_wp - crossed**2, 0))
        own = sparse.diags_array([np.r_[first, second], crossed], offsets=[0, len(first)], format="csr")
        squares = sparse.vstack([squares, own], format="csr")
    return squares, membership(stratum, len(units.sizes), np.sqrt(factor / sizes)) @ totals


def _rates_and_slopes(totals: Floats, eligibility_rate: float | None) -> tuple[Floats, Floats]:
    """From totals by group and class: rates by group, and their derivatives by group, class and rate.

    A tiny imaginary step in one total gives the derivative in it to rounding error.
    """
    stepped = totals[:, None, :] + 1j * _STEP * np.eye(len(AAPOR_CLASSES))
    by_class: dict[str, Any] = {name: stepped[:, :, index] for index, name in enumerate(AAPOR_CLASSES)}

    def ratio(numerator: Any, denominator: Any) -> Any:
        return np.divide(numerator, denominator, out=np.zeros_like(numerator), where=denominator.real > 0)

    e = ratio(*eligibility_fraction(by_class)) if eligibility_rate is None else eligibility_rate
    fractions = aapor_fractions(by_class, e).values()
    rates = np.stack([ratio(*fraction) for fraction in fractions], axis=2)
    defined = np.stack([denominator[:, 0].real > 0 for _, denominator in fractions], axis=1)
    return np.where(defined, rates[:, 0].real, np.nan), rates.imag / _STEP
