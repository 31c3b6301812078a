"""Acting on every case that passes a filter, and on exactly those that a dry run counted."""

import hashlib
import json
from typing import Any

from pydantic import Field

from fieldops.access import Actor
from fieldops.errors import Conflict, InvalidInput, counted
from fieldops.ledger import open_ledger
from fieldops.models import Role
from fieldops.queries.cases import filter_cases
from fieldops.rules.edits import edits
from fieldops.rules.history import replay
from fieldops.specs import Spec
from fieldops.values import Label

MOST_IN_A_BATCH = 10_000
DRY_RUN_FIRST = "Send it with `dry_run` first, and then with the `selection` that comes back."

Value = str | bool | None
Where = dict[str, Value | list[Value]]


class TeamAssignment(Spec):
    """Gives every case that passes `where` to a team. All are moved, or none."""

    where: Where = Field(description="As the case list's filters.")
    team: Label = Field(description="Empty for no team.")
    selection: str | None = Field(default=None, description="The value that a dry run gave.")
    dry_run: bool = False


def assign_cases(actor: Actor, assignment: TeamAssignment) -> dict[str, Any]:
    actor.require(Role.MANAGER)
    if not (assignment.dry_run or assignment.selection):
        raise InvalidInput("invalid_request", DRY_RUN_FIRST)
    details = {"team": assignment.team or None}
    with open_ledger(actor, dry_run=assignment.dry_run) as ledger:
        case_ids, selection = selected(actor, assignment.where, assignment.selection)
        effect = ledger.append(case_ids, lambda _, history: edits(replay(history, ledger.rules), details))
        if not assignment.dry_run:
            actor.audit("cases.assigned", team=assignment.team, where=assignment.where, cases=effect.changed)
    return {"dry_run": assignment.dry_run, "count": len(case_ids), "selection": selection, **effect.as_dict()}


def selected(actor: Actor, where: Where, confirmed: str | None) -> tuple[list[str], str]:
    """The cases that pass the filter, and a digest that changes if they do."""
    cases = filter_cases(actor, where).order_by("position")
    versions = list(cases.values_list("case_id", "version")[: MOST_IN_A_BATCH + 1])
    if len(versions) > MOST_IN_A_BATCH:
        message = f"The filter matches more than {MOST_IN_A_BATCH:,} cases."
        raise InvalidInput("batch_too_large", message, "Narrow it, or import a file.")
    selection = hashlib.sha256(json.dumps(versions).encode()).hexdigest()[:32]
    if confirmed not in (None, selection):
        message = (
            "The cases have changed since the dry run. "
            f"The filter now matches {counted(len(versions), 'case')}."
        )
        raise Conflict("stale_selection", message, "Do the dry run again.", count=len(versions))
    return [case_id for case_id, _ in versions], selection
