from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fieldops.errors import InvalidInput, listing
from fieldops.rules.nesting import COVERED_ENROLMENT, NESTING_VARIABLES, SCHOOL_PROBABILITIES
from fieldops.tables.levels import code_levels, cross_levels
from weighting.methods.collapsing import Spread
from weighting.methods.terms import Floats, Term
from weighting.recipes import schools
from weighting.recipes.model import ModelStep, TermSpec, spread
from weighting.recipes.sample import Mask, Sample, StepContext, Weights
from weighting.recipes.watching import Cells, show

_STAGES = {"partial": SCHOOL_PROBABILITIES[1:], "full": SCHOOL_PROBABILITIES}
_LARGE_FACTOR = 5


class SchoolNonresponse(ModelStep):
    """Makes the students of participating schools stand for those of the other eligible schools.

    In each cell the factor is sum(m, eligible) / sum(m, participating), where m is a school's covered
    enrolment over its probability given its PSU (National YRBS sampling and weighting plan).
    """

    TITLE = "School nonresponse"
    PURPOSE = "Participating schools stand for the others."

    terms: list[TermSpec] = Field(
        default=["size_class*stratum"], max_length=500, description="The schools' variables, to be crossed."
    )
    min_psus: int = Field(
        default=1,
        ge=1,
        description="`collapse` also merges a cell whose participating schools lie in fewer PSUs than this.",
    )
    school_weight: Literal["partial", "full"] = Field(
        default="partial", description="`partial` is the plan's, given the PSU. `full` keeps totals unbiased."
    )

    @model_validator(mode="after")
    def _options_fit(self) -> Self:
        self.refuse_numeric_terms("the terms are crossed into cells")
        if self.min_psus > 1 and not self.collapse:
            raise ValueError("`min_psus` says when to merge cells, so it needs `collapse`.")
        return self

    def variables(self) -> list[str]:
        return [*NESTING_VARIABLES, COVERED_ENROLMENT, *_STAGES[self.school_weight], *super().variables()]

    def apply(self, weights: Weights, context: StepContext) -> Weights:
        sample = context.sample
        schools.require_nesting(sample)
        rows, taking_part = schools.eligible_schools(sample), schools.participating_schools(sample)
        school_of = schools.school_rows(sample)
        silent = rows & sample.where("respondent", True) & ~taking_part
        _refuse_covering_twice(weights, sample, silent[school_of])
        if silent.any():
            context.warn(
                f"No student responded in {schools.named(sample, silent)} that agreed to take part. "
                "Such a school counts as not participating."
            )
        sizes = _measures(sample, rows, _STAGES[self.school_weight])[:, None] * sample.replicate_factors[rows]
        term = self._cells(rows, sizes, taking_part[rows], context)
        selected, participating = term.totals(sizes), term.totals(sizes * taking_part[rows, None])
        self._refuse_empty_cells(term, (selected > 0) & (participating == 0))
        ratios = np.divide(selected, participating, out=np.ones_like(selected), where=participating > 0)
        if (large := ratios[:, 0] > _LARGE_FACTOR).any():
            context.warn(
                f"The factor is over {_LARGE_FACTOR} in {listing(term.labels(large))}, and reaches "
                f"{ratios[:, 0].max():.3g}. Merge cells with a higher `min_cases`."
            )
        context.details["school_cells"] = [
            {"level": term.level(cell) or term.name, "schools": count, "participating": part, "factor": ratio}
            for cell, (count, part, ratio) in enumerate(
                zip(
                    np.bincount(term.codes).tolist(),
                    term.counts(taking_part[rows]).tolist(),
                    ratios[:, 0].tolist(),
                    strict=True,
                )
            )
        ]
        factors = spread(ratios[term.codes] * taking_part[rows, None], rows, 0.0)
        return replace(weights.times(factors[school_of]), covers_schools=True)

    def _cells(self, rows: Mask, sizes: Floats, taking_part: Mask, context: StepContext) -> Term:
        term = self.build_term(self.crossed_terms()[0], rows, context)
        design = [code_levels(context.sample.cases[name][rows]) for name in ("stratum", "psu")]
        psus = cross_levels(design, len(taking_part))[0]
        reach = [set(psus[taking_part & (term.codes == cell)].tolist()) for cell in range(len(term.cells))]
        needed = Spread(reach, self.min_psus)
        show(context, Cells(term, rows, sizes, taking_part, spread=needed, psus=psus))
        collapsed = self.collapsed(term, term.counts(taking_part), context, needed)
        if not collapsed:
            return term
        for cell in range(len(collapsed.term.cells)) if len(term.variables) > 1 else ():
            leading = sorted({term.cells[old][0] for old in term.codes[collapsed.term.codes == cell]})
            if len(leading) > 1:
                context.warn(
                    f"For want of participating schools, one cell mixes {listing(leading)} of "
                    f"{term.variables[0]}: {collapsed.term.level(cell)}."
                )
        return collapsed.term

    def _refuse_empty_cells(self, term: Term, lost: Mask) -> None:
        if not lost.any():
            return
        column = int(lost.any(axis=0).argmax())
        cells = term.labels(lost[:, column])
        remedy = "`collapse: {min_cases: 1}`"
        if column:
            remedy = f"`collapse` and `min_psus: {self.min_psus + 1}` or more"
        error = InvalidInput(
            "empty_cell",
            f"No participating school can take over the weight of {listing(cells)}.",
            f"Merge thin cells with {remedy}, or use coarser terms.",
            cells=cells,
        )
        raise error.in_replicate(column)


def _measures(sample: Sample, rows: Mask, probabilities: Sequence[str]) -> Floats:
    enrolment = schools.read_numbers(sample, COVERED_ENROLMENT, rows)
    schools.require(sample, COVERED_ENROLMENT, rows & ~(enrolment > 0), "above 0")
    stages = [schools.read_probabilities(sample, name, rows) for name in probabilities]
    return (enrolment / np.prod(stages, axis=0))[rows]


def _refuse_covering_twice(weights: Weights, sample: Sample, of_silent_school: Mask) -> None:
    if weights.covers_schools or weights.external_totals:
        raise InvalidInput(
            "repeated_step",
            "This set already stands for the schools that did not take part, by a step or by its controls.",
            "Have this step once, before any calibration.",
        )
    waiting = of_silent_school & weights.members & (sample.base_weights[:, 0] > 0)
    if (handed_on := waiting & (weights.values[:, 0] == 0)).any():
        raise InvalidInput(
            "misplaced_step",
            f"No student responded in {schools.named(sample, schools.school_rows(sample)[handed_on])}, and "
            "an earlier step has handed their weight on. This step would do so again.",
            "Put it before that step.",
        )
