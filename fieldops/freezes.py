"""Sealing a study's cases."""

from collections.abc import Iterable

import pandas as pd
from django.core.files.storage import default_storage

from fieldops.access import WEIGHT_USERS, Actor
from fieldops.errors import Conflict, NotFound, counted
from fieldops.ledger import Ledger
from fieldops.models import Freeze, Job, Snapshot
from fieldops.queries.cases import variable_names
from fieldops.queries.histories import replayed_batches
from fieldops.rules.frames import BUILT_IN_COLUMNS, case_schema
from fieldops.storage import save_parts
from fieldops.tables.row_groups import regrouped

_MOST_ROWS_IN_A_GROUP, _MOST_CELLS_IN_A_GROUP = 50_000, 5_000_000


def record_freeze(ledger: Ledger, name: str) -> Freeze:
    study = ledger.study
    if study.freezes.filter(name=name).exists():
        hint = "Choose another name. To weight that freeze again, start a new run on it."
        raise Conflict("name_taken", f"There is already a freeze {name!r}.", hint)
    waiting = study.jobs.filter(in_order=True, dry_run=False, state__in=Job.UNFINISHED)
    if job_ids := list(waiting.values_list("pk", flat=True)):
        message = (
            f"The freeze would leave out {counted(len(job_ids), 'unfinished job')}, "
            "such as an import or a draw."
        )
        raise Conflict("jobs_unfinished", message, "Wait for them, then freeze.", jobs=job_ids)
    if not study.cases.exists():
        raise Conflict("no_cases", "The study has no cases to freeze.", "Import them first.")
    ledger.actor.audit("freeze.created", name=name, sequence=ledger.sequence)
    return Freeze.objects.create(
        study=study,
        actor=ledger.actor.user,
        name=name,
        sequence=ledger.sequence,
        rules_document=study.rules_document,
        variables=variable_names(study),
    )


def snapshot_of(freeze: Freeze) -> Snapshot:
    """The freeze's cases, written from the ledger if no job has yet done so."""
    if snapshot := Snapshot.objects.filter(freeze=freeze).first():
        return snapshot
    schema = case_schema(freeze.variables)
    batches = replayed_batches(freeze.study, freeze.sequence, freeze.rules, freeze.variables)
    size = min(_MOST_ROWS_IN_A_GROUP, _MOST_CELLS_IN_A_GROUP // len(schema))
    stored = save_parts(schema, regrouped(batches, size), "snapshots")
    snapshot, is_new = Snapshot.objects.get_or_create(freeze=freeze, defaults=stored)
    if not is_new:
        default_storage.delete(stored["file"])
    return snapshot


def frozen_cases(freeze: Freeze, columns: Iterable[str]) -> pd.DataFrame:
    """The built-in columns, and these."""
    return snapshot_of(freeze).read(list(dict.fromkeys([*BUILT_IN_COLUMNS, *columns]))).to_pandas()


def find_freeze(actor: Actor, name: str) -> Freeze:
    actor.require(*WEIGHT_USERS)
    if freeze := actor.study.freezes.filter(name=name).first():
        return freeze
    raise NotFound("unknown_freeze", f"The study has no freeze {name[:200]!r}.")
