"""Cases as one table: what a freeze stores, and what draws and recipes work on."""

from bisect import bisect
from collections.abc import Hashable, Iterable, Mapping, Sequence
from datetime import UTC, datetime
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from fieldops.batching import batches
from fieldops.rules.dispositions import StudyRules
from fieldops.rules.entries import DESIGN_FIELDS, Entry, Kind
from fieldops.rules.history import CaseState, replay
from fieldops.tables.names import VARIABLE_PREFIX

Details = Mapping[str, Any]

_TYPES = {
    "base_weight": pa.float64(),
    "respondent": pa.bool_(),
    "date_of_death": pa.date32(),
    "phase": pa.int8(),
    "nrfu_probability": pa.float64(),
}
_STATE_COLUMNS = [name for name in CaseState._fields if name not in ("version", "variables")]
BUILT_IN_COLUMNS = ["case_id", *_STATE_COLUMNS]
_LATEST = datetime.max.replace(tzinfo=UTC)


def frame_columns(variables: Iterable[str]) -> list[str]:
    return [*BUILT_IN_COLUMNS, *(VARIABLE_PREFIX + name for name in variables)]


def case_schema(variables: Iterable[str]) -> pa.Schema:
    return pa.schema([(name, _TYPES.get(name, pa.string())) for name in frame_columns(variables)])


def case_table(cases: Iterable[tuple[str, CaseState]], variables: Sequence[str]) -> pa.Table:
    """One row per (case ID, state), with the named variables. Missing text is the empty string."""
    schema, parts = case_schema(variables), []
    for chunk in batches(cases, 20_000):
        columns = [
            [case_id for case_id, _ in chunk],
            *([getattr(state, name) for _, state in chunk] for name in _STATE_COLUMNS),
            *([state.variables.get(name, "") for _, state in chunk] for name in variables),
        ]
        parts.append(pa.record_batch(columns, schema=schema))
    return pa.Table.from_batches(parts, schema)


def replayed_table(
    case_ids: Sequence[str],
    created: Sequence[Details],
    later: Mapping[int, Sequence[Entry]],
    rules: StudyRules,
    variables: Sequence[str],
    before: datetime | None = None,
) -> pa.Table:
    """The `case_table` of what `replay` gives, for many cases at once.

    `created` has the details of each case's first entry, and `later` any further entries, by row. Few
    courses of field work are unlike all others, so each is replayed once, and the rest is copied by column.
    """
    details, states = list(created), [replay([], rules)]
    codes, known = np.zeros(len(details), dtype=np.intp), dict[Hashable, int]()
    for row, entries in later.items():
        course = []
        for entry in entries:
            if entry.kind == Kind.EDITED:
                details[row] = _edited(details[row], entry.details)
            else:
                course.append(entry)
        codes[row] = code = known.setdefault(_likeness(course, before), len(states))
        if code == len(states):
            states.append(replay(course, rules, before))
    followed = case_table((("", state) for state in states), []).take(codes)
    columns = dict(zip(followed.column_names, followed.columns, strict=True))
    columns["case_id"] = pa.array(case_ids, pa.string())
    columns |= _columns_of(details, ["base_weight", *DESIGN_FIELDS])
    if variables:
        values = [each.get("variables") for each in details]
        columns |= _columns_of(values, variables, VARIABLE_PREFIX)
    return pa.table(columns, schema=case_schema(variables))


def _edited(details: Details, edit: Details) -> Details:
    return {**details, **edit, "variables": details.get("variables", {}) | edit.get("variables", {})}


def _likeness(course: list[Entry], before: datetime | None) -> Hashable:
    """All that `replay` can tell these entries by. Of times, only the order and the side of `before`."""
    marks: list[Hashable] = [
        (
            entry.kind,
            entry.disposition,
            entry.mode,
            entry.date_of_death,
            repr(entry.details),
            before and entry.occurred_at and entry.occurred_at < before,
        )
        for entry in course
    ]
    if any("withdraws" in entry.details for entry in course):  # which names entries by their numbers
        marks += [entry.sequence for entry in course]
    if len(course) > 1:
        times = [entry.occurred_at or _LATEST for entry in course]
        marks += map(partial(bisect, sorted(times)), times)
    return tuple(marks)


def _columns_of(
    rows: Sequence[Details | None], names: Sequence[str], prefix: str = ""
) -> dict[str, pa.Array]:
    kind = pa.struct([(name, _TYPES.get(prefix + name, pa.string())) for name in names])
    return {
        prefix + name: column.fill_null("") if column.type == pa.string() else column
        for name, column in zip(names, pa.array(rows, kind).flatten(), strict=True)
    }
