"""What draws and splits share: a name, a seed, a job, and the cases as they were at the time."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import pandas as pd
import pyarrow as pa
from pydantic import Field

from fieldops.access import Actor
from fieldops.batching import collector_paused
from fieldops.errors import FieldopsError
from fieldops.jobs import Publish
from fieldops.jobs.queue import enqueue
from fieldops.ledger import Ledger, open_ledger
from fieldops.ledger.copies import CaseCopy
from fieldops.models import Job
from fieldops.queries.cases import find_columns, variable_names, variables_among
from fieldops.queries.histories import ledger_sequence, replayed_cases
from fieldops.rules.dispositions import StudyRules
from fieldops.specs import Spec
from fieldops.storage import save_table
from fieldops.values import Name, Whole
from sampling.methods.randomness import new_seed
from sampling.models import Selection

Design = TypeVar("Design", bound=Spec)
Write = Callable[[Ledger], dict[str, Any]]


class SelectionRequest(Spec):
    name: Name
    seed: Whole | None = Field(default=None, description="By default a new one, which is recorded.")
    dry_run: bool = False

    def with_seed(self) -> dict[str, Any]:
        """As a job keeps it. The seed is fixed now, so that a second attempt selects the same cases."""
        return self.as_written() | {"seed": new_seed() if self.seed is None else self.seed}

    def design(self, kind: type[Design]) -> Design:
        return kind.model_validate(
            {key: value for key, value in self.as_written().items() if key in kind.model_fields}
        )


def queue_selection(actor: Actor, kind: str, request: SelectionRequest, variables: list[str]) -> Job:
    if not actor.study.jobs.filter(in_order=True, state__in=Job.UNFINISHED).exists():  # which may add them
        find_columns(actor.study, variables)
    return enqueue(actor, kind, request.with_seed(), in_order=True, dry_run=request.dry_run)


def prepare_selection(
    actor: Actor, request: SelectionRequest, names: list[str], select: Callable[[CaseCopy], Write]
) -> Publish:
    """`select` writes nothing, and gives what will. It must see the cases as the lock finds them.

    So it is called before the lock, and once more under it if the study has changed.
    """
    study, early = actor.study, None
    with collector_paused():
        known, cases = variable_names(study), CaseCopy(study, names)
        seen = cases.sequence, study.rules_document, known
        if cases.sequence == ledger_sequence(study):  # or the work would be in vain
            with suppress(FieldopsError):
                early = select(cases)

    def publish() -> dict[str, Any]:
        with open_ledger(actor, dry_run=request.dry_run) as ledger, collector_paused():
            write = early if seen == (ledger.sequence, study.rules_document, variable_names(study)) else None
            if write is None:
                cases.catch_up(ledger.sequence)
                write = select(cases)
            return {"name": request.name, "dry_run": request.dry_run, **write(ledger)}

    return publish


def record_of(ledger: Ledger, request: SelectionRequest, design: Spec, table: pd.DataFrame) -> dict[str, Any]:
    """The fields of a `Selection` that is about to be written to the ledger."""
    return {
        "study": ledger.study,
        "actor": ledger.actor.user,
        "job": ledger.actor.job,
        "name": request.name,
        "design": design.as_written(),
        "seed": request.seed,
        "sequence": ledger.sequence,
        **save_table(pa.Table.from_pandas(table, preserve_index=False), "selections"),
    }


def cases_before(selection: Selection, names: list[str]) -> pd.DataFrame:
    """The cases, with the variables among `names`, as the ledger had them when the selection was made."""
    study = selection.study
    rules = study.events.filter(case_id="", sequence__lte=selection.sequence).latest("sequence").details
    variables = variables_among(find_columns(study, names))
    return replayed_cases(study, selection.sequence, StudyRules.model_validate(rules), variables).to_pandas()
