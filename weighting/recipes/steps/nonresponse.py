from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fieldops.specs import Spec
from weighting.methods.columns import Fit
from weighting.methods.distances import make_distance
from weighting.methods.goodness import goodness_of_fit
from weighting.methods.response import calibrated_response, logistic_response
from weighting.methods.terms import Floats, Term
from weighting.methods.trees import grow_tree
from weighting.recipes.model import BoundedStep, TermSpec, is_reported, term_variables
from weighting.recipes.response_step import ResponseStep
from weighting.recipes.sample import Mask, StepContext
from weighting.recipes.watching import Cells, show


class Tree(Spec):
    """A regression tree, whose leaves become one more term."""

    candidates: list[TermSpec] = Field(min_length=1, max_length=500, description="What it may split on.")
    min_cases: int = Field(default=100, ge=1, le=10**9, description="The fewest cases in a leaf.")
    max_leaves: int = Field(default=20, ge=2, le=1000)
    min_chi_square: float = Field(default=10, ge=0, description="How clear a split must be.")


class Nonresponse(ResponseStep, BoundedStep):
    """Hands the weight of eligible nonrespondents to respondents, by a model of who responds."""

    TITLE = "Nonresponse"
    PURPOSE = "The nonrespondents' weight passes to respondents who are like them."

    method: Literal["gem", "classes", "logistic"] = Field(
        default="gem", description="`classes` crosses all the terms into weighting classes."
    )
    tree: Tree | None = None

    @model_validator(mode="after")
    def _options_fit_the_method(self) -> Self:
        if self.method == "classes":
            self.refuse_numeric_terms("classes are cells, so use the method gem or logistic")
            if self.tree and self.terms:
                raise ValueError(
                    "With the method classes, a tree's leaves are the classes. Leave out `terms`."
                )
        if self.method == "logistic" and any(
            bound is not None for bound in (self.lower, self.centre, self.upper)
        ):
            raise ValueError("The method logistic takes no bounds. Use gem, its bounded counterpart.")
        return self

    def variables(self) -> list[str]:
        candidates = self.tree.candidates if self.tree else []
        return [*super().variables(), *(name for term in candidates for name in term_variables(term))]

    def fit(
        self, fitting: Floats, rows: Mask, responded: Mask, context: StepContext
    ) -> tuple[list[Term], Fit]:
        context.details["method"] = self.method
        terms = self.build_terms(
            self.crossed_terms() if self.method == "classes" and self.terms else self.terms, rows, context
        )
        leaves = self._leaves(self.tree, fitting[:, 0], rows, responded, context) if self.tree else None
        terms = self.with_intercept([*terms, leaves] if leaves else terms, rows, context)
        for term in terms:
            show(context, Cells(term, rows, fitting, responded, fitted=term is leaves))
        terms = [self.thickened(term, term.counts(responded), context) for term in terms]
        if self.method == "logistic":
            fit = logistic_response(terms, fitting, responded)
            if is_reported(context):
                context.details["fit"] = goodness_of_fit(terms, fit.propensities, fitting[:, 0], responded)
            return [], fit
        if self.method == "classes" and is_reported(context):
            (cells,) = terms
            rates = (
                cells.totals(fitting[:, 0] * responded)[cells.codes]
                / cells.totals(fitting[:, 0])[cells.codes]
            )
            context.details["fit"] = goodness_of_fit(terms, rates, fitting[:, 0], responded)
        carriers = np.zeros_like(rows)
        carriers[rows] = responded
        lower, centre, upper = self.bounds(carriers, context)
        inverse_rate = float(fitting[:, 0].sum() / fitting[responded, 0].sum())
        distance = make_distance(
            "gem", 1.0 if lower is None else lower, centre, upper, int(responded.sum()), inverse_rate
        )
        return terms, calibrated_response(terms, fitting, responded, distance)

    def _leaves(self, tree: Tree, fitting: Floats, rows: Mask, responded: Mask, context: StepContext) -> Term:
        candidates = self.build_terms(tree.candidates, rows, context)
        leaves = grow_tree(candidates, responded, fitting, **tree.model_dump(exclude={"candidates"}))
        sizes = zip(
            np.bincount(leaves.term.codes).tolist(), leaves.term.counts(responded).tolist(), strict=True
        )
        context.details["tree"] = [
            {"leaf": leaf, "rule": rule, "cases": cases, "respondents": respondents}
            for (leaf,), rule, (cases, respondents) in zip(
                leaves.term.cells, leaves.rules, sizes, strict=True
            )
        ]
        return leaves.term
