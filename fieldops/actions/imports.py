"""Importing a file."""

from contextlib import suppress
from typing import Any

from django.core.files.base import File

from fieldops.access import Actor
from fieldops.actions.mappings import save_mapping
from fieldops.batching import collector_paused
from fieldops.errors import InvalidInput, counted, suggest
from fieldops.imports.cases import prepare_cases
from fieldops.imports.controls import prepare_controls
from fieldops.imports.events import prepare_events
from fieldops.imports.mappings import with_mapping
from fieldops.imports.request import FILE_KINDS, ImportRequest, Mapping, Upload
from fieldops.imports.staged import remove_uploads
from fieldops.imports.students import prepare_students
from fieldops.jobs import Progress, Publish
from fieldops.jobs.queue import enqueue
from fieldops.ledger import open_ledger
from fieldops.models import Job, Role
from fieldops.queries.cases import variable_names
from fieldops.storage import read_file, save_upload

_PREPARE = {
    "cases": prepare_cases,
    "variables": prepare_cases,
    "events": prepare_events,
    "controls": prepare_controls,
    "students": prepare_students,
}


def start_import(actor: Actor, file: File, request: ImportRequest, staged: int | None = None) -> Job:
    """`staged` is the upload that the file is a copy of, which goes once it is imported."""
    actor.require(Role.MANAGER)
    if not (request.kind or actor.study.mappings.exists() or _may_save_a_mapping(actor)):
        message = "The request has no `kind`, and the study has no saved mapping that could give it."
        raise InvalidInput("invalid_request", message, suggest("", FILE_KINDS))
    details: dict[str, Any] = {"file": file.name or "the file", "options": request.as_written()}
    details |= {"staged": staged} if staged else {}
    return enqueue(actor, "import", details, in_order=True, dry_run=request.dry_run, upload=save_upload(file))


def _may_save_a_mapping(actor: Actor) -> bool:
    return actor.study.jobs.filter(kind="import", state__in=Job.UNFINISHED).exists()


def run_import(actor: Actor, job: Job, progress: Progress) -> Publish:
    actor.require(Role.MANAGER)
    progress(0.1, "Reading the file")
    study, sent = actor.study, ImportRequest.model_validate(job.request["options"])
    upload = with_mapping(study, Upload(sent, job.request["file"], read_file(job.upload)))
    request = upload.request
    request.check_columns()
    prepare = _PREPARE[request.kind or ""]
    for _ in range(2):  # once more if someone changed the time zone, the codes or the variables meanwhile
        read_under = study.rules_document, variable_names(study)
        with collector_paused():
            prepared = prepare(study, upload)
        study.refresh_from_db(fields=["rules_document"])
        if read_under == (study.rules_document, variable_names(study)):
            break
    progress(0.4, "Comparing it with the study" if request.dry_run else "Writing it to the study")

    def publish() -> dict[str, Any]:
        with open_ledger(actor, dry_run=request.dry_run) as ledger:
            apply = (
                prepared
                if read_under == (study.rules_document, variable_names(study))
                else prepare(study, upload)
            )
            result = {"kind": request.kind, "file": upload.name, "dry_run": request.dry_run, **apply(ledger)}
            result |= {"mapping": request.mapping, "notes": [*upload.notes, *result["notes"]]}
            if not request.dry_run:
                if request.save_as:
                    save_mapping(actor, request.save_as, _as_mapping(upload, result))
                    result |= {"saved_as": request.save_as}
                facts = {key: result[key] for key in ("file", "rows", "changed")}
                facts |= {"sha256": upload.sha256, "sequence": ledger.sequence}
                actor.audit("file.imported", **facts, options=request.as_written())
                remove_uploads(study.staged_uploads.filter(pk=job.request.get("staged", 0)))
        return result | {"summary": _summary(result)}

    return publish


def _as_mapping(upload: Upload, result: dict[str, Any]) -> Mapping:
    options = upload.request.options() | ({"tool": result["tool"]} if "tool" in result else {})
    with suppress(InvalidInput):  # then the mapping is known by the columns that it names
        options["header"] = list(filter(None, upload.first.header))
    return Mapping.parse(options, "mapping")


def _summary(result: dict[str, Any]) -> str:
    text = _changes(result)
    if skipped := sum(group["rows"] for group in result.get("skipped", ())):
        text += f" Skipped {counted(skipped, 'row')}."
    return f"{text} Used the mapping {result['mapping']!r}." if result["mapping"] else text


def _changes(result: dict[str, Any]) -> str:
    if not result["changed"]:
        rest = "that it takes from" if result.get("skipped") else "in"
        return f"Nothing changed: the study already has everything {rest} this file."
    if result["kind"] == "controls":
        text = f"Totals in the control table {result['name']!r}: {result['rows']:,}."
    else:
        text = (
            "Cases: {cases_created:,} new, {cases_changed:,} changed, {cases_unchanged:,} as before.".format(
                **result
            )
        )
    return f"Dry run, so nothing was stored. {text}" if result["dry_run"] else text
