"""The cases file and the variables file: one case per row."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from fieldops.errors import InvalidInput, count_and_list, counted, listing, suggest
from fieldops.layouts.events import EVENT_COLUMNS, read_outcomes
from fieldops.layouts.nrfu import NRFU_COLUMNS, read_selections
from fieldops.rules.dispositions import StudyRules
from fieldops.rules.entries import (
    DESIGN_FIELDS,
    LONGEST_LABEL,
    Entry,
    are_labels,
    check_base_weight,
    check_label,
)
from fieldops.rules.frames import BUILT_IN_COLUMNS
from fieldops.tables.formulas import guard
from fieldops.tables.names import VARIABLE_PREFIX, name_key
from fieldops.tables.numbers import ROUNDED, could_be_thousands
from fieldops.tables.table import Table

CASE_COLUMNS = ("base_weight", *DESIGN_FIELDS, "disposition", *EVENT_COLUMNS, *NRFU_COLUMNS)
# A study's own case list also has these, which follow from the rest.
_COMPUTED_COLUMNS = (
    "aapor_class",
    "eligibility",
    "respondent",
    "outcome_mode",
    "conflict",
    "phase",
    "short_follow_up",
    "version",
)


@dataclass(slots=True)
class CaseRow:
    case_id: str
    details: dict[str, Any]  # as in a `created` entry; a blank cell has no key, and a cleared one is None
    outcomes: list[Entry]
    selection: Entry | None


@dataclass
class CaseColumns:
    """A file's cases, by column. A blank cell is "" or None."""

    case_ids: list[str]
    fields: dict[str, list[Any]]
    variables: dict[str, list[str]]
    cleared: set[str]  # the fields and variables whose blank cells erase a value
    outcomes: list[list[Entry]] | None
    selections: list[Entry | None]

    def row(self, position: int) -> CaseRow:
        def filled(columns: Mapping[str, list[Any]]) -> dict[str, Any]:
            return {
                name: cells[position] or None
                for name, cells in columns.items()
                if cells[position] or name in self.cleared
            }

        return CaseRow(
            self.case_ids[position],
            {**filled(self.fields), "variables": filled(self.variables)},
            self.outcomes[position] if self.outcomes else [],
            self.selections[position],
        )


def read_case_ids(table: Table, *, unique: bool) -> list[str]:
    def read(cell: str) -> str:
        if not cell:
            raise InvalidInput("blank_id", "The case ID is blank.")
        return check_label(cell)

    case_ids = table.text("case_id")
    # Each loop over the IDs is only to say which ones are at fault, so a quick look at them all comes first.
    if not (all(case_ids) and are_labels(case_ids)):
        table.convert("case_id", read)
    table.refuse_rounded("case_id")
    if unique and len(set(case_ids)) < len(case_ids):
        first_rows: dict[str, int] = {}
        for position, (case_id, row) in enumerate(zip(case_ids, table.rows, strict=True)):
            if case_id and first_rows.setdefault(case_id, row) != row:
                table.refuse(position, "case_id", f"{case_id!r} is also on row {first_rows[case_id]}.")
    return case_ids


def read_case_columns(
    table: Table,
    rules: StudyRules,
    codes: Mapping[str, str],
    known_variables: Iterable[str] = (),
    clear: Collection[str] = (),
) -> CaseColumns:
    """Blank cells of the columns in `clear` erase a value."""
    if codes and "disposition" not in table:
        message = f"`codes` is given, but {table.name} has no disposition column."
        raise InvalidInput("missing_column", message, "Say in `columns` which column holds the outcomes.")
    case_ids = read_case_ids(table, unique=True)
    _note_cut_names(table)
    fields: dict[str, list[Any]] = {name: table.text(name) for name in DESIGN_FIELDS if name in table}
    for name in fields:
        if not are_labels(set(fields[name])):
            fields[name] = [label or "" for label in table.convert(name, check_label)]
    if "base_weight" in table:
        fields["base_weight"] = table.numbers("base_weight", check_base_weight)
    variables = variable_columns(table, known_variables)
    cleared = _cleared(
        clear, {**{name: table.headers[name] for name in fields}, **{name: name for name in variables}}
    )
    outcomes = read_outcomes(table, rules, codes) if "disposition" in table else None
    selections = read_selections(table)
    _note_risky_ids(table, case_ids)
    return CaseColumns(case_ids, fields, variables, cleared, outcomes, selections)


def _note_risky_ids(table: Table, case_ids: list[str]) -> None:
    if rewritten := [each for each in case_ids if "+" in each and re.fullmatch(ROUNDED, each, re.I)]:
        table.notes.append(
            f"R or a spreadsheet may have rewritten {counted(len(rewritten), 'case ID')} as a number "
            f"({listing(rewritten, most=3)}). If so, export the IDs again as text."
        )
    if guarded := [
        case_id for case_id in case_ids if not case_id[:1].isalnum() and guard(case_id) != case_id
    ]:
        table.notes.append(
            f"{counted(len(guarded), 'case ID')} would run as a spreadsheet formula "
            f"({listing(guarded, most=3)}). "
            "CSV output puts an apostrophe before these, unless it is asked to be exact."
        )


def _note_cut_names(table: Table) -> None:
    """A SAS transport file has eight characters for a name, so `base_weight` comes as `base_wei`."""
    cut = {name[:8]: name for name in ("base_weight", "disposition", "subsample") if name not in table}
    for header in (header for header in table.other_headers if header.lower() in cut):
        table.notes.append(
            f"The column {header!r} is kept as a variable. "
            f"If it is {cut[header.lower()]!r}, say so in `columns`."
        )


def spell_variables(names: Iterable[str], known: Iterable[str]) -> list[str]:
    """Each name as the study first spelled it, so that `Age Group` updates `age_group`."""
    spellings = {name_key(name): name for name in known}
    spelled = []
    for name in (name.strip().removeprefix(VARIABLE_PREFIX) for name in names):
        if not 0 < len(name) <= LONGEST_LABEL:
            message = f"A variable's name has 1 to {LONGEST_LABEL} characters, unlike {name[:40]!r}."
            raise InvalidInput("invalid_variable", message)
        spelled.append(spellings.setdefault(name_key(name), name))
    if len(set(spelled)) < len(spelled):
        twice = sorted(name for name, count in Counter(spelled).items() if count > 1)
        raise InvalidInput("duplicate_column", f"The variable {listing(twice)} is given twice.")
    return spelled


def is_case_list(table: Table) -> bool:
    return all(name in table.cells for name in _COMPUTED_COLUMNS)


def variable_columns(table: Table, known: Iterable[str]) -> dict[str, list[str]]:
    # `mode` is also a common model term, and without a disposition the event columns describe no event.
    also = ["mode"] if "disposition" in table else EVENT_COLUMNS
    headers = [*table.other_headers, *(table.headers[name] for name in also if name in table)]
    skipped = _COMPUTED_COLUMNS if is_case_list(table) else ()
    headers = [header for header in dict.fromkeys(headers) if header not in skipped]
    built_in = {name_key(name) for name in BUILT_IN_COLUMNS}
    for header in headers:
        if name_key(header) in built_in:
            table.notes.append(
                f"The column {header!r} is kept as a variable and does not set the built-in field "
                f"of that name. Refer to it as {VARIABLE_PREFIX + header!r}."
            )
    comma_is_usual = (table.options.decimal or ("," if table.delimiter == ";" else ".")) == ","
    if doubtful := [
        header for header in headers if comma_is_usual and could_be_thousands(table.cells[header])
    ]:
        table.notes.append(
            f"Variables are kept as text, and {listing(doubtful)} has values like 1.500. Used as a number, "
            "that is 1.5, unless a recipe that uses it has `file: {decimal: ','}`."
        )
    return dict(
        zip(spell_variables(headers, known), (table.cells[header] for header in headers), strict=True)
    )


def _cleared(clear: Collection[str], headers: dict[str, str]) -> set[str]:
    by_key = {name_key(label): name for name, header in headers.items() for label in (header, name)}
    for label in clear:
        if name_key(label) not in by_key:
            message = f"`clear` names {label!r}, which is not a design column or a variable in the file."
            raise InvalidInput("missing_column", message, suggest(label, headers))
    return {by_key[name_key(label)] for label in clear}


def note_missing_weights(table: Table, case_ids: list[str]) -> None:
    if case_ids:
        table.notes.append(
            f"No base weight is given for {count_and_list(case_ids, 'case', most=3)}. "
            "Such a case is left out of weighted rates and gets no final weight."
        )
