"""The factors for a household's several chances of selection, and for taking one of its adults."""

from typing import Any, ClassVar

import numpy as np
from pydantic import Field

from fieldops.errors import InvalidInput, listing
from fieldops.tables.filters import Filter, filter_variables, matches, refuse_absent_value
from fieldops.tables.levels import LevelIndex, code_levels
from fieldops.tables.names import name_key
from fieldops.tables.numbers import number_reader
from weighting.methods.terms import Floats
from weighting.recipes.model import Step
from weighting.recipes.sample import Mask, StepContext, Weights


class HouseholdStep(Step):
    """Multiplies each respondent's weight by a function of a count that the interview gave."""

    NAME: ClassVar[str]
    LEAST_CODE: ClassVar[int]  # from which a value is more likely a code for no answer than a count

    count: str = Field(min_length=1, description="The variable that holds the count.")
    cap: int | None = Field(default=None, ge=1, le=1000, description="Larger counts are taken as this.")
    unknown: list[str] = Field(default=[], description="Codes for no answer, such as don't know and refused.")
    where: Filter | None = Field(default=None, description="The cases to adjust. The rest get the factor 1.")

    def factors(self, counts: Floats) -> Floats:
        raise NotImplementedError

    def filled(self, counts: Floats, rows: Mask, context: StepContext) -> Floats:
        """The counts, with no gaps."""
        raise NotImplementedError

    def variables(self) -> list[str]:
        return [self.count, *filter_variables(self.where)]

    def apply(self, weights: Weights, context: StepContext) -> Weights:
        carriers = weights.respondents & (weights.values[:, 0] != 0)
        rows = carriers & (
            matches(self.where, context.sample.column, refuse_absent_value, context.sample.decimal)
            if self.where
            else True
        )
        if not rows.any():
            message = f"No respondent with a weight has {self.where}."
            raise InvalidInput("empty_subset", message, "Correct the filter.")
        if self.NAME in weights.counted and (twice := rows & weights.counted[self.NAME]).any():
            message = f"This factor has been applied already to {context.named(twice)}."
            raise InvalidInput("repeated_step", message, "Remove one step, or part them with `where`.")
        if weights.external_totals:
            context.warn(
                "This factor comes after calibration to a control table, whose totals no longer hold. "
                "Unless that table counts households, put this step first."
            )
        given = self._counts(rows, context)
        counts = np.minimum(self.filled(given, rows, context), self.cap or np.inf)
        factors = np.ones(len(rows))
        factors[rows] = self.factors(counts)
        values, examples, sizes = np.unique(given, return_index=True, return_counts=True)
        context.details["household"] = {
            "variable": self.count,
            "left_alone": int((carriers & ~rows).sum()),
            "summary": _summary(given[~np.isnan(given)]),
            "counts": [
                {"count": None if np.isnan(value) else int(value), "respondents": size, "factor": factor}
                for value, size, factor in zip(
                    values.tolist(), sizes.tolist(), factors[rows][examples].tolist(), strict=True
                )
            ],
        }
        if large := [f"{value:.0f}" for value in values if value >= self.LEAST_CODE]:
            context.warn(
                f"{self.count} has {listing(large)}, taken as counts. List codes for no answer in `unknown`."
            )
        return weights.counting(self.NAME, rows).times(factors[:, None])

    def _counts(self, rows: Mask, context: StepContext) -> Floats:
        """NaN where there is no answer."""
        levels = code_levels(context.sample.column(self.count)[rows])
        codes, read = LevelIndex(self.unknown), number_reader(levels.labels, context.sample.decimal)

        def number(label: str) -> float | None:
            try:
                return None if codes.find(label) is not None else read(label)
            except InvalidInput:
                return 0  # which is refused below, with its cases

        counts = np.array([number(label) for label in levels.labels], dtype=float)
        if (unsound := (counts < 1) | (counts % 1 > 0)).any():
            faulty = np.zeros_like(rows)
            faulty[rows] = unsound[levels.codes]
            raise InvalidInput(
                "invalid_count",
                f"{self.count!r} must be a whole number of 1 or more, but is "
                f"{listing(np.array(levels.labels)[unsound])} for {context.named(faulty)}.",
                _if_imputed(self.count, context) or "Correct it, or list codes for no answer in `unknown`.",
                variable=self.count,
                cases=context.sample.cases["case_id"][faulty].tolist()[:200],
            )
        return counts[levels.codes]


class PhoneLines(HouseholdStep):
    """The factor 1 / min(lines, cap), since each line can be sampled. No answer counts as one line."""

    TITLE = "Telephone lines"
    PURPOSE = "The weight is divided by the household's telephone lines."

    NAME, LEAST_CODE = "phone_lines", 7

    cap: int | None = Field(default=3, ge=1, le=1000, description="More lines are taken as this many.")

    def factors(self, counts: Floats) -> Floats:
        return 1 / counts

    def filled(self, counts: Floats, rows: Mask, context: StepContext) -> Floats:
        if np.isnan(counts).all():
            context.warn(f"No respondent has a value of {self.count}, so each is taken to have one line.")
        return np.nan_to_num(counts, nan=1)


class Adults(HouseholdStep):
    """The factor min(adults, cap), since one of a household's adults is interviewed."""

    TITLE = "Adults in the household"
    PURPOSE = "The weight is multiplied by the household's adults."

    NAME, LEAST_CODE = "adults", 20

    def factors(self, counts: Floats) -> Floats:
        return counts

    def filled(self, counts: Floats, rows: Mask, context: StepContext) -> Floats:
        if np.isnan(counts).any():
            missing = np.zeros_like(rows)
            missing[rows] = np.isnan(counts)
            raise InvalidInput(
                "missing_values",
                f"{self.count!r} is missing for {context.named(missing)}.",
                _if_imputed(self.count, context)
                or f"Count a variable that fills it, such as `{{impute: {self.count}, within: [age*sex]}}` "
                "with any codes for no answer in its `also`, or leave those cases alone with `where`.",
                variable=self.count,
            )
        return counts


def _summary(counts: Floats) -> dict[str, Any] | None:
    """Unweighted and before any cap, with R's default quantiles."""
    if not counts.size:
        return None
    return {
        "mean": float(counts.mean()),
        "min": int(counts.min()),
        "quartiles": np.quantile(counts, [0.25, 0.5, 0.75]).tolist(),
        "max": int(counts.max()),
    }


def _if_imputed(name: str, context: StepContext) -> str:
    imputed = name_key(name) in map(name_key, context.sample.imputations)
    return f"List codes for no answer, such as NA, in the `also` of {name!r}." if imputed else ""
