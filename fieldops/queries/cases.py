"""Finding cases as they stand now."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import pandas as pd
from django.db.models import QuerySet

from fieldops.access import Actor
from fieldops.batching import BATCH
from fieldops.errors import InvalidInput, suggest
from fieldops.models import Case, Study
from fieldops.queries.conditions import Condition, column_value, meeting
from fieldops.queries.editions import answer, design_answer
from fieldops.rules.dispositions import AAPOR_CLASSES
from fieldops.rules.entries import DESIGN_FIELDS
from fieldops.rules.frames import case_table, frame_columns
from fieldops.rules.history import NRFU_STATUSES, SHORT_FOLLOW_UP_STATUSES, CaseState
from fieldops.tables.dates import moment_reader
from fieldops.tables.levels import LevelIndex, level_key, level_text
from fieldops.tables.names import VARIABLE_PREFIX, name_key, resolve_column
from fieldops.tables.numbers import number_reader

_NUMBERS = ("base_weight", "nrfu_probability", "phase", "version")
_EXACT = ("case_id", "team", "nrfu_draw")
_CHOICES: dict[str, Sequence[str]] = {
    "aapor_class": AAPOR_CLASSES,
    "eligibility": ("eligible", "ineligible", "unknown"),
    "nrfu": NRFU_STATUSES,
    "short_follow_up": SHORT_FOLLOW_UP_STATUSES,
    "nrfu_pool": ("yes", "no", "excluded"),
    "respondent": ("true", "false"),
    "conflict": ("true", "false"),
}


def variable_names(study: Study) -> list[str]:
    return list(study.variables.values_list("name", flat=True))


def find_columns(study: Study, names: Iterable[str]) -> list[str]:
    """The built-in field or `variables.NAME` that each of a user's names means."""
    columns = frame_columns(variable_names(study))
    return [resolve_column(name, columns) for name in names]


def variables_among(columns: Iterable[str]) -> list[str]:
    return [c.removeprefix(VARIABLE_PREFIX) for c in dict.fromkeys(columns) if c.startswith(VARIABLE_PREFIX)]


def case_states(cases: QuerySet[Case]) -> Iterator[tuple[str, CaseState]]:
    """The cases in the order in which they were added, a batch at a time."""
    ordered = cases.order_by("position").values_list("position", "case_id", *CaseState._fields)
    last = 0
    while rows := list(ordered.filter(position__gt=last)[:BATCH]):
        yield from ((row[1], CaseState(*row[2:])) for row in rows)
        last = rows[-1][0]


def live_cases(study: Study, names: Iterable[str]) -> pd.DataFrame:
    """All the cases, with the variables among `names`. Hold the ledger open, or they may change."""
    return case_table(case_states(study.cases.all()), variables_among(find_columns(study, names))).to_pandas()


def filter_cases(actor: Actor, where: Mapping[str, Any]) -> QuerySet[Case]:
    """The actor's cases that have, for each name, the value or one of the values. Blank asks for missing."""
    return meeting(actor.cases(), conditions_of(actor, where))


def conditions_of(actor: Actor, where: Mapping[str, Any]) -> list[Condition]:
    columns = [*frame_columns(variable_names(actor.study)), "version"] if where else []
    conditions = []
    for name, given in where.items():
        column = resolve_column(name, columns)
        values = [level_text(value) for value in (given if isinstance(given, list) else [given])]
        try:
            conditions.append(_condition(actor, column, values))
        except InvalidInput as error:
            raise error.at(f"The filter on {name!r}") from None
    return conditions


def _condition(actor: Actor, column: str, values: list[str]) -> Condition:
    wanted: list[Any]
    if column in _NUMBERS:
        wanted = list(map(number_reader([], "."), values))
        if column in ("phase", "version"):
            wanted = [
                int(each) for each in wanted if each is not None and each.is_integer() and abs(each) < 2**15
            ]
    elif column == "date_of_death":
        wanted = [moment and moment.date() for moment in map(moment_reader([]), values)]
    elif column == "disposition":
        wanted = list(map(actor.study.rules.code, values))
    elif column in _CHOICES:
        wanted = [_choice(column, value) for value in values]
    elif column in _EXACT:
        wanted = values
    else:
        keep = design_answer if column.startswith(VARIABLE_PREFIX) or column in DESIGN_FIELDS else answer
        wanted = keep(
            actor, ("spellings", column, *values), lambda: _spellings(actor.cases(), column, values)
        )
    if column == "conflict":
        return Condition(column, frozenset([] if len(set(wanted)) > 1 else [""]), negated="true" in wanted)
    return Condition(
        column, frozenset(each == "true" for each in wanted) if column == "respondent" else frozenset(wanted)
    )


def _choice(column: str, value: str) -> str:
    if column in ("nrfu", "short_follow_up") and value in ("", "null"):
        return ""
    by_key = {name_key(choice): choice for choice in _CHOICES[column]}
    if name_key(value) not in by_key:
        raise InvalidInput(
            "invalid_filter", f"{value[:200]!r} is not possible.", suggest(value, _CHOICES[column])
        )
    return by_key[name_key(value)]


def _spellings(cases: QuerySet[Case], column: str, values: list[str]) -> list[str]:
    """The stored texts that are the same level as one of `values`, as a draw or a recipe would find them."""
    texts = cases.annotate(text=column_value(column)).values_list("text", flat=True).distinct()
    # Only these can be found or make another ambiguous, and a variable may have a text for each case.
    sought = {form for value in values for form in _forms(value)}
    stored = [text for text in texts.iterator(BATCH) if not sought.isdisjoint(_forms(text))]
    keys = list({level_key(text) for text in stored})
    index = LevelIndex(keys)
    wanted = {keys[position] for value in values if (position := index.find(value)) is not None}
    return [text for text in stored if level_key(text) in wanted]


def _forms(text: str) -> tuple[str | float, ...]:
    key = level_key(text)
    try:
        return key, float(key)
    except ValueError:
        return (key,)
