from dataclasses import replace
from typing import Self

from pydantic import model_validator

from weighting.methods.distances import make_distance
from weighting.methods.response import calibrated_response
from weighting.methods.terms import Floats
from weighting.recipes.model import ModelStep, adjusted
from weighting.recipes.sample import StepContext, Weights
from weighting.recipes.watching import Cells, show


class UnknownEligibility(ModelStep):
    """Hands the weight of cases of unknown eligibility to those, eligible or not, whose status is known.

    Within each cell of the crossed terms the factor is sum(w) / sum(w, known). So the unknown are taken
    to be eligible as often as the known, which is AAPOR's default e.
    """

    TITLE = "Unknown eligibility"
    PURPOSE = "The weight of cases of unknown eligibility passes to those whose eligibility is known."

    @model_validator(mode="after")
    def _cells_only(self) -> Self:
        self.refuse_numeric_terms("the terms are crossed into cells")
        return self

    def apply(self, weights: Weights, context: StepContext) -> Weights:
        sample = context.sample
        rows = (weights.values[:, 0] > 0) & ~sample.undated_deaths
        known = ~sample.unknown[rows]
        context.details["unknown_cases"] = int((~known).sum())
        weights = replace(weights, covers_unknown=True, two_phase_covers_unknown=True)
        if known.all():
            return weights
        term = self.build_term(self.crossed_terms()[0], rows, context)
        show(context, Cells(term, rows, weights.values[rows], known))
        term = self.thickened(term, term.counts(known), context)
        ratio = make_distance("linear", None, None, None, int(known.sum()))

        def handed_on(before: Floats) -> Floats:
            return adjusted(
                before, calibrated_response([term], before[rows], known, ratio).factors, rows, 1.0
            )

        values = handed_on(weights.values)
        # They differ in a set of Phase 1, and after other steps.
        two_phase = values if weights.two_phase is weights.values else handed_on(weights.two_phase)
        return replace(weights, values=values, basis=values, two_phase=two_phase)
