"""The composite response rate of Singh, Iannacchione, Chen and Dever. Step numbers are their Appendix A's.

Sample A is every case at its base weight. Sample B is the cases whose outcome after follow-up is known, at
their two-phase weights. Rows may be merged cases. Weights have columns for the full sample and replicates.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from fieldops.errors import InvalidInput, listing
from fieldops.variance.design import Mask
from weighting.methods.distances import Distance, make_distance
from weighting.methods.dual_frame import DualFrame, ZeroControls
from weighting.methods.estimation import quotients
from weighting.methods.fitting import fit_controls
from weighting.methods.terms import Floats, Term, model_matrix


@dataclass(frozen=True)
class Statuses:
    resolved: Mask  # responded or was found ineligible: the paper's u
    counts: Mask  # in the numerator of the rate that is reported
    in_base: Mask  # in its denominator
    selected: Mask  # for follow-up, by chance or for certain
    pool: Mask  # subject to chance in the draw, whether or not selected


@dataclass(frozen=True)
class Rates:
    """Each has a row for each domain, and the columns of the weights."""

    fixed: dict[str, Floats]
    composite: Floats  # one of those for each eta


@dataclass(frozen=True)
class CompositeModel:
    statuses: Statuses
    poststrata: Sequence[Term]
    totals: Sequence[Floats] | None  # by default sample A's own
    predictors: Sequence[Term]
    domains: Sequence[Term]
    poststratifying: Distance
    agreeing: Distance
    most_inverse_propensity: float | None
    fit_to_sample: bool  # or to the follow-up's own totals, which are less precise but can always be met

    def rates(self, design: Floats, etas: Sequence[float], progress: Callable[[float], None]) -> Rates:
        """`design` holds the design weights of A and of B (steps 1 and 2)."""
        statuses = self.statuses
        totals = self.totals or [term.totals(design[0]) for term in self.poststrata]
        weights = np.stack([self._poststratified(*pair, totals) for pair in zip("AB", design, strict=True)])
        with _step("The imputation model"):
            resolved = self._imputed(weights)
        in_phase1 = ~statuses.selected & ~statuses.pool
        fixed = {
            "initial": self._rate(design[0], statuses.counts & in_phase1, statuses.in_base),
            "follow_up": self._rate(
                design[1] * statuses.selected[:, None], statuses.counts, statuses.in_base
            ),
            "double_sampling": self._rate(design[1], statuses.counts, statuses.in_base),
            "imputed": self._imputed_rate(weights, resolved),
            "poststratified": self._rate(weights[1], statuses.counts, statuses.in_base),
        }
        # Steps 7 and 8. With the second, the rates agree even where no control fixes a domain's size.
        zero_controls = [
            ZeroControls(self.domains, resolved, "respondents of "),
            ZeroControls(self.domains, 1 - resolved, "nonrespondents of "),
        ]
        frames = DualFrame(
            ("sample A", "sample B"), weights, self.poststrata, totals, zero_controls, self.agreeing
        )
        composite: list[Floats] = []
        self._refuse_full_response(weights, resolved)
        with _step("Dual-frame calibration"):
            frames.refuse_one_sided_levels(
                "Sample B is the cases whose outcome is known after follow-up. Use coarser `domains`."
            )
            for eta in etas:
                progress(len(composite) / len(etas))
                composite.append(
                    self._rate(weights[1] * frames.solve(eta).factors[1], statuses.counts, statuses.in_base)
                )
        return Rates(fixed, np.array(composite))

    def _refuse_full_response(self, weights: Floats, resolved: Floats) -> None:
        """Where B has no nonrespondent its rate is 1 under any weights, and A's cannot be brought to that."""
        for term in self.domains:
            in_a, in_b = (term.totals(each * (1 - resolved)) > 0 for each in weights)
            if (full := in_a & ~in_b).any():
                column = int(full.any(axis=0).argmax())
                where = f" in {listing(term.labels(full[:, column]))}" if term.variables else ""
                message = (
                    f"The follow-up has no nonrespondent{where}, so the imputed rate cannot be made to agree "
                    "with that of double sampling."
                )
                hint = (
                    "Use coarser `domains`. If all who were selected there responded, the domain can "
                    "instead be a term of `model`, with `fit_to: follow_up`."
                    if term.variables
                    else "With so little nonresponse left, the weighted `response_rate` serves."
                )
                raise InvalidInput("full_response", message, hint).in_replicate(column)

    def _poststratified(self, name: str, weights: Floats, totals: Sequence[Floats]) -> Floats:
        """Step 5: the Hajek ratio, and then GEM."""
        grand = next(
            total.sum(axis=0)
            for term, total in zip(self.poststrata, totals, strict=True)
            if term.values is None
        )
        sums = weights.sum(axis=0)
        scaled = weights * np.divide(grand, sums, out=np.ones_like(sums), where=sums > 0)
        with _step(f"Post-stratifying sample {name}"):
            return scaled * fit_controls(self.poststrata, totals, scaled, self.poststratifying).factors

    def _imputed(self, weights: Floats) -> Floats:
        """Step 6: u where it is known, and 1 / a for the unselected, where a solves

        sum(x w_B, outside the pool) + sum(x w_B a, resolved by follow-up) = sum(x w_A)
        """
        statuses, pool = self.statuses, self.statuses.pool
        converts = weights[1][pool] * statuses.resolved[pool, None]
        to_meet = (
            weights[0] - weights[1] * ~pool[:, None] if self.fit_to_sample else weights[1] * pool[:, None]
        )
        totals = [term.totals(to_meet) for term in self.predictors]
        centre = float(weights[1][pool, 0].sum() / converts[:, 0].sum())
        distance = make_distance("gem", 1.0, None, self.most_inverse_propensity, len(converts), centre)
        try:
            fit = fit_controls([term.take(pool) for term in self.predictors], totals, converts, distance)
        except InvalidInput as error:
            if "lower" not in error.details:
                raise
            message = (
                f"So many responded to the follow-up that the totals of {listing(error.details['controls'])} "
                "call for a propensity above 1."
            )
            hint = "Use coarser terms in `model`, or `fit_to: follow_up`."
            raise InvalidInput(error.code, message, hint, **error.details) from None
        resolved = np.repeat(statuses.resolved[:, None], converts.shape[1], axis=1).astype(float)
        resolved[pool] = np.where(statuses.selected[pool, None], resolved[pool], 1 / fit.factors)
        return resolved

    def _imputed_rate(self, weights: Floats, resolved: Floats) -> Floats:
        """Sample A's. It cannot tell how many of the unselected are ineligible, so B's shares serve."""
        statuses, everyone = self.statuses, np.ones(len(resolved), dtype=bool)
        uncounted = self._rate(weights[1], statuses.resolved & ~statuses.counts, everyone)
        base = self._rate(weights[1], statuses.in_base, everyone)
        share = self._rate(weights[0], resolved, everyone) - uncounted
        return quotients(share, base)

    def _rate(self, weights: Floats, values: Mask | Floats, in_base: Mask) -> Floats:
        by_domain = model_matrix(self.domains).T
        top, base = (
            by_domain @ (weights * values.reshape(len(weights), -1)),
            by_domain @ (weights * in_base[:, None]),
        )
        return quotients(top, base)


@contextmanager
def _step(name: str) -> Iterator[None]:
    try:
        yield
    except InvalidInput as error:
        raise error.at(name) from None
