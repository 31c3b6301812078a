"""The job that compares attrition models on a freeze, and adopting one of them."""

from typing import Any

from pydantic import Field

from fieldops.access import Actor
from fieldops.errors import Conflict, InvalidInput, NotFound, suggest
from fieldops.freezes import find_freeze, frozen_cases
from fieldops.jobs import Progress, Publish
from fieldops.jobs.queue import enqueue
from fieldops.ledger import open_ledger
from fieldops.models import Job, Role
from fieldops.rules.frames import frame_columns
from fieldops.specs import Spec
from fieldops.values import Whole
from weighting.actions import named_tables, refuse_other_rules, save_recipe, study_recipe
from weighting.attrition.adopting import with_model
from weighting.attrition.comparing import compare_models
from weighting.attrition.spec import Comparison


class Adoption(Spec):
    job: Whole = Field(description="The ID of the comparison's job.")
    model: str | None = Field(default=None, description="By default the first in its ranking.")
    weights: str | None = Field(
        default=None, description="The weight set. It may be left out if there is one."
    )
    rake: bool = Field(default=False, description="Whether to adopt the comparison's raking too.")


def start_comparison(actor: Actor, freeze_name: str, comparison: Comparison) -> Job:
    """The job keeps its own copy of any control table."""
    actor.require(Role.MANAGER)
    freeze, recipe = find_freeze(actor, freeze_name), comparison.recipe()
    refuse_other_rules(recipe, freeze.rules)
    tables = named_tables(recipe, actor.study)
    comparison.check(frame_columns(freeze.variables), tables)
    request = {"freeze": freeze.name, "comparison": comparison.as_written(), "controls": tables}
    return enqueue(actor, "attrition", request, in_order=False)


def run_comparison(actor: Actor, job: Job, progress: Progress) -> Publish:
    actor.require(Role.MANAGER)
    freeze, tables = find_freeze(actor, job.request["freeze"]), job.request["controls"]
    comparison = Comparison.model_validate(job.request["comparison"])
    progress(0.02, "Reading the freeze")
    cases = frozen_cases(freeze, comparison.check(frame_columns(freeze.variables), tables))
    found = compare_models(
        comparison, cases, freeze.rules, tables, lambda share, message: progress(0.1 + 0.9 * share, message)
    )
    return lambda: {"freeze": freeze.name, **found}


def adopt_model(actor: Actor, adoption: Adoption) -> dict[str, Any]:
    actor.require(Role.MANAGER)
    if not (job := actor.study.jobs.filter(pk=adoption.job, kind="attrition").first()):
        raise NotFound(
            "unknown_job", f"The study has no comparison of attrition models with the ID {adoption.job}."
        )
    if job.state != Job.State.SUCCEEDED:
        raise Conflict("no_result", f"That comparison is in the state {job.state}, and has no ranking.")
    ranked = [row["model"] for row in job.result["ranking"]]
    if (model := ranked[0] if adoption.model is None else adoption.model) not in ranked:
        raise InvalidInput(
            "unknown_model", f"That comparison has ranked no model {model[:200]!r}.", suggest(model, ranked)
        )
    comparison = Comparison.model_validate(job.request["comparison"])
    with open_ledger(actor) as ledger:  # so that two adoptions cannot each change the same earlier recipe
        recipe, warnings = with_model(
            study_recipe(actor.study, ledger.rules), adoption.weights, comparison, model, rake=adoption.rake
        )
        actor.audit("attrition_model.adopted", comparison=job.pk, model=model)
        return {"model": model, "recipe": save_recipe(actor, recipe).document(), "warnings": warnings}
