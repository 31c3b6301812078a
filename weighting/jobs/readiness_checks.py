"""The job that tries a recipe on a study's live cases, and the reading of what it found."""

from typing import Any

import pandas as pd
import pyarrow as pa
from django.db import transaction
from django.db.models import QuerySet
from pydantic import Field

from fieldops.access import Actor
from fieldops.errors import Conflict, InvalidInput, NotFound, counted
from fieldops.jobs import Progress, Publish
from fieldops.jobs.queue import enqueue
from fieldops.layouts.controls import ControlTable
from fieldops.models import Job, Role, Study
from fieldops.queries.cases import variable_names, variables_among
from fieldops.queries.histories import ledger_sequence, replayed_cases
from fieldops.rules.frames import frame_columns
from fieldops.storage import save_table
from sampling.models import DesignTable
from weighting.actions import check_fit, named_tables, refuse_other_rules, study_recipe
from weighting.readiness.findings import Limits
from weighting.readiness.tables import CASE_COLUMNS, cases_table, findings_table
from weighting.readiness.trial import not_tried, try_recipe
from weighting.recipes.checking import check_recipe
from weighting.recipes.recipe import Recipe
from weighting.recipes.record import document_hash

KIND = "readiness"
FORMAT_VERSION = 1
_ROWS_IN_A_GROUP = 50_000


class NewCheck(Limits):
    recipe: Recipe | None = Field(default=None, description="To try, and not save; by default the study's.")


@transaction.atomic
def start_check(actor: Actor, new: NewCheck) -> Job:
    actor.require(Role.MANAGER)
    study = actor.study
    if not study.cases.exists():
        raise Conflict("no_cases", "The study has no cases to check.", "Import them first.")
    if new.recipe:
        check_fit(new.recipe, study, variable_names(study), study.rules)
    request = new.model_dump(exclude={"recipe"}) | {"recipe": new.recipe and new.recipe.document()}
    return enqueue(actor, KIND, request, in_order=False, dry_run=True)


def run_check(actor: Actor, job: Job, progress: Progress) -> Publish:
    """It reads the ledger up to one sequence number, which needs no lock, so field work goes on meanwhile."""
    actor.require(Role.MANAGER)
    new = NewCheck.parse(job.request, "request")
    # One query, so that the rules are those that held at this point of the ledger.
    study = Study.objects.select_related("head").get(pk=actor.study.pk)
    sequence, rules, variables = study.head.sequence, study.rules, variable_names(study)
    waiting = study.jobs.filter(in_order=True, dry_run=False, state__in=Job.UNFINISHED).count()
    recipe = new.recipe or study_recipe(study, rules, variables)
    tables = named_tables(recipe, study)
    try:
        refuse_other_rules(recipe, rules)
        used = check_recipe(recipe, frame_columns(variables), tables)
    except InvalidInput as error:
        cases, trial = pd.DataFrame(columns=list(CASE_COLUMNS)), not_tried(recipe, error)
    else:
        progress(0.02, "Reading the cases")
        cases = replayed_cases(study, sequence, rules, variables_among(used)).to_pandas()
        trial = try_recipe(
            recipe, cases, rules, tables, new, lambda at, text: progress(0.2 + 0.75 * at, text)
        )
    if waiting:
        trial.warnings.append(
            f"The check leaves out {counted(waiting, 'unfinished job')}, such as an import."
        )
    stored = {
        "findings": save_table(findings_table(trial.findings), KIND),
        "open_cases": save_table(cases_table(trial.findings, cases), KIND, _ROWS_IN_A_GROUP),
    }

    def publish() -> dict[str, Any]:
        DesignTable.objects.bulk_create(
            DesignTable(job=job, name=name, **each) for name, each in stored.items()
        )
        return {
            "format_version": FORMAT_VERSION,
            "sequence": sequence,
            **trial.summary(),
            "limits": new.model_dump(exclude={"recipe"}),
            "trial_recipe": new.recipe is not None,
            "recipe": recipe.document(),
            "controls": _hashes(tables),
        }

    return publish


def checks(actor: Actor) -> QuerySet[Job]:
    actor.require(Role.MANAGER)
    return actor.study.jobs.filter(kind=KIND).select_related("actor")


def find_check(actor: Actor, check_id: int) -> Job:
    if job := checks(actor).filter(pk=check_id).first():
        return job
    raise NotFound("unknown_check", f"The study has no readiness check {check_id}.")


def events_since(job: Job) -> int:
    """How far the ledger has moved on from a check that succeeded."""
    return ledger_sequence(job.study) - job.result["sequence"]


def recipe_has_changed(job: Job) -> bool:
    """Whether a check of the study's own recipe was of one that is no longer in force."""
    today = study_recipe(job.study, job.study.rules).document()
    return not job.result["trial_recipe"] and today != job.result["recipe"]


def changed_controls(job: Job) -> list[str]:
    """The tables of the checked recipe that have other totals today, or that were missing then."""
    today = _hashes(named_tables(Recipe.parse(job.result["recipe"], "recipe"), job.study))
    return [name for name, each in today.items() if each != job.result["controls"].get(name)]


def _hashes(tables: dict[str, ControlTable]) -> dict[str, str]:
    return {name: document_hash(table) for name, table in tables.items()}


def findings(job: Job) -> pa.Table:
    return _stored(job, "findings").read().replace_schema_metadata()


def open_cases(job: Job, number: int | None = None) -> pa.Table:
    """Those of one finding, or of all, as they stood at the check."""
    stored = _stored(job, "open_cases")
    if number is None:
        return stored.read().replace_schema_metadata()
    found = findings(job)
    if not 1 <= number <= len(found):
        raise NotFound("unknown_finding", f"Check {job.pk} has no finding {number}.")
    sizes = found["open_cases"].to_numpy() + found["possible_cases"].to_numpy()
    start, size = int(sizes[: number - 1].sum()), int(sizes[number - 1])
    with stored.open() as file:
        groups = range(start // _ROWS_IN_A_GROUP, (start + size - 1) // _ROWS_IN_A_GROUP + 1) if size else []
        return file.read_row_groups(groups).slice(start % _ROWS_IN_A_GROUP, size).replace_schema_metadata()


def _stored(job: Job, name: str) -> DesignTable:
    if table := job.design_tables.filter(name=name).first():
        return table
    hint = "Wait for it." if job.state in Job.UNFINISHED else "Its job has the error."
    raise Conflict("no_result", f"Check {job.pk} is {job.state}, and has no findings.", hint)
