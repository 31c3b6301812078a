"""The cases file, which adds and updates cases, and the variables file, which only updates them."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

from fieldops.errors import InvalidInput, counted, listing
from fieldops.imports.matching import ReportMatcher, case_ids_of, lookalikes, refuse_unknown_ids
from fieldops.imports.request import Upload
from fieldops.layouts.cases import CASE_COLUMNS, CaseColumns, note_missing_weights, read_case_columns
from fieldops.ledger import Draft, Ledger, Newcomers
from fieldops.models import Study
from fieldops.queries.cases import variable_names
from fieldops.rules.dispositions import StudyRules
from fieldops.rules.edits import edits
from fieldops.rules.entries import Entry, Kind
from fieldops.rules.history import CaseState, replay
from fieldops.tables.table import Table


def prepare_cases(study: Study, upload: Upload) -> Callable[[Ledger], dict[str, Any]]:
    request = upload.request
    table = upload.table(["case_id"], CASE_COLUMNS if request.kind == "cases" else ())
    columns = read_case_columns(table, study.rules, request.codes, variable_names(study), request.clear)
    known = case_ids_of(study)
    if request.kind == "variables":
        refuse_unknown_ids(table, columns.case_ids, known)
        if not columns.variables:
            raise InvalidInput("missing_column", f"{table.name} has no column besides the case ID.")
    table.problems.raise_any()
    _note_new_cases(table, columns, known)
    rows = _Rows(columns, study.rules)
    draft = Draft(study, columns.case_ids, rows.entries_for, rows.newcomers())

    def apply(ledger: Ledger) -> dict[str, Any]:
        names = ledger.study.cases.values_list("nrfu_draw", flat=True).distinct()
        draws = set(names) if "nrfu" in table else set()
        added = ledger.add_variables(columns.variables)
        effect = ledger.append_draft(draft)
        for position, objection in rows.objections(draws) if "nrfu" in table else ():
            table.refuse(position, "nrfu", objection)
        table.problems.raise_any()
        return {
            "rows": len(columns.case_ids),
            "changed": bool(effect.events or added),
            **effect.as_dict(),
            "variables_added": added,
            "notes": [*table.notes, *rows.matcher.notes()],
        }

    return apply


class _Rows:
    """What each row adds to the ledger."""

    def __init__(self, columns: CaseColumns, rules: StudyRules) -> None:
        self.matcher = ReportMatcher(rules)
        self._columns, self._rules = columns, rules
        self._defaults = {} if "base_weight" in columns.fields else {"base_weight": 1.0}
        self._restated: set[int] = set()  # the rows whose case has their NRFU status already
        self._taken: dict[int, str] = {}  # why a row's case can take no NRFU status

    @cached_property
    def _positions(self) -> dict[str, int]:
        case_ids = self._columns.case_ids
        return dict(zip(case_ids, range(len(case_ids)), strict=True))

    def entries_for(self, case_id: str, history: list[Entry]) -> list[Entry]:
        position = self._positions[case_id]
        row = self._columns.row(position)
        state = replay(history, self._rules) if history else None
        entries = (
            edits(state, row.details)
            if state
            else [Entry(Kind.CREATED, details=self._defaults | row.details)]
        )
        reports = [] if state and _restates(state, row.outcomes) else row.outcomes
        if row.outcomes:
            entries += self.matcher.new_reports(case_id, reports, history)
        if row.selection and state:
            if _has_selection(state, row.selection):
                self._restated.add(position)
                return entries
            self._restated.discard(position)
            self._taken[position] = _taken(state)
        return [*entries, row.selection] if row.selection else entries

    def newcomers(self) -> Newcomers:
        """What `entries_for` gives the cases that have no history."""
        columns, count = self._columns, len(self._columns.case_ids)
        sequels = columns.outcomes
        if any(columns.selections):
            pairs = zip(sequels or [[]] * count, columns.selections, strict=True)
            sequels = [[*outcomes, selection] if selection else outcomes for outcomes, selection in pairs]
        defaults = {name: [value] * count for name, value in self._defaults.items()}
        return Newcomers(defaults | columns.fields, columns.variables, columns.cleared, sequels)

    def objections(self, draws: set[str]) -> Iterator[tuple[int, str]]:
        """The rows whose NRFU status cannot stand, once all have been seen."""
        for position, selection in enumerate(self._columns.selections):
            if not selection or position in self._restated:
                continue
            if taken := self._taken.get(position):
                yield position, taken
            elif (draw := selection.details["draw"]) in draws:
                remedy = "Name this one in `nrfu_draw`."
                yield position, f"The study already has a draw {draw!r}, whose pool cannot grow. {remedy}"


def _note_new_cases(table: Table, columns: CaseColumns, known: set[str]) -> None:
    new = [case_id for case_id in columns.case_ids if case_id not in known] if known else columns.case_ids
    if not new:
        return
    if "base_weight" not in table:
        table.notes.append(f"{table.name} has no base_weight column, so each new case has the base weight 1.")
    elif not all(weights := columns.fields["base_weight"]):
        cases = zip(columns.case_ids, weights, strict=True)
        note_missing_weights(table, [each for each, weight in cases if weight is None and each not in known])
    if alike := lookalikes(new, known) if known else {}:
        pairs = listing((f"{ours} / {theirs}" for ours, theirs in alike.items()), most=3)
        table.notes.append(
            f"The IDs of {counted(len(alike), 'new case')} look like those of existing cases ({pairs}). "
            "Check that a spreadsheet has not rewritten them."
        )


def _restates(state: CaseState, outcomes: list[Entry]) -> bool:
    """Whether a row only says where the case already stands, and tells of no new attempt."""
    return all(
        not (report.occurred_at or report.mode or report.note)
        and report.date_of_death in (None, state.date_of_death)
        and (report.disposition == state.disposition or report.date_of_death)
        for report in outcomes
    )


def _has_selection(state: CaseState, selection: Entry) -> bool:
    stored = {
        "draw": state.nrfu_draw,
        "status": state.nrfu,
        "probability": state.nrfu_probability,
        "stratum": state.nrfu_stratum,
    }
    return selection.details == stored


def _taken(state: CaseState) -> str:
    if state.nrfu in ("", "excluded"):
        return ""
    return (
        f"The case is already {state.nrfu} in draw {state.nrfu_draw!r}. To replace that draw, void it first."
    )
