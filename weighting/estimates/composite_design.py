"""The settings of a composite response rate, and the model that they make of a sample."""

from dataclasses import replace
from math import comb
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fieldops.errors import InvalidInput
from fieldops.layouts.controls import ControlTable
from fieldops.rules.phase2 import subsampled
from fieldops.specs import Spec
from fieldops.tables.derived import Derived
from fieldops.tables.filters import Filter, filter_variables, matches, refuse_absent_value
from fieldops.values import Title
from fieldops.variance.intervals import Confidence
from weighting.estimates.rows import MOST_ROWS
from weighting.methods.composite_rate import CompositeModel, Statuses
from weighting.methods.distances import Distance, make_distance
from weighting.methods.fitting import reconcile_totals
from weighting.methods.terms import Floats, Merged, Term, merge_rows
from weighting.recipes import controls as sources
from weighting.recipes.model import Terms, TermSpec, term_variables
from weighting.recipes.replicates import Replicates
from weighting.recipes.sample import Mask, StepContext

MOST_DOMAINS = 500


class Bounds(Spec):
    lower: float | None = Field(default=None, ge=0, lt=1, description="The least adjustment factor.")
    upper: float | None = Field(default=None, gt=1, description="The greatest.")

    def distance(self) -> Distance:
        return make_distance("gem", self.lower, 1.0, self.upper, 0)


class Poststratification(Terms, Bounds):
    controls: str | None = Field(
        default=None,
        description="A control table that counts the ineligible too. By default the sample's own totals.",
    )

    def specs(self, table: ControlTable | None) -> list[TermSpec]:
        return self.terms or (sources.table_terms(table) if table else [])

    def build(self, rows: Mask, in_b: Mask, context: StepContext) -> tuple[list[Term], list[Floats] | None]:
        if not self.controls:
            terms = self.with_intercept(self.build_terms(self.terms, rows, context), rows, context)
            return [self.thickened(term, term.counts(in_b), context) for term in terms], None
        table = context.sample.control_tables[self.controls]
        terms, totals = [], []
        for spec in self.specs(table):
            margin = sources.find_margin(spec, table, self.controls)
            term, total = sources.totals_from_table(
                self.build_term(spec, rows, context), margin, np.ones_like(in_b), context.warn
            )
            if collapsed := self.collapsed(term, term.counts(in_b), context):
                term, total = collapsed.term, collapsed.totals(total)
            terms.append(term)
            totals.append(total)
        if all(term.values is not None for term in terms):
            raise InvalidInput(
                "missing_control", "Every term is numeric, so no control gives the frame's size."
            )
        return terms, reconcile_totals(terms, totals, np.ones((len(in_b), 1)), rescale=False)


class ImputationModel(Terms):
    """Who would respond to the follow-up. The terms need values only for the cases of the pool."""

    upper: float | None = Field(default=None, gt=1, description="The greatest inverse propensity.")
    fit_to: Literal["sample", "follow_up"] = Field(
        default="sample",
        description="The totals that the model meets: the whole sample's, or the selected cases' own.",
    )

    def build(self, rows: Mask, statuses: Statuses, context: StepContext) -> list[Term]:
        in_pool = np.zeros_like(rows)
        in_pool[rows] = statuses.pool
        self.build_terms(self.terms, in_pool, context)  # for its refusals and warnings
        lenient, quiet = self.model_copy(update={"missing": "level"}), StepContext(context.sample, {})
        converts = statuses.pool & statuses.selected & statuses.resolved
        terms = [
            term
            for spec in self.terms
            for term in _within_pool(lenient.build_terms([spec], rows, quiet), statuses.pool)
        ]
        return [
            self.thickened(term, term.counts(converts), context)
            for term in self.with_intercept(terms, rows, context)
        ]


def _within_pool(terms: list[Term], pool: Mask) -> list[Term]:
    """A predictor's term, and for a number with gaps, the term that marks them.

    Outside the pool a predictor only lends precision. So a level that the pool lacks joins its largest, and
    a number that is missing only there takes the pool's mean.
    """
    term, *gaps = terms
    if term.values is not None:
        if gaps and not gaps[0].codes[pool].any():
            return [replace(term, values=np.where(gaps[0].codes, term.values[pool].mean(), term.values))]
        return [term, *(each for marks in gaps for each in _within_pool([marks], pool))]
    counts = term.counts(pool)
    kept = np.flatnonzero(counts)
    codes = np.searchsorted(kept, np.where(counts > 0, np.arange(len(counts)), counts.argmax()))
    return [replace(term, cells=[term.cells[cell] for cell in kept], codes=codes[term.codes])]


class CompositeDesign(Spec):
    poststratify: Poststratification = Poststratification()
    model: ImputationModel = ImputationModel()
    domains: list[str] = Field(
        default=[], max_length=100, description="Variables or crossings. The overall rate is always given."
    )
    compare: Literal["domains"] | None = Field(
        default=None, description="Adds the difference of each two levels of a variable or crossing."
    )
    dual_frame: Bounds = Bounds()
    etas: list[Annotated[float, Field(ge=0.001, le=0.999)]] = Field(
        default=[step / 20 for step in range(1, 20)], min_length=1, max_length=200, description="The grid."
    )
    ineligible: Literal["excluded", "responding"] = Field(
        default="excluded", description="`excluded` as in `response_rate`, or `responding` as in the paper."
    )
    replicates: Replicates = Replicates()
    where: Filter | None = Field(
        default=None, description="Limits it to part of the study, such as a subsample."
    )
    variables: dict[Title, Derived] = Field(
        default={}, max_length=500, description="New variables, made in order."
    )
    confidence: Confidence = 0.95

    @model_validator(mode="after")
    def _domains_are_named(self) -> Self:
        if not all(name for domain in self.domains for name in term_variables(domain) or [""]):
            raise ValueError("Each of `domains` names a variable or a crossing.")
        if self.compare and not self.domains:
            raise ValueError("To compare domains, name them in `domains`.")
        return self

    def names(self, table: ControlTable | None) -> dict[str, list[str]]:
        """The variables at each place, given the control table."""
        margins = [name for spec in self.poststratify.specs(table) for name in term_variables(spec)]
        return {
            "poststratify": [*self.poststratify.variables(), *margins],
            "model": self.model.variables(),
            "domains": [name for domain in self.domains for name in term_variables(domain)],
            "replicates": self.replicates.design_variables(),
            "where": filter_variables(self.where),
        }

    def build(self, context: StepContext) -> tuple[Mask, Merged, CompositeModel]:
        """The cases that count, how they merge into rows, and the model over those rows."""
        sample = context.sample
        rows = sample.base_weights[:, 0] > 0
        if self.where:
            rows &= matches(self.where, sample.column, refuse_absent_value, sample.decimal)
        statuses = self._statuses(rows, context)
        poststrata, totals = self.poststratify.build(rows, ~statuses.pool | statuses.selected, context)
        predictors = self.model.build(rows, statuses, context)
        domains = Terms(missing="level").build_terms(["", *self.domains], rows, context)
        if (count := sum(len(term.cells) for term in domains)) > MOST_DOMAINS:
            raise InvalidInput(
                "too_many_groups", f"There are {count:,} domains, and the limit is {MOST_DOMAINS}."
            )
        if self.compare and (count := sum(comb(len(term.cells), 2) for term in domains)) > MOST_ROWS:
            message = f"There are {count:,} differences, and the limit is {MOST_ROWS:,}."
            raise InvalidInput("too_many_estimates", message, "Use fewer `domains`, or leave out `compare`.")
        merged = merge_rows([*poststrata, *predictors, *domains], list(vars(statuses).values()))
        first, second = len(poststrata), len(poststrata) + len(predictors)
        model = CompositeModel(
            Statuses(*(mask[merged.examples] for mask in vars(statuses).values())),
            merged.terms[:first],
            totals,
            merged.terms[first:second],
            merged.terms[second:],
            self.poststratify.distance(),
            self.dual_frame.distance(),
            self.model.upper,
            self.model.fit_to == "sample",
        )
        return rows, merged, model

    def _statuses(self, rows: Mask, context: StepContext) -> Statuses:
        sample = context.sample
        responded, selected = sample.where("respondent", True)[rows], sample.where("nrfu", "selected")[rows]
        resolved = responded | sample.where("eligibility", "ineligible")[rows]
        pool = subsampled(sample.cases, sample.rules.late_responders)[1][rows]
        if not (pool & ~selected).any():
            message = "No NRFU draw left any of these cases unselected, so there is nothing to impute."
            raise InvalidInput(
                "no_phase2", message, "Without subsampling, the weighted `response_rate` serves."
            )
        if not (pool & selected & resolved).any():
            raise InvalidInput(
                "no_respondents", "None of the cases that were selected by chance has responded."
            )
        if resolved[pool & selected].all() and self.model.fit_to == "sample":
            raise InvalidInput(
                "full_response",
                "Every case that was selected by chance has responded or been found ineligible, "
                "so there is no nonresponse in the follow-up for a model to predict.",
                "The weighted `response_rate` serves. With `fit_to: follow_up` in `model`, "
                "all the unselected are imputed as responding.",
            )
        if resolved[pool & selected].all():
            context.warn(
                "Every case that was selected by chance has responded or been found ineligible, so all the "
                "unselected are imputed as responding. The errors leave out the doubt about that."
            )
        if self.ineligible == "responding":
            return Statuses(resolved, resolved, np.ones_like(resolved), selected, pool)
        return Statuses(resolved, responded, sample.eligible[rows], selected, pool)
