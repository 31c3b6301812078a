"""Running a recipe."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from fieldops.errors import InvalidInput, counted
from fieldops.layouts.controls import ControlTable
from fieldops.rules.dispositions import StudyRules
from fieldops.rules.phase2 import late_responders
from weighting.methods.summary import describe, quantiles
from weighting.methods.terms import Floats
from weighting.recipes.checking import check_recipe
from weighting.recipes.coverage import left_out, lost_weight
from weighting.recipes.model import Step, Unreported, is_reported
from weighting.recipes.recipe import Recipe
from weighting.recipes.response_step import ResponseStep
from weighting.recipes.sample import Sample, StepContext, Weights
from weighting.recipes.schools import check_nesting, dropped_respondents
from weighting.recipes.steps.base_weights import BaseWeights

Progress = Callable[[float, str], None]

_ROWS_AT_ONCE = 1000  # turning rows into columns is quick only within the processor's cache


@dataclass(frozen=True)
class SetResult:
    weights: Floats  # column 0 and any replicates: 0 for nonrespondents, NaN for cases that get no weight
    steps: list[dict[str, Any]]  # each step's diagnostics, from the base weight on
    trail: list[Floats]  # the full sample's weights after each of those steps
    warnings: list[str]

    def factors(self) -> dict[str, Floats]:
        """For a respondent, the base weight times the factors is the weight.

        A factor is NaN once the case has no weight left to multiply.
        """
        base = np.where(self.trail[0] > 0, self.trail[0], np.nan)
        factors = [
            np.divide(after, before, out=np.full(len(after), np.nan), where=before != 0)
            for before, after in pairwise(self.trail)
        ]
        return dict(zip(factor_labels(self.steps), [base, *factors, self.weights[:, 0]], strict=True))


def factor_labels(steps: list[dict[str, Any]]) -> list[str]:
    """`base_weight`, then `1_phase2`, `2_nonresponse` and so on, then `weight`."""
    return [
        "base_weight",
        *(f"{number}_{step['step']}" for number, step in enumerate(steps) if number),
        "weight",
    ]


@dataclass(frozen=True)
class _Stage:
    """A set part of the way through its steps."""

    weights: Weights
    steps: list[dict[str, Any]]
    trail: list[Floats]

    def then(self, name: str, weights: Weights, context: StepContext) -> "_Stage":
        if not is_reported(context):
            return _Stage(weights, [*self.steps, {"step": name}], [])
        step = _diagnostics(name, self.weights, weights, context)
        return _Stage(weights, [*self.steps, step], [*self.trail, weights.values[:, 0].copy()])


def run_recipe(
    recipe: Recipe,
    cases: pd.DataFrame,
    rules: StudyRules,
    tables: Mapping[str, ControlTable],
    replicate_factors: Floats | None = None,
) -> dict[str, SetResult]:
    """Every weight set of the recipe, published or not.

    `replicate_factors` has a column for each replicate, by which it multiplies the base weights. A
    column's result depends only on that column and the full sample, so replicates can be run in blocks.
    """
    notes: list[str] = []
    return run_sets(recipe, sample_for(recipe, cases, rules, notes.append, tables, replicate_factors), notes)


def run_sets(
    recipe: Recipe, sample: Sample, notes: list[str], progress: Progress = lambda fraction, message: None
) -> dict[str, SetResult]:
    """`notes` are the warnings that making the sample gave."""
    results = {
        name: _result(recipe, name, stage, sample)
        for name, stage in _finished_sets(recipe, sample, notes, progress, StepContext)
    }
    return {name: results[name] for name in recipe.weights}


def run_unreported(
    recipe: Recipe, sample: Sample, progress: Progress = lambda fraction, message: None
) -> Iterator[tuple[str, Floats]]:
    """The name and `SetResult.weights` of each set as it is finished, with no diagnostics or warnings.

    Each column is contiguous, ready to be stored.
    """
    for name, stage in _finished_sets(recipe, sample, [], progress, Unreported):
        yield name, _final(stage.weights, sample)


def _finished_sets(
    recipe: Recipe, sample: Sample, notes: list[str], progress: Progress, kind: type[StepContext]
) -> Iterator[tuple[str, _Stage]]:
    stages: dict[str, _Stage] = {}
    order = recipe.set_order()
    for done, name in enumerate(order):
        needed = {other for later in order[done:] for other in recipe.weights[later].needs()}
        stages = {other: each for other, each in stages.items() if other in needed}  # to free the rest
        weight_set = recipe.weights[name]
        try:
            if weight_set.start:
                stage = stages[weight_set.start]
            else:
                stage = start_set(sample, weight_set.phase, notes, kind)
        except InvalidInput as error:
            raise error.at(f"Set {name!r}") from None
        for number, entry in enumerate(weight_set.steps, start=1):
            if isinstance(entry.step, BaseWeights):  # the set has started from them
                continue
            progress(
                (done + (number - 1) / len(weight_set.steps)) / len(recipe.weights), f"{name}: {entry.name}"
            )
            context = kind(
                sample,
                {earlier: each.weights for earlier, each in stages.items()},
                earlier_steps=[step["step"] for step in stage.steps],
            )
            try:
                weights = apply_step(entry.step, stage.weights, context)
            except InvalidInput as error:
                raise error.at(f"Set {name!r}, step {number} ({entry.name})") from None
            stage = stage.then(entry.name, weights, context)
        stages[name] = stage
        yield name, stage


def apply_step(step: Step, weights: Weights, context: StepContext) -> Weights:
    _refuse_response_model_after_counts(step, weights, context.sample)
    adjusted = step.apply(weights, context)
    _require_finite(adjusted)
    return adjusted


def sample_for(
    recipe: Recipe,
    cases: pd.DataFrame,
    rules: StudyRules,
    warn: Callable[[str], None],
    tables: Mapping[str, ControlTable],
    replicate_factors: Floats | None = None,
) -> Sample:
    """The cases, with the variables and any base weights that the recipe makes."""
    check_recipe(recipe, list(cases.columns), tables)
    factors = _column_factors(replicate_factors, len(cases))
    sample = Sample(cases, rules, factors, recipe.columns, tables, recipe.file.decimal)
    if sample.nested:
        check_nesting(sample)
        for warning in dropped_respondents(sample):
            warn(warning)
    sample = sample.with_variables(recipe.variables, warn)
    if step := recipe.base_weights():
        context = StepContext(sample, {})
        try:
            sample = step.weighted(context)
        except InvalidInput as error:
            raise error.at("The step `base_weights`") from None
        for warning in context.warnings:
            warn(warning)
    return sample


def _result(recipe: Recipe, name: str, stage: _Stage, sample: Sample) -> SetResult:
    weights = stage.weights
    warnings = [f"{step['step']}: {warning}" for step in stage.steps for warning in step["warnings"]]
    used_as_it_is = any(name in step.other_sets() for _, step in recipe.all_steps())
    if recipe.weights[name].publish or used_as_it_is:
        warnings += lost_weight(sample, weights)
    if recipe.weights[name].publish:
        warnings += left_out(sample, weights, [step["step"] for step in stage.steps])
    return SetResult(_final(weights, sample), stage.steps, stage.trail, warnings)


def _final(weights: Weights, sample: Sample) -> Floats:
    no_weight = (
        sample.where("eligibility", "ineligible") | (sample.base_weights[:, 0] == 0) | ~weights.members
    )
    kept = np.where(no_weight, np.nan, weights.respondents)[:, None]
    final = np.empty(weights.values.shape, order="F")
    for start in range(0, len(final), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        final[rows] = weights.values[rows] * kept[rows] + 0.0  # which leaves no -0
    return final


def _column_factors(replicate_factors: Floats | None, rows: int) -> Floats:
    given = np.empty((rows, 0)) if replicate_factors is None else replicate_factors
    if given.ndim != 2 or len(given) != rows or not (np.isfinite(given) & (given >= 0)).all():
        raise InvalidInput(
            "invalid_weights", "Replicate factors need one row for each case, and finite values of 0 or more."
        )
    return np.hstack([np.ones((rows, 1)), given])


def start_set(
    sample: Sample, phase: int | None, notes: list[str], kind: type[StepContext] = StepContext
) -> _Stage:
    """The base weights, times the Phase 2 factor unless there was no draw or the set is of Phase 1."""
    rule, late = sample.rules.late_responders, late_responders(sample.cases)
    selected = sample.where("nrfu", "selected")
    respondents = sample.respondents & ~(late & (rule == "ignore"))
    if phase == 1:
        respondents, selected = respondents & ~selected, np.zeros_like(selected)
    two_phase = sample.two_phase_weights
    base = Weights(
        sample.base_weights, sample.in_scope, respondents, selected, two_phase, sample.base_weights
    )
    context = kind(sample, {}, warnings=list(notes))
    if sample.frame_counts:
        context.details["frame_counts"] = sample.frame_counts
    if missing := int(sample.cases["base_weight"][sample.in_scope].isna().sum()):
        context.warn(f"No base weight, and so no final weight, for {counted(missing, 'case')}.")
    if conflicts := int((~sample.where("conflict", "") & (sample.in_scope | sample.sampled)).sum()):
        context.warn(
            f"The outcomes of {counted(conflicts, 'case')} conflict, and were settled by precedence alone."
        )
    stage = _Stage(base, [], []).then("base_weight", base, context)
    if sample.has_draw and phase != 1:
        stage = stage.then(
            "phase2",
            replace(base, values=two_phase, basis=two_phase),
            kind(sample, {}, {"late_responders": int(late.sum()), "late_rule": rule}),
        )
    if not stage.weights.values[respondents, 0].any():
        message = (
            f"No {'student of a participating school' if sample.nested else 'case'} with a base weight "
            f"has responded{' in Phase 1' if phase else ''}, "
            "so there is nothing to weight."
        )
        raise InvalidInput("no_respondents", message)
    return stage


def _refuse_response_model_after_counts(step: Step, weights: Weights, sample: Sample) -> None:
    waiting = weights.values[sample.eligible & ~weights.respondents, 0].any()
    if isinstance(step, ResponseStep) and weights.counted and waiting:
        raise InvalidInput(
            "misplaced_step",
            f"Only respondents have the factor of `{next(iter(weights.counted))}`, so their weights and the "
            "nonrespondents' are no longer alike.",
            "Adjust for nonresponse first.",
        )


def _require_finite(weights: Weights) -> None:
    if not (finite := np.isfinite(weights.values)).all():
        raise InvalidInput(
            "invalid_weights", "The step gave weights that are not finite.", "Check its variables' sizes."
        ).in_replicate(int(finite.all(axis=0).argmin()))


def _diagnostics(name: str, before: Weights, after: Weights, context: StepContext) -> dict[str, Any]:
    carried = after.respondents & (before.values[:, 0] != 0)
    factors = after.values[carried, 0] / before.values[carried, 0]
    weights = after.values[after.respondents, 0]
    return {
        "step": name,
        "weights": describe(weights),
        "quantiles": quantiles(weights),
        "factor": {"min": float(factors.min()), "max": float(factors.max())} if factors.size else None,
        **context.details,
        "warnings": context.warnings,
    }
