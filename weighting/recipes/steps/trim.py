from dataclasses import replace
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fieldops.errors import InvalidInput, listing
from weighting.methods.redistribution import Codes, Redistributed, Redistribution
from weighting.methods.terms import Floats
from weighting.recipes.model import Step, Terms, VariableNames, refuse_negative
from weighting.recipes.sample import Mask, StepContext, Weights
from weighting.recipes.trim import Trim, heaviest
from weighting.recipes.watching import Cells, show

USUAL_MEAN_SQUARE = 10.0


class TrimStep(Trim, Step):
    """Holds the respondents' weights within limits, and keeps the total of each cell.

    What is trimmed from a case with no cell goes to all the cases that are not held at a limit.
    With neither a rule nor a floor, the rule is `mean_square: 10`.
    """

    TITLE = "Trimming"
    PURPOSE = "Extreme weights are held at a limit, and the total is kept."

    floor: float | None = Field(default=None, gt=0, description="A fixed lower limit.")
    within: VariableNames | None = Field(
        default=None, description="Variables that are crossed into cells. By default the last post-strata."
    )
    redistribute: Literal["proportional", "equal"] = Field(
        default="proportional", description="Whether cases take shares by their weights, or equal amounts."
    )
    overflow: Literal["refuse", "spread"] = Field(
        default="refuse",
        description="`spread` passes to all cases what a cell cannot hold within the limits.",
    )

    @model_validator(mode="before")
    @classmethod
    def _has_a_rule(cls, data: Any) -> Any:
        shared = {"recompute", "within", "redistribute", "overflow"}
        if isinstance(data, dict) and set(data) <= shared:
            return {"mean_square": USUAL_MEAN_SQUARE, **data}
        return data

    @model_validator(mode="after")
    def _limits_are_in_order(self) -> Self:
        if self.floor and self.limit and self.floor >= self.limit:
            raise ValueError("`floor` must be below `limit`.")
        return self

    def may_lack_a_rule(self) -> bool:
        return self.floor is not None

    def variables(self) -> list[str]:
        return Terms(terms=list(self.within or [])).variables()

    def apply(self, weights: Weights, context: StepContext) -> Weights:
        refuse_negative(weights.of_respondents)
        carriers = weights.respondents & (weights.values[:, 0] > 0)
        cells, labels = self._cells(weights, carriers, context)
        method = Redistribution(
            labels, self.floor or 0.0, self.redistribute == "equal", self.overflow == "spread"
        )
        values = weights.values.copy()
        for column in range(values.shape[1]):
            if not (rows := np.flatnonzero(carriers & (values[:, column] > 0))).size:
                continue
            copies = context.sample.replicate_factors[rows, column]
            before = values[rows, column] / copies
            try:
                done = method.trim(before, copies, cells[rows], self.rule(), recompute=self.recomputed)
            except InvalidInput as error:
                raise error.in_replicate(column) from None
            values[rows, column] = done.weights * copies
            if not column:
                case_ids = context.sample.cases["case_id"][carriers].tolist()
                context.details["trimming"] = self._account(case_ids, before, done, cells[rows], labels)
                self._warn_of_moved_totals(weights, values[:, 0], done, labels, context)
        return replace(weights, values=values)

    def _cells(self, weights: Weights, carriers: Mask, context: StepContext) -> tuple[Codes, list[str]]:
        """Each case's cell, or -1, and the cells' names. With no cells to go by, all cases are one."""
        if self.within is None and weights.controlled and weights.controlled.is_cells:
            rows, (term,) = weights.controlled.rows, weights.controlled.terms
        else:
            terms = Terms(terms=list(self.within or []))
            rows = terms.complete(carriers, context)
            term = terms.build_term(terms.crossed_terms()[0], rows, context)
            show(context, Cells(term, rows, weights.values[rows]))
        cells = np.full(len(rows), -1, dtype=np.intp)
        cells[rows] = term.codes
        return cells, [term.label(cell) for cell in range(len(term.cells))]

    def _account(
        self, case_ids: list[str], before: Floats, done: Redistributed, cells: Codes, labels: list[str]
    ) -> dict[str, Any]:
        after, names = done.weights, [*labels, None]
        at_limit = (after >= done.limit) & bool(done.rounds)
        at_floor = (after <= (self.floor or 0)) & bool(done.rounds)
        held, groups = at_limit | at_floor, np.where(cells < 0, len(labels), cells)
        counts, trims, was, now = (
            np.bincount(groups, each, len(names)).tolist() for each in (None, held, before, after)
        )
        has_limit = bool(np.isfinite(done.limit))
        return {
            **self.rule_described(),
            "limit": done.limit if has_limit else None,
            "first_limit": done.first_limit if has_limit else None,
            "floor": self.floor,
            "rounds": done.rounds,
            "at_limit": int(at_limit.sum()),
            "at_floor": int(at_floor.sum()),
            "weight_moved": float(np.maximum(before - after, 0).sum()),
            "cells": [
                {
                    "cell": name,
                    "respondents": counts[cell],
                    "held": int(trims[cell]),
                    "before": was[cell],
                    "after": now[cell],
                    "overflowed": cell in done.overflowing,
                }
                for cell, name in enumerate(names)
                if counts[cell]
            ],
            "cases": [
                {
                    "case_id": case_ids[row],
                    "cell": names[cells[row]],
                    "untrimmed": float(before[row]),
                    "weight": float(after[row]),
                }
                for row in heaviest(np.flatnonzero(held).tolist(), np.abs(before - after), case_ids)
            ],
        }

    def _warn_of_moved_totals(
        self, weights: Weights, after: Floats, done: Redistributed, labels: list[str], context: StepContext
    ) -> None:
        if done.overflowing.size:
            context.warn(
                f"The total of {listing(labels[cell] for cell in done.overflowing)} does not fit within the "
                "limits. By `overflow: spread` the other cases made up the difference."
            )
        controlled, remedy = weights.controlled, "The `trim` option of `calibrate` keeps controls."
        if not done.rounds or (self.within is None and controlled and controlled.is_cells):
            return
        if controlled is None:
            if {"combine", "dual_frame"} & set(context.earlier_steps):
                context.warn(f"Trimming does not keep the controls of the sets that were mixed. {remedy}")
            return
        shift, control = max(
            (abs(now / was - 1), term.label(cell))
            for term in controlled.terms
            for cell, (was, now) in enumerate(
                term.totals(np.column_stack([weights.of_respondents[:, 0], after])[controlled.rows]).tolist()
            )
            if was
        )
        if shift > 1e-6:
            context.warn(
                f"Trimming moved the weights off their controls, most for {control!r}, by {shift:.2%}. "
                + remedy
            )
