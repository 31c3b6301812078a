"""The rows that some entries will add and change, as compact tables that still lack their numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Self

import pyarrow as pa
import pyarrow.compute as pc

from fieldops.database.columnar import stored_column
from fieldops.ledger.reckoning import Step
from fieldops.models import Case, Event
from fieldops.queries.histories import ENTRY_FIELDS
from fieldops.rules.entries import Entry
from fieldops.rules.history import CaseState

PLACE = "place"  # the column that says which of its batch's cases a row is about
EVENT_FIELDS = [name for name in ENTRY_FIELDS if name != "sequence"]


class Packed:
    """A table that waits compressed, in a small part of its size."""

    def __init__(self, table: pa.Table) -> None:
        sink = pa.BufferOutputStream()
        options = pa.ipc.IpcWriteOptions(compression="lz4", use_threads=False)
        with pa.ipc.new_stream(sink, table.schema, options=options) as writer:
            writer.write_table(table)
        self._content = sink.getvalue().to_pybytes()

    def without(self, places: Sequence[int]) -> pa.Table:
        table = pa.ipc.open_stream(self._content, options=pa.ipc.IpcReadOptions(use_threads=False)).read_all()
        if not places:
            return table
        return table.filter(pc.invert(pc.is_in(table[PLACE], place_column(places))))


@dataclass(frozen=True)
class Changes:
    events: Packed  # a time is null where the ledger is to give it
    created: Packed | None
    changed: Packed | None  # only the fields that change in some case

    @classmethod
    def of(cls, steps: Sequence[tuple[int, list[Entry], Step]]) -> Self:
        """From each case's place, its entries as they were given, and what they do."""
        created = {place: step.after for place, _, step in steps if not step.before}
        changed = {place: step.after for place, _, step in steps if step.before}
        before = [step.before for _, _, step in steps if step.before]
        return cls(
            Packed(event_table([(place, entry) for place, entries, _ in steps for entry in entries])),
            Packed(_state_table(created)) if created else None,
            Packed(_state_table(changed, before)) if changed else None,
        )


def place_column(places: Sequence[int]) -> pa.Array:
    return pa.array(places, pa.int32())


def event_table(events: Sequence[tuple[int, Entry]]) -> pa.Table:
    entries = [entry for _, entry in events]
    columns = {
        name: stored_column(Event, name, list(map(attrgetter(name), entries))) for name in EVENT_FIELDS
    }
    return pa.table({PLACE: place_column([place for place, _ in events]), **columns})


def _state_table(states: dict[int, CaseState], before: Sequence[CaseState] = ()) -> pa.Table:
    old = dict(zip(CaseState._fields, zip(*before, strict=True), strict=True)) if before else {}
    new = zip(CaseState._fields, zip(*states.values(), strict=True), strict=True)
    columns = {name: stored_column(Case, name, values) for name, values in new if values != old.get(name)}
    return pa.table({PLACE: place_column(list(states)), **columns})
