from dataclasses import replace
from typing import NoReturn

from pydantic import Field

from fieldops.errors import InvalidInput
from fieldops.tables.filters import Filter, filter_variables, matches
from weighting.recipes.model import Step
from weighting.recipes.sample import StepContext, Weights


class Subset(Step):
    """Keeps some of the cases, such as a subsample. The others have no weight in this set.

    `controls: frame` still means the whole study, so calibration makes the subset stand for all of it.
    """

    TITLE = "Subset"
    PURPOSE = "Only some cases have a weight in this set."

    where: Filter = Field(description="The cases to keep.")

    def variables(self) -> list[str]:
        return filter_variables(self.where)

    def apply(self, weights: Weights, context: StepContext) -> Weights:
        kept = (
            matches(self.where, context.sample.column, _refuse_absent_value, context.sample.decimal)
            & weights.members
        )
        context.details["subset_cases"] = int(kept.sum())
        subset = replace(
            weights.times(kept[:, None].astype(float)),
            members=kept,
            respondents=weights.respondents & kept,
            selected=weights.selected & kept,
            partial=weights.partial or bool(weights.values[~kept, 0].any()),
        )
        if not subset.values[subset.respondents, 0].any():
            who = (
                f"None of the {kept.sum():,} cases with {self.where} has responded"
                if kept.any()
                else f"No case has {self.where}"
            )
            raise InvalidInput("empty_subset", f"{who}, so there is no one to weight.")
        return subset


def _refuse_absent_value(message: str) -> NoReturn:
    raise InvalidInput("empty_subset", message, "Correct the filter, or assign the cases first.")
