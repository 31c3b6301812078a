"""What the steps that adjust for nonresponse share: whom they adjust, and among whom."""

from dataclasses import replace
from typing import Literal

from pydantic import Field

from fieldops.errors import InvalidInput, counted, listing
from weighting.methods.columns import Fit
from weighting.methods.terms import Floats, Term
from weighting.recipes.model import ModelStep, adjusted, is_reported, record_totals, refuse_negative
from weighting.recipes.sample import Mask, StepContext, Weights


class ResponseStep(ModelStep):
    """After an NRFU draw only Phase 2 respondents are adjusted, to the selected cases, and Phase 1
    respondents keep their weight (Biemer and Liao, equation 6).
    """

    weighted: bool = Field(default=True, description="Whether the model is fitted with the current weights.")
    among: Literal["selected", "all"] | None = Field(
        default=None, description="The cases to adjust among: by default the selected, if the set has any."
    )

    def fit(
        self, fitting: Floats, rows: Mask, responded: Mask, context: StepContext
    ) -> tuple[list[Term], Fit]:
        """The terms whose totals the fit meets, if any, and 1 / propensity or 0 for each of `rows`."""
        raise NotImplementedError

    def apply(self, weights: Weights, context: StepContext) -> Weights:
        rows = self._cases_to_adjust(weights, context)
        responded = weights.respondents[rows]
        context.details |= {"cases": int(rows.sum()), "respondents": int(responded.sum())}
        if responded.all():
            context.warn("There was no nonresponse for this step to adjust for.")
            return weights
        if not responded.any():
            whom = (
                "selected for follow-up in Phase 2"
                if context.details["among"] == "selected"
                else "with a weight"
            )
            message = f"None of the {counted(len(responded), 'eligible case')} {whom} has responded."
            hint = (
                "Record the outcomes and freeze again. With `among: all`, Phase 1 respondents stand for them."
            )
            raise InvalidInput("no_respondents", message, hint)
        if context.details["among"] == "selected" and is_reported(context):
            draws = context.sample.cases["nrfu_draw"][rows]
            if silent := sorted(set(draws.unique()) - set(draws[responded].unique())):
                context.warn(
                    f"Draw {listing(silent)} has no Phase 2 respondent, so those of other draws stand for it."
                )

        current = weights.values[rows]
        refuse_negative(current)
        fitting = current if self.weighted else context.sample.replicate_factors[rows]
        terms, fit = self.fit(fitting, rows, responded, context)
        context.details["iterations"] = fit.iterations
        if terms and is_reported(context):
            full = fitting[:, :1]
            targets = [term.totals(full) for term in terms]
            record_totals(terms, targets, full * responded[:, None], full * fit.factors[:, :1], context)
        drift = float(current[:, 0] @ fit.factors[:, 0] / current[:, 0].sum())
        values = adjusted(weights.values, fit.factors, rows, 1.0)
        return replace(weights, values=values, drift=weights.drift * drift)

    def _cases_to_adjust(self, weights: Weights, context: StepContext) -> Mask:
        sample = context.sample
        rows = sample.eligible & (weights.values[:, 0] > 0)
        context.details["among"] = among = self.among or ("selected" if weights.selected.any() else "all")
        if among == "all":
            return rows
        if not weights.selected.any():
            message = "This set has no Phase 2: none of its cases was selected in an NRFU draw."
            raise InvalidInput(
                "no_phase2", message, "Draw before the freeze, or leave out `among: selected`."
            )
        if never_pooled := int((rows & ~weights.respondents & sample.where("nrfu", "")).sum()):
            context.warn(
                f"{counted(never_pooled, 'nonrespondent')} never entered an NRFU draw, so this step does "
                "not adjust for them. Calibration to the frame covers them, as does a further step with "
                "`among: all`."
            )
        return rows & weights.selected
