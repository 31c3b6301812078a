from typing import Self

import numpy as np
from pydantic import Field, model_validator

from weighting.methods.distances import make_distance
from weighting.methods.dual_frame import DualFrame, ZeroControls
from weighting.methods.terms import Floats, Term, merge_rows
from weighting.recipes.mixing import Mixing, mix
from weighting.recipes.model import (
    BoundedStep,
    TermSpec,
    record_totals,
    refuse_negative,
    spread,
    term_variables,
    warn_of_vanishing,
)
from weighting.recipes.sample import Mask, StepContext, Weights
from weighting.recipes.watching import Cells, show


class DualFrameCalibration(Mixing, BoundedStep):
    """Calibrates two sets until they agree on some items, and mixes them: eta w_A a_A + (1 - eta) w_B a_B.

    Both keep the overall total and the totals of `terms`, or where those differ, meet at their mix.
    """

    TITLE = "Dual-frame calibration"
    PURPOSE = "Two sets are calibrated until they agree on some items, and then mixed."

    sets: list[str] = Field(min_length=2, max_length=2)
    agree_on: list[TermSpec] = Field(min_length=1, max_length=500, description="The zero controls.")
    eta: float | None = Field(
        default=None, gt=0, lt=1, description="The first set's share. By default `by` measures it."
    )

    @model_validator(mode="after")
    def _eta_is_fixed_or_measured(self) -> Self:
        if self.eta:
            self.refuse_measuring("eta")
        return self

    def variables(self) -> list[str]:
        return [*super().variables(), *(name for term in self.agree_on for name in term_variables(term))]

    def apply(self, weights: Weights, context: StepContext) -> Weights:
        parts, shares = self.parts_and_shares([self.eta, 1 - self.eta] if self.eta else None, context)
        rows = np.any([part.of_respondents[:, 0] != 0 for part in parts], axis=0)
        pair = np.stack([part.of_respondents[rows] for part in parts])
        refuse_negative(pair.min(axis=0))
        before = (shares[:, None] * pair).sum(axis=0)
        kept = self.with_intercept(self._terms(self.terms, rows, pair, context), rows, context)
        agreed = self._terms(self.agree_on, rows, pair, context)
        totals = [term.totals(before) for term in kept]

        lower, centre, upper = self.bounds(rows, context)
        distance = make_distance("gem", lower, centre, upper, int(rows.sum()))
        merged = merge_rows([*kept, *agreed], distance.per_unit)
        frames = DualFrame(
            (f"set {self.sets[0]!r}", f"set {self.sets[1]!r}"),
            np.stack([merged.sums(each) for each in pair]),
            merged.terms[: len(kept)],
            totals,
            [ZeroControls(merged.terms[len(kept) :])],
            distance.take(merged.examples),
        )
        frames.refuse_one_sided_levels("Merge thin levels with `collapse: {min_cases: 20}`.")
        fit = frames.solve(shares[0])
        factors = fit.factors[:, merged.groups]
        warn_of_vanishing(factors[:, :, 0][pair[:, :, 0] > 0], context)
        after = pair * factors
        record_totals(kept, totals, before, (shares[:, None] * after).sum(axis=0), context)
        context.details |= {"iterations": fit.iterations, "agreement": _agreement(agreed, pair, after[0])}
        return mix(parts, [spread(each, rows, 0.0) for each in after], shares)

    def _terms(self, specs: list[TermSpec], rows: Mask, pair: Floats, context: StepContext) -> list[Term]:
        terms, both = self.build_terms(specs, rows, context), pair.sum(axis=0)
        for term in terms:
            show(context, Cells(term, rows, both))
        return [
            self.thickened(term, np.minimum(*(term.counts(each[:, 0] != 0) for each in pair)), context)
            for term in terms
        ]


def _agreement(terms: list[Term], before: Floats, after: Floats) -> list[dict[str, object]]:
    return [
        {"term": term.name, "level": term.level(cell), "before": [first, second], "agreed": agreed}
        for term in terms
        for cell, (first, second, agreed) in enumerate(
            term.totals(np.column_stack([*before[:, :, 0], after[:, 0]])).tolist()
        )
    ]
