"""Starting a new wave from the frozen weights of the one before."""

from typing import Any

import numpy as np
from pydantic import Field

from fieldops.access import Actor, act_in
from fieldops.actions.cases import prepare_first_cases, require_no_cases
from fieldops.errors import InvalidInput, counted, listing
from fieldops.freezes import frozen_cases
from fieldops.jobs import Progress, Publish
from fieldops.jobs.queue import enqueue
from fieldops.ledger import open_ledger
from fieldops.models import Freeze, Job, Role, Study
from fieldops.rules.entries import DESIGN_FIELDS
from fieldops.rules.nesting import is_nested
from fieldops.specs import Spec
from fieldops.tables.names import VARIABLE_PREFIX, resolve_column
from fieldops.values import Whole
from weighting.models import Publication
from weighting.queries.published import find_publication, only_set, weight_set
from weighting.recipes.recipe import Recipe

PREVIOUS_WAVE = "previous_wave"
FIXED_BASE_WEIGHTS = (
    "The previous wave's replicate weights are not carried over. This wave's errors take its base weights as "
    "fixed, so they miss both the variance that the earlier adjustments added and that which calibration "
    "removed."
)


class PreviousWave(Spec):
    study: str = Field(description="Its slug. You must manage it too.")
    weights: str | None = Field(
        default=None, description="The weight set. It may be left out if there is one."
    )
    freeze: str | None = Field(default=None, description="By default the newest that has weights.")
    run: Whole | None = Field(default=None, description="By default the freeze's latest that succeeded.")
    variables: list[str] | None = Field(default=None, description="Those to carry over; by default all.")
    suffix: str = Field(
        default="", pattern=r"^[\w.-]{0,20}$", description="Added to their names, such as _w1."
    )
    editable: list[str] = Field(
        default=[], description="Those that may change, such as phones. The rest are locked."
    )


def start_wave(actor: Actor, previous: PreviousWave) -> Job:
    actor.require(Role.MANAGER)
    require_no_cases(actor.study)
    publication = _publication(actor, previous)
    _editable(previous, _carried(previous, publication.run.freeze))
    pinned = {"run": publication.pk, "weights": only_set(publication, previous.weights)}
    return enqueue(actor, "wave", previous.as_written() | pinned, in_order=True)


def run_wave(actor: Actor, job: Job, progress: Progress) -> Publish:
    actor.require(Role.MANAGER)
    previous = PreviousWave.model_validate(job.request)
    progress(0.1, "Reading the previous wave")
    publication = _publication(actor, previous)
    freeze = publication.run.freeze
    columns = _carried(previous, freeze)
    cases = frozen_cases(freeze, columns)
    weights = np.nan_to_num(weight_set(publication, str(previous.weights))["weight"].to_numpy())
    if (negative := weights < 0).any():
        case_ids = cases["case_id"][negative]
        message = f"The weight of {counted(len(case_ids), 'case')} is negative: {listing(case_ids, 5)}."
        raise InvalidInput("negative_weights", message, "Weight that wave again with `lower: 0`.")
    table = cases[["case_id", *DESIGN_FIELDS, *columns]].assign(base_weight=weights)[weights > 0]
    table = table.rename(columns={column: column + previous.suffix for column in columns})
    table[VARIABLE_PREFIX + PREVIOUS_WAVE] = previous.study
    fixed = [column + previous.suffix for column in set(columns) - _editable(previous, columns)]
    locked = {PREVIOUS_WAVE, *(column.removeprefix(VARIABLE_PREFIX) for column in fixed)}
    source = {
        "study": previous.study,
        "freeze": freeze.name,
        "run": publication.pk,
        "weights": previous.weights,
    }
    progress(0.4, "Adding the cases")
    add_cases = prepare_first_cases(actor.study, table, locked)

    def publish() -> dict[str, Any]:
        with open_ledger(actor) as ledger:
            add_cases(ledger)
            actor.audit("wave.started", **source, sha256=publication.sha256)
        return source | {
            "cases": len(table),
            "sum_of_weights": float(weights.sum()),
            "behind_ledger": freeze.behind_ledger,
            "warnings": [FIXED_BASE_WEIGHTS, *_design_left_behind(publication)],
        }

    return publish


def wave_warnings(study: Study) -> list[str]:
    """What any standard error of a study that began as a new wave leaves out."""
    return [FIXED_BASE_WEIGHTS] if study.jobs.filter(kind="wave", state=Job.State.SUCCEEDED).exists() else []


def _design_left_behind(publication: Publication) -> list[str]:
    """The cases bring their own strata and PSUs, but not what the earlier recipe put in their place."""
    design = Recipe.parse(publication.run.recipe, "recipe").replicates
    if not design or not (options := design.design_options()):
        return []
    return [
        f"The previous wave's recipe set {listing(options)} under `replicates`. Set the same in this wave's "
        "recipe, or its errors will rest on another design."
    ]


def _publication(actor: Actor, previous: PreviousWave) -> Publication:
    there = act_in(previous.study, actor.user)
    there.require(Role.MANAGER)  # a reader may have the weights, but not the variables
    return find_publication(there, previous.freeze, previous.run)


def _carried(previous: PreviousWave, freeze: Freeze) -> list[str]:
    if is_nested(freeze.variables):
        raise InvalidInput(
            "school_study", "The students of a school study are anonymous, and cannot be followed."
        )
    columns = [VARIABLE_PREFIX + name for name in freeze.variables]
    if previous.variables is None:
        return columns
    return list(dict.fromkeys(resolve_column(name, columns) for name in previous.variables))


def _editable(previous: PreviousWave, carried: list[str]) -> set[str]:
    return {resolve_column(name, carried) for name in previous.editable}
