"""The job that makes estimates from published weights."""

from dataclasses import replace

import numpy as np
from pydantic import Field

from fieldops.access import Actor
from fieldops.freezes import frozen_cases
from fieldops.jobs import Progress, Publish
from fieldops.jobs.queue import enqueue
from fieldops.models import Job, Role
from fieldops.rules.frames import frame_columns
from fieldops.values import Whole
from fieldops.variance.design import Design
from weighting.estimates.answers import Data, estimate
from weighting.estimates.questions import Names, Questions
from weighting.jobs.waves import wave_warnings
from weighting.methods.estimation import Replicates
from weighting.models import Publication
from weighting.queries.published import find_publication, only_set, replicate_rows, weight_set
from weighting.recipes.checking import check_names
from weighting.recipes.recipe import Recipe
from weighting.recipes.sample import Sample


class EstimateRequest(Questions):
    """Taylor errors use the design of the recipe's `replicates`, with any of its keys that are given here."""

    weights: Names = Field(
        default=[], description="One or more weight sets. It may be left out if there is one."
    )
    freeze: str | None = Field(default=None, description="By default the newest that has weights.")
    run: Whole | None = Field(default=None, description="By default the freeze's latest that succeeded.")


def start_estimates(actor: Actor, request: EstimateRequest) -> Job:
    actor.require(Role.MANAGER)  # a small domain gives away its cases' answers
    publication = find_publication(actor, request.freeze, request.run)
    sets = [only_set(publication, name) for name in request.weights] or [only_set(publication, None)]
    _columns(request, publication)
    pinned = {"run": publication.pk, "weights": list(dict.fromkeys(sets))}
    return enqueue(actor, "estimates", request.as_written() | pinned, in_order=False)


def run_estimates(actor: Actor, job: Job, progress: Progress) -> Publish:
    actor.require(Role.MANAGER)
    request = EstimateRequest.model_validate(job.request)
    publication = find_publication(actor, run_id=request.run)
    progress(0.1, "Reading the freeze and its weights")
    freeze, (recipe, design, columns) = publication.run.freeze, _columns(request, publication)
    cases = frozen_cases(freeze, columns)
    sample = Sample(cases, freeze.rules, np.ones((len(cases), 1)), recipe.columns, {}, recipe.file.decimal)
    sample = sample.with_variables(recipe.variables, lambda _: None)
    weights = {
        name: np.nan_to_num(weight_set(publication, name)["weight"].to_numpy()) for name in request.weights
    }
    data = Data(sample.column, weights, sample.sampled, decimal=sample.decimal)
    if (found := publication.record.get("replicates")) and request.variance != "taylor":
        design = recipe.replicates or design
        rows = {name: replicate_rows(publication, name) for name in weights}
        data = replace(
            data, replicates=Replicates(np.array(found["coefficients"]), found["degrees_of_freedom"], rows)
        )
    progress(0.4, "Estimating")
    warnings = recipe.unused_strata(design)
    answer = estimate(
        request,
        replace(
            data, units=design.units(sample.column, data.sampled, warnings.append, decimal=sample.decimal)
        ),
    )
    answer["warnings"] += warnings + wave_warnings(actor.study)
    return lambda: {"freeze": freeze.name, "run": publication.pk, **answer}


def _columns(request: EstimateRequest, publication: Publication) -> tuple[Recipe, Design, list[str]]:
    """The run's recipe, the design for Taylor errors, and the columns of the freeze that are needed."""
    recipe = Recipe.parse(publication.run.recipe, "recipe")
    design = (recipe.replicates or Design()).model_copy(
        update={name: getattr(request, name) for name in request.design_options()}
    )
    names = {
        key: Questions.model_construct(**{key: getattr(request, key)}).variables()
        for key in ("mean", "total", "proportion", "ratio", "by", "where")
    } | {"the design": design.design_variables()}
    columns = frame_columns(publication.run.freeze.variables)
    return recipe, design, check_names("request", recipe.variables, names, columns, recipe.columns)
