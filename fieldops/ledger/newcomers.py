"""New cases a column at a time, with no object made for any one of them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import repeat
from json.encoder import encode_basestring_ascii
from typing import Any

import numpy as np
import pyarrow as pa

from fieldops.database.columnar import TEXT, stored_column
from fieldops.ledger.changes import PLACE, Changes, Packed, event_table, place_column
from fieldops.ledger.effect import Move
from fieldops.models import Case
from fieldops.rules.dispositions import StudyRules
from fieldops.rules.entries import Entry, Kind
from fieldops.rules.history import CaseState, replay


@dataclass(frozen=True)
class Newcomers:
    """The entries of each of a list of cases, should it be new: one that creates it, and then `sequels`.

    A blank cell is left out of the first one's details, or is null if its column is among the `cleared`.
    """

    fields: Mapping[str, Sequence[Any]]  # the base weight and the design fields
    variables: Mapping[str, Sequence[str]]
    cleared: Collection[str] = ()
    sequels: Sequence[list[Entry]] | None = None  # outcomes, which share one time, and NRFU statuses

    def changes(self, start: int, places: Sequence[int], rules: StudyRules) -> tuple[Changes, list[Move]]:
        """For the cases at `places` in the batch that begins at `start`."""

        def cut(column: Sequence[Any]) -> Sequence[Any]:
            if places[-1] - places[0] + 1 == len(places):
                return column[start + places[0] : start + places[-1] + 1]
            return [column[start + place] for place in places]

        fields = {name: cut(column) for name, column in self.fields.items()}
        variables = {name: cut(column) for name, column in self.variables.items()}
        given = kept = _objects(variables, len(places), ())
        if any(name in self.cleared for name in variables):
            given = _objects(variables, len(places), self.cleared)
        members = [_members(name, cells, name in self.cleared) for name, cells in fields.items()]
        details = map("".join, zip(repeat("{"), *members, repeat('"variables": '), given, repeat("}")))
        creation = event_table([(0, Entry(Kind.CREATED))]).take(np.zeros(len(places), dtype=np.int32))
        events = _with(creation, {PLACE: place_column(places), "details": pa.array(list(details), TEXT)})

        sequels = cut(self.sequels) if self.sequels else []
        if later := [(place, entry) for place, row in zip(places, sequels, strict=False) for entry in row]:
            events = pa.concat_tables([events, event_table(later)])
        states, patterns = _states(sequels, rules) if later else _states([[]], rules)
        patterns = patterns if later else patterns * len(places)
        columns = zip(CaseState._fields, zip(*states, strict=True), strict=True)
        cases = pa.table({name: stored_column(Case, name, values) for name, values in columns})
        own = {name: stored_column(Case, name, cells) for name, cells in fields.items()}
        cases = _with(cases.take(place_column(patterns)), own | {"variables": pa.array(kept, TEXT)})
        moves = [Move.between(None, state) for state in states]
        changes = Changes(Packed(events), Packed(cases.append_column(PLACE, place_column(places))), None)
        return changes, [moves[pattern] for pattern in patterns]


def _states(sequels: Sequence[list[Entry]], rules: StudyRules) -> tuple[list[CaseState], list[int]]:
    """The state that each pattern of entries gives a case with no details, and each case's pattern."""
    states: list[CaseState] = []
    numbers: dict[tuple[Any, ...], int] = {}
    patterns = []
    for entries in sequels:
        key = tuple(
            [(each.disposition, each.mode, each.date_of_death, *each.details.items()) for each in entries]
        )
        if key not in numbers:
            numbers[key] = len(states)
            history = [
                each.stamped(number, None) for number, each in enumerate([Entry(Kind.CREATED), *entries])
            ]
            states.append(replay(history, rules))
        patterns.append(numbers[key])
    return states, patterns


def _members(name: str, cells: Sequence[Any], cleared: bool) -> list[str]:
    """Each cell as `json` writes a member of an object, with the comma that follows it."""
    key = encode_basestring_ascii(name)
    blank = f"{key}: null, " if cleared else ""
    if isinstance(next(filter(None, cells), None), float | int):
        return [f"{key}: {cell!r}, " if cell else blank for cell in cells]
    texts = {cell: f"{key}: {encode_basestring_ascii(cell)}, " if cell else blank for cell in set(cells)}
    return list(map(texts.__getitem__, cells))


def _objects(columns: Mapping[str, Sequence[str]], count: int, cleared: Collection[str]) -> list[str]:
    members = [_members(name, cells, name in cleared) for name, cells in columns.items()]
    rows = map("".join, zip(*members, strict=True)) if members else repeat("", count)
    return [f"{{{row[:-2]}}}" for row in rows]


def _with(table: pa.Table, columns: Mapping[str, pa.Array]) -> pa.Table:
    return pa.table({name: columns.get(name, table[name]) for name in table.column_names})
