from dataclasses import replace

import numpy as np
from pydantic import Field

from fieldops.errors import InvalidInput
from fieldops.rules.dispositions import DECEASED
from weighting.methods.terms import Floats
from weighting.recipes.model import Step
from weighting.recipes.sample import StepContext, Weights


class UndatedDeaths(Step):
    """Scales the weights by F_D = (T + d U) / T, for the dead who may have been alive on the status date.

    T is the eligible total that the set stands for, U the weight of deaths with no date, and d the weighted
    share of dated deaths that fell after the status date (Biemer and Liao, section 8).
    """

    TITLE = "Undated deaths"
    PURPOSE = "Respondents also stand for those of the undated dead who were alive on the status date."

    eligible_share: float | None = Field(default=None, ge=0, le=1, description="d, in place of the estimate.")

    def apply(self, weights: Weights, context: StepContext) -> Weights:
        if weights.death_share is not None:
            raise InvalidInput(
                "repeated_step",
                "This set already allows for undated deaths, by a step or by calibration to a set that does.",
                "Remove one step.",
            )
        sample = context.sample
        share = self._share(weights.basis, context)
        factor = sample.death_factor(weights.basis, share)
        if weights.external_totals and factor[0] > 1:
            context.warn(
                f"The weights now exceed the control table's totals by the factor {factor[0]:.6f}. "
                "Remove this step if those totals already count everyone who was eligible."
            )
        context.details |= {
            "undated_deaths": int(sample.undated_deaths.sum()),
            "eligible_share": float(share[0]),
            "death_factor": float(factor[0]),
        }
        # The dead's own weight is now allowed for, in the respondents' factor.
        return replace(weights.times(factor * ~sample.undated_deaths[:, None]), death_share=share)

    def _share(self, basis: Floats, context: StepContext) -> Floats:
        sample = context.sample
        if self.eligible_share is not None:
            return np.full(basis.shape[1], self.eligible_share)
        # A case that is ineligible on other grounds says nothing of how dates decide eligibility.
        dated = sample.cases["date_of_death"].notna().to_numpy() & (
            sample.eligible | sample.where("disposition", DECEASED)
        )
        all_dated = basis[dated].sum(axis=0)
        if not all_dated[0] and sample.undated_deaths.any():
            context.warn(
                f"No death has a date, so every undated death ({sample.undated_deaths.sum():,} in all) is "
                "taken as ineligible (d = 0). Set `eligible_share` if you know better."
            )
        # A replicate that drops every dated death keeps the full sample's share.
        after = basis[dated & sample.eligible].sum(axis=0)
        fallback = np.full(len(after), after[0] / all_dated[0] if all_dated[0] else 0.0)
        return np.divide(after, all_dated, out=fallback, where=all_dated > 0)
