from dataclasses import replace
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from fieldops.errors import InvalidInput, counted
from fieldops.specs import BY_SHAPE, MAPPING, VALUE
from weighting.methods.terms import Floats, Term, align_totals, split_level
from weighting.recipes.controls import find_margin
from weighting.recipes.model import Step, Terms, VariableNames
from weighting.recipes.sample import Mask, Sample, StepContext, Weights

# A YAML recipe gives numbers as text, so text is a name only where it is no number.
_NumberOrName = Annotated[float | str, Field(union_mode="left_to_right")]
Counts = Annotated[Annotated[_NumberOrName, VALUE] | Annotated[dict[str, float], MAPPING], BY_SHAPE]


class BaseWeights(Step):
    """Makes the base weight N / n, the units on the frame over those sampled, within any strata.

    It is the base weight for the whole run: for Phase 2, for `controls: frame` and for the replicates.
    """

    TITLE = "Base weight"
    PURPOSE = "The units on the frame are divided by those sampled."

    frame: Counts = Field(description="N: a number, or with strata a mapping or the name of a control table.")
    sample: Counts | None = Field(default=None, description="n, likewise. By default the number of cases.")
    strata: VariableNames = Field(default=[], description="Variables that are crossed into the strata.")
    replace: bool = Field(default=False, description="Whether to discard other base weights that cases have.")

    @model_validator(mode="after")
    def _counts_fit_the_strata(self) -> Self:
        for key, counts in [("frame", self.frame), ("sample", self.sample)]:
            if counts is not None and isinstance(counts, float) == bool(self.strata):
                raise ValueError(
                    f"With `strata`, `{key}` maps each stratum to its count, or names a control table."
                    if self.strata
                    else f"Without `strata`, `{key}` is one number, written with no commas."
                )
        return self

    def variables(self) -> list[str]:
        return Terms(terms=list(self.strata)).variables()

    def control_tables(self) -> list[str]:
        return [counts for counts in (self.frame, self.sample) if isinstance(counts, str)]

    def apply(self, weights: Weights, context: StepContext) -> Weights:
        """The set has started from these weights already, by `weighted`."""
        return weights

    def weighted(self, context: StepContext) -> Sample:
        """The sample with these base weights. A case whose own is blank stays outside it."""
        sample = context.sample
        rows = sample.base_weights[:, 0] > 0
        term = self._strata(rows, context)
        term, frame = self._counts("frame", self.frame, term, sample)
        if self.sample is not None:
            term, sampled = self._counts("sample", self.sample, term, sample)
            frame = np.pad(frame, (0, len(sampled) - len(frame)))
        elif sample.respondents[rows].all():
            raise InvalidInput(
                "no_sample_count",
                "Every case responded, so their number is unlikely to be that of the sample.",
                "Give the number that was sampled as `sample`.",
            )
        cases = term.totals(np.ones(len(term.codes)))
        sampled = cases if self.sample is None else sampled
        _check_counts(term, frame, sampled, cases)
        ratios = np.divide(frame, sampled, out=np.zeros_like(frame), where=sampled > 0)
        values = sample.cases["base_weight"].to_numpy(dtype=float, copy=True)
        replaced = self._replaced(values[rows], ratios[term.codes], rows, context)
        values[rows] = ratios[term.codes]
        account = {
            "replaced": replaced,
            "absent": int((sampled - cases).sum()),
            "strata": [
                {
                    "stratum": term.label(cell),
                    "frame": float(frame[cell]),
                    "sample": int(sampled[cell]),
                    "cases": int(cases[cell]),
                    "weight": float(ratios[cell]),
                }
                for cell in np.flatnonzero(cases).tolist()
            ],
        }
        return replace(sample, cases=sample.cases.assign(base_weight=values), frame_counts=account)

    def _strata(self, rows: Mask, context: StepContext) -> Term:
        if context.sample.nested:
            message = "A school study has its base weights from its draws."
            raise InvalidInput("invalid_recipe", message, "Remove this step.")
        if not rows.any():
            message = "Every case has a blank base weight, which puts it outside the sample."
            raise InvalidInput("invalid_weight", message, "Leave out that column, or fill it with 1.")
        terms = Terms(terms=list(self.strata))
        if (lacking := rows & ~terms.complete(rows, context)).any():
            message = f"The stratum ({', '.join(self.strata)}) is missing for {context.named(lacking)}."
            raise InvalidInput("missing_values", message, "Fill it in.")
        return terms.build_term(terms.crossed_terms()[0], rows, context)

    def _counts(self, key: str, given: Counts, term: Term, sample: Sample) -> tuple[Term, Floats]:
        if isinstance(given, float):
            return term, np.array([given])
        try:
            if isinstance(given, str):
                margin = find_margin(term.name, sample.control_tables[given], given)
            else:
                margin = {split_level(level, len(term.variables)): count for level, count in given.items()}
            return align_totals(term, margin, np.ones(len(term.codes), dtype=bool))
        except InvalidInput as error:
            raise error.at(f"`{key}`") from None

    def _replaced(self, own: Floats, new: Floats, rows: Mask, context: StepContext) -> int:
        """How many cases lose a base weight of their own. All 1 is what cases have that were given none."""
        differs = np.zeros_like(rows)
        differs[rows] = ~np.isclose(own, new, rtol=1e-6, atol=0) & (own != 1).any()
        if differs.any() and not self.replace:
            raise InvalidInput(
                "has_base_weights",
                f"The cases have base weights already, and these are not N / n for {context.named(differs)}.",
                "Remove this step to use them, or set `replace: true` to discard them.",
            )
        return int(differs.sum())


def _check_counts(term: Term, frame: Floats, sampled: Floats, cases: Floats) -> None:
    for faulty, fault in [
        (sampled % 1 != 0, "the sample is not a whole number"),
        (sampled < cases, "there are more cases than were sampled"),
        (frame < sampled, "the sample is larger than the frame"),
        ((frame > 0) & (cases == 0), "no case can stand for the frame"),
    ]:
        for cell in np.flatnonzero(faulty).tolist():
            raise InvalidInput(
                "invalid_counts",
                f"For {term.label(cell)}, {fault}: the frame has {frame[cell]:,.12g}, the sample "
                f"{sampled[cell]:,.12g}, and the data {counted(int(cases[cell]), 'case')}.",
                "Correct the counts, or the cases' strata." if term.variables else "Correct the counts.",
                strata=term.labels(faulty)[:200],
            )
