"""Adding cases, and changing their design fields and variables."""

from collections.abc import Callable, Collection, Sequence
from typing import Annotated, Any

import pandas as pd
from pydantic import AfterValidator, Field

from fieldops.access import FIELD_STAFF, Actor
from fieldops.errors import Conflict, InvalidInput
from fieldops.layouts.cases import spell_variables
from fieldops.ledger import Draft, Ledger, Newcomers, open_ledger
from fieldops.models import Case, Role, Study
from fieldops.queries.cases import variable_names
from fieldops.rules.edits import edits
from fieldops.rules.entries import DESIGN_FIELDS, Entry, Kind, are_labels, check_base_weight, check_label
from fieldops.rules.history import replay
from fieldops.specs import Spec
from fieldops.tables.levels import level_text
from fieldops.values import Label, Text, Title, Whole


def _sound_weight(weight: float) -> float:
    check_base_weight(weight)
    return weight


class Versioned(Spec):
    version: Whole | None = Field(
        default=None, description="The version you saw. If it is stale, you get 409."
    )


class _Details(Spec):
    base_weight: Annotated[float, AfterValidator(_sound_weight)] | None = None
    stratum: Label | None = None
    psu: Label | None = None
    subsample: Label | None = None
    team: Label | None = None
    variables: dict[str, Text | None] = {}


class NewCase(_Details):
    """Without the key `base_weight`, it is 1."""

    case_id: Title


class CaseChange(_Details, Versioned):
    """Only the keys that are sent change, and null clears a value. Supervisors may change only variables."""

    note: Text = ""


def add_case(actor: Actor, new: NewCase) -> Case:
    actor.require(Role.MANAGER)
    with open_ledger(actor) as ledger:
        if actor.cases().filter(case_id=new.case_id).exists():
            raise Conflict("name_taken", f"There is already a case {new.case_id!r}.")
        entry = Entry(Kind.CREATED, details={"base_weight": 1.0, **_details(ledger, new)})
        ledger.append([new.case_id], lambda *_: [entry])
        return actor.case(new.case_id)


def require_no_cases(study: Study) -> None:
    if study.cases.exists():
        hint = "Use a new study. A second sample beside the first would count the population twice."
        raise Conflict("study_has_cases", "The study already has cases.", hint)


def prepare_first_cases(
    study: Study, table: pd.DataFrame, locked: Collection[str] = (), blank: Sequence[str] = ()
) -> Callable[[Ledger], None]:
    """Gives what fills an empty study from `case_id`, `base_weight`, any design fields, and variables.

    `blank` names further variables, which no case has yet.
    """
    require_no_cases(study)  # and so it has no variables, whose spelling would count
    case_ids, weights = table["case_id"].tolist(), table["base_weight"].tolist()
    texts = {
        name: list(map(level_text, table[name])) for name in table if name not in ("case_id", "base_weight")
    }
    design = {name: texts.pop(name) for name in DESIGN_FIELDS if name in texts}
    variables = dict(zip(spell_variables(texts, variable_names(study)), texts.values(), strict=True))
    doubtful = [cells for cells in design.values() if not are_labels(cells)]
    for row, case_id in enumerate(case_ids):
        try:
            for cells in doubtful:
                check_label(cells[row])
            check_base_weight(weights[row])
        except InvalidInput as error:
            raise error.at(f"Case {case_id!r}") from None
    rows = {case_id: row for row, case_id in enumerate(case_ids)}

    def created(case_id: str, _: list[Entry]) -> list[Entry]:
        row = rows[case_id]
        fields, filled = (
            {name: cells[row] for name, cells in each.items() if cells[row]} for each in (design, variables)
        )
        return [Entry(Kind.CREATED, details={"base_weight": weights[row], **fields, "variables": filled})]

    newcomers = Newcomers({"base_weight": weights, **design}, variables)
    draft = Draft(study, case_ids, created, newcomers, drawing=True)

    def add(ledger: Ledger) -> None:
        require_no_cases(study)
        ledger.add_variables([*variables, *blank], locked)
        ledger.append_draft(draft)

    return add


def change_case(actor: Actor, case_id: str, change: CaseChange) -> Case:
    actor.require(*FIELD_STAFF)
    if change.model_fields_set - {"variables", "version", "note"}:
        actor.require(Role.MANAGER)
    with open_ledger(actor) as ledger:
        refuse_stale(actor.case(case_id), change)
        details = _details(ledger, change)
        ledger.append(
            [case_id], lambda _, history: edits(replay(history, ledger.rules), details, change.note)
        )
        return actor.case(case_id)


def _details(ledger: Ledger, given: _Details) -> dict[str, Any]:
    names = spell_variables(given.variables, variable_names(ledger.study))
    variables = {name: value or None for name, value in zip(names, given.variables.values(), strict=True)}
    ledger.add_variables(name for name, value in variables.items() if value)
    fields = [name for name in _Details.model_fields if name in given.model_fields_set]
    return {name: getattr(given, name) or None for name in fields} | {"variables": variables}


def refuse_stale(case: Case, request: Versioned) -> None:
    """The refusal carries what others have done since, and what was sent, so that nothing typed is lost."""
    if request.version in (None, case.version):
        return
    history = case.study.events.filter(case_id=case.case_id).select_related("actor").order_by("sequence")
    raise Conflict(
        "stale_version",
        f"Case {case.case_id!r} is at version {case.version}, and you saw version {request.version}.",
        "Look at what has changed, and send yours again with the new version if it still applies.",
        case_id=case.case_id,
        version=case.version,
        disposition=case.disposition,
        changes=[
            {
                "kind": event.kind,
                "disposition": event.disposition or None,
                "note": event.note,
                "actor": event.actor.username,
            }
            for event in list(history)[request.version :]
        ],
        submitted=request.as_written(),
    )
