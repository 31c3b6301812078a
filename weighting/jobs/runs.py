"""The jobs that weight a freeze: a run, and the blocks of its replicates."""

from contextlib import ExitStack
from typing import Any

import pyarrow as pa
from django.core.files.storage import default_storage

from fieldops.access import Actor
from fieldops.errors import FieldopsError
from fieldops.freezes import snapshot_of
from fieldops.jobs import PARTS_START, Parts, Progress, Publish
from fieldops.models import Job
from fieldops.storage import save_table
from weighting.jobs.prepared import forget, prepared
from weighting.jobs.provenance import selections_at
from weighting.methods.terms import Floats
from weighting.models import Publication, ReplicateBlock, Run
from weighting.recipes.recipe import Recipe
from weighting.recipes.record import document_hash, published_summaries
from weighting.recipes.weighing import ROWS_IN_A_GROUP, Weighing


def run_weighting(actor: Actor, job: Job, progress: Progress) -> Publish:
    """With replicates, it weights the full sample and hands out the blocks, and is run again to publish."""
    run = job.run
    if job.interim:
        return _gather(job)
    progress(0.02, "Sealing the cases")
    with prepared(run) as weighing:
        return _full_sample(run, weighing, progress)


def _full_sample(run: Run, weighing: Weighing, progress: Progress) -> Publish:
    inputs = [
        {"role": "freeze", "name": run.freeze.name, "sha256": snapshot_of(run.freeze).sha256},
        {"role": "recipe", "name": "recipe", "sha256": document_hash(run.recipe)},
        *(
            {"role": "controls", "name": name, "sha256": document_hash(table)}
            for name, table in run.controls.items()
        ),
    ]
    span = PARTS_START if weighing.recipe.replicates else 0.9
    results, record = weighing.full_sample(
        inputs, [], lambda share, step: progress(span * (1 + 2 * share) / 3, step), selections_at(run.freeze)
    )
    columns = {
        f"{name}/{label}": pa.array(values, from_pandas=True)
        for name, result in results.items()
        for label, values in result.factors().items()
    }
    stored = save_table(
        pa.table({"case_id": pa.array(weighing.cases["case_id"], pa.string()), **columns}),
        "weights",
        4 * ROWS_IN_A_GROUP,
    )
    if requests := [{"first": numbers[0], "last": numbers[-1]} for numbers in weighing.blocks()]:
        return lambda: Parts("replicates", requests, {"record": record, "stored": stored})
    return lambda: _publish(run, record, stored)


def run_replicates(actor: Actor, job: Job, progress: Progress) -> Publish:
    assert job.parent
    with prepared(job.parent.run) as weighing:
        full = _full_weights(job.parent, weighing.recipe)
        blocks = weighing.block(range(job.request["first"], job.request["last"] + 1), full, progress)
    stored = {name: save_table(block, "replicates", ROWS_IN_A_GROUP) for name, block in blocks.items()}
    return lambda: stored


def _full_weights(job: Job, recipe: Recipe) -> dict[str, Floats]:
    """The published sets of a run that is waiting for its replicates."""
    names = recipe.published()
    table = Publication(**job.interim["stored"]).read([f"{name}/weight" for name in names])
    return {name: column.to_numpy() for name, column in zip(names, table.columns, strict=True)}


def _gather(job: Job) -> Publish:
    parts = list(job.parts.order_by("pk"))
    if error := next((part.error for part in parts if part.error), None):
        for stored in [
            job.interim["stored"],
            *(each for part in parts for each in (part.result or {}).values()),
        ]:
            default_storage.delete(stored["file"])
        raise FieldopsError(error["code"], error["message"], error["hint"], **error["details"])
    if job.interim["record"]["outcomes"]:
        with prepared(job.run) as weighing, ExitStack() as stack:
            weighing.add_replicate_errors(
                job.interim["record"],
                _full_weights(job, weighing.recipe),
                lambda name: [
                    stack.enter_context(ReplicateBlock(**part.result[name]).open()) for part in parts
                ],
            )
    forget()

    def publish() -> dict[str, Any]:
        result = _publish(job.run, **job.interim)
        ReplicateBlock.objects.bulk_create(
            ReplicateBlock(publication_id=job.pk, set_name=name, first=part.request["first"], **stored)
            for part in parts
            for name, stored in part.result.items()
        )
        return result

    return publish


def _publish(run: Run, record: dict[str, Any], stored: dict[str, Any]) -> dict[str, Any]:
    Publication.objects.create(run=run, record=record, **stored)
    return {
        "freeze": run.freeze.name,
        "cases": record["cases"],
        "sets": published_summaries(record),
        "replicates": record["replicates"] and record["replicates"]["count"],
        "warnings": record["warnings"],
    }
