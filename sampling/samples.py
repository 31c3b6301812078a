"""Drawing a study's sample from a stored frame, and making cases of it."""

from typing import Any

import pyarrow as pa
from pydantic import Field

from fieldops.access import Actor
from fieldops.actions.cases import prepare_first_cases, require_no_cases
from fieldops.errors import NotFound, suggest
from fieldops.jobs import Progress, Publish
from fieldops.jobs.queue import enqueue
from fieldops.ledger import open_ledger
from fieldops.models import Job, Role, Study
from fieldops.storage import save_table
from sampling.designs.design import Design
from sampling.designs.drawn import SUMMARY_TABLES, Drawn, records
from sampling.designs.running import run_design
from sampling.designs.stages.plan import ALGORITHM_VERSION
from sampling.frames import find_frame, read_frame
from sampling.models import DesignTable, Sample
from sampling.selections import SelectionRequest, record_of


class SampleRequest(SelectionRequest):
    frame: str = Field(description="The name of a stored frame. Any that the design names are stored too.")
    plan: Design = Field(alias="design")


def start_sample(actor: Actor, request: SampleRequest) -> Job:
    """The frames and the seed are fixed now, so that every attempt and every replay draws the same."""
    actor.require(Role.MANAGER)
    if not request.dry_run:
        require_no_cases(actor.study)
    frames = {name: find_frame(actor.study, name).pk for name in (request.frame, *request.plan.sources())}
    return enqueue(
        actor,
        "sample",
        {"request": request.with_seed(), "frames": frames},
        in_order=True,
        dry_run=request.dry_run,
    )


def run_request(study: Study, details: dict[str, Any]) -> Drawn:
    request, frames = SampleRequest.model_validate(details["request"]), details["frames"]
    return run_design(
        request.plan,
        read_frame(study, frames[request.frame]),
        lambda name: read_frame(study, frames[name]),
        None if request.dry_run else request.seed,
    )


def run_sample(actor: Actor, job: Job, progress: Progress) -> Publish:
    actor.require(Role.MANAGER)
    request = SampleRequest.model_validate(job.request["request"])
    progress(0.1, "Building the frame" if request.dry_run else "Building the frame and selecting")
    drawn = run_request(actor.study, job.request)
    add_cases = (
        None
        if request.dry_run
        else prepare_first_cases(actor.study, drawn.tables["sample"], drawn.facts, drawn.blank_variables)
    )
    progress(0.7, "Storing the tables")
    others = {name: table for name, table in drawn.tables.items() if name != "sample"}
    stored = {
        name: save_table(pa.Table.from_pandas(table, preserve_index=False), "designs")
        for name, table in others.items()
    }
    summary = {"counts": drawn.counts, "warnings": drawn.warnings, "tables": list(drawn.tables)}
    result = {"name": request.name, "dry_run": request.dry_run, **summary}
    result |= {name: records(table) for name, table in others.items() if name in SUMMARY_TABLES}

    def publish() -> dict[str, Any]:
        DesignTable.objects.bulk_create(
            DesignTable(job=job, name=name, **fields) for name, fields in stored.items()
        )
        if add_cases is None:
            return result
        with open_ledger(actor) as ledger:
            record = record_of(ledger, request, request.plan, drawn.tables["sample"]) | {
                "design": request.plan.document()
            }
            frame_id = job.request["frames"][request.frame]
            add_cases(ledger)
            Sample.objects.create(
                **record, frame_id=frame_id, algorithm_version=ALGORITHM_VERSION, summary=summary
            )
            actor.audit("sample.drawn", name=request.name, seed=request.seed, design=record["design"])
        return result | {"seed": request.seed}

    return publish


def find_sample(actor: Actor, name: str) -> Sample:
    actor.require(Role.MANAGER)
    if sample := actor.study.samples.filter(name=name).first():
        return sample
    raise NotFound("unknown_sample", f"The study has no sample {name[:200]!r}.")


def sample_table(sample: Sample, name: str) -> pa.Table:
    if name not in sample.summary["tables"]:
        raise NotFound(
            "unknown_table",
            f"The sample has no table {name[:200]!r}.",
            suggest(name, sample.summary["tables"]),
        )
    return sample.read() if name == "sample" else sample.job.design_tables.get(name=name).read()
