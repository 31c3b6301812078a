from dataclasses import replace
from typing import Self

import numpy as np
from pydantic import model_validator

from fieldops.errors import InvalidInput, counted, listing
from fieldops.rules.dispositions import PENDING
from weighting.methods.terms import Floats, Term
from weighting.recipes.model import ModelStep, spread
from weighting.recipes.sample import Mask, Sample, StepContext, Weights
from weighting.recipes.watching import Cells, show

_MAY_COME_BEFORE = {"base_weight", "phase2", "subset"}


class Casro(ModelStep):
    """Divides each respondent's weight by the CASRO response rate of its cell of the crossed terms.

    With sums of the current weights, the rate is C / (E + U E / (E + I)): C completes, E in scope, I out of
    scope and U undetermined. It is AAPOR's RR3, and after an NRFU draw the sums are of two-phase weights.
    """

    TITLE = "CASRO nonresponse"
    PURPOSE = "The factor is 1 over the cell's CASRO rate."

    @model_validator(mode="after")
    def _cells_only(self) -> Self:
        self.refuse_numeric_terms("the terms are crossed into cells")
        return self

    def apply(self, weights: Weights, context: StepContext) -> Weights:
        if earlier := [name for name in context.earlier_steps if name not in _MAY_COME_BEFORE]:
            message = f"The rate needs the weights of the whole sample, which `{earlier[0]}` has changed."
            raise InvalidInput("misplaced_step", message, "Only `base_weights` and `subset` may come before.")
        sample = context.sample
        rows = (weights.values[:, 0] > 0) & ~sample.undated_deaths
        completes, in_scope, undetermined = (
            each[rows] for each in (weights.respondents, sample.eligible, sample.unknown)
        )
        term = self.build_term(self.crossed_terms()[0], rows, context)
        current = weights.values[rows]
        show(context, Cells(term, rows, current, completes, _in_scope(term, current, in_scope, undetermined)))
        term = self.thickened(term, term.counts(completes), context)
        _refuse_cells_without_completes(term, current, completes, in_scope | undetermined)
        of_known = _handed_on(term, current, ~undetermined)
        eligible = current * of_known * in_scope[:, None]
        factors = of_known * np.where(in_scope[:, None], _handed_on(term, eligible, completes), 1)

        classes = {
            "completes": completes,
            "in_scope": in_scope,
            "out_of_scope": ~in_scope & ~undetermined,
            "undetermined": undetermined,
        }
        counts = {name: term.counts(cases).tolist() for name, cases in classes.items()}
        completed, estimated = term.totals(current[:, 0] * completes), term.totals(eligible[:, 0])
        context.details["casro"] = {
            "rate": float(completed.sum() / estimated.sum()),
            "two_phase": "phase2" in context.earlier_steps,
            "cells": [
                {
                    "cell": term.level(cell) or term.name,
                    **{name: each[cell] for name, each in counts.items()},
                    "rate": float(completed[cell] / estimated[cell]) if completed[cell] else None,
                }
                for cell in range(len(term.cells))
            ],
        }
        _warn_of_doubtful_classes(sample, rows, context)

        adjusted = replace(weights.times(spread(factors, rows, 1.0)), covers_unknown=True)
        if weights.partial:  # the cells cover only a part of the study, whose totals stay as they were
            return adjusted
        both_phases = weights.two_phase[rows]  # which differ from the current weights in a set of Phase 1
        _refuse_cells_without_completes(term, both_phases, ~undetermined, undetermined)
        return replace(
            adjusted,
            basis=weights.values * spread(of_known, rows, 1.0),
            two_phase=weights.two_phase * spread(_handed_on(term, both_phases, ~undetermined), rows, 1.0),
            two_phase_covers_unknown=True,
        )


def _in_scope(term: Term, weights: Floats, in_scope: Mask, undetermined: Mask) -> Floats:
    """E + U E / (E + I) in each cell. Where nothing is known, all of U."""
    inside, known, unknown = (
        term.totals(weights * each[:, None]) for each in (in_scope, ~undetermined, undetermined)
    )
    return inside + unknown * np.divide(inside, known, out=np.ones_like(known), where=known > 0)


def _handed_on(term: Term, weights: Floats, takers: Mask) -> Floats:
    """The factors by which the `takers` of each cell carry all of its weight."""
    taken = term.totals(weights * takers[:, None])
    ratios = np.divide(term.totals(weights), taken, out=np.zeros_like(taken), where=taken > 0)
    return ratios[term.codes] * takers[:, None]


def _refuse_cells_without_completes(term: Term, weights: Floats, takers: Mask, givers: Mask) -> None:
    lost = (term.totals(weights * givers[:, None]) > 0) & (term.totals(weights * takers[:, None]) == 0)
    if lost.any():
        column = int(lost.any(axis=0).argmax())
        cells = term.labels(lost[:, column])
        raise InvalidInput(
            "empty_cell",
            f"No respondent can take over the weight of {listing(cells)}.",
            "Merge thin cells with `collapse: {min_cases: 20}`, or use coarser terms.",
            cells=cells,
        ).in_replicate(column)


def _warn_of_doubtful_classes(sample: Sample, rows: Mask, context: StepContext) -> None:
    def in_scope(*codes: str) -> int:
        return int((sample.cases["disposition"].isin(codes).to_numpy() & sample.eligible & rows).sum())

    if sample.respondents[rows].all():
        context.warn(
            "Every case here responded, so the rate is 1. It needs all the numbers that were dialled."
        )
    elif sample.frame_counts and (absent := sample.frame_counts["absent"]):
        context.warn(f"The rate leaves out {counted(absent, 'sampled unit')} that the data lacks.")
    if sample.rules.presume_eligible and (presumed := in_scope(PENDING, "not_located")):
        context.warn(
            f"The rate takes {counted(presumed, 'case')} pending or not located as in scope, since the study "
            "has `presume_eligible: true`. Set it to false if numbers never reached are undetermined."
        )
    if not sample.unknown[rows].any() and (unreached := in_scope("noncontact")):
        context.warn(
            f"No case is undetermined, and the rate takes {counted(unreached, 'noncontact')} as in scope. "
            "Record a number that is not known to be a household's as `unknown_eligibility`."
        )
    if sample.rules.eligibility_rate is not None:
        context.warn("The rate estimates e in each cell, and does not use the study's `eligibility_rate`.")
