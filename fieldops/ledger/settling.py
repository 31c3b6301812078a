"""Under the lock: bringing a draft up to date, numbering its events and writing it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fieldops.database.columnar import TEXT, insert_table, stored_column, update_table
from fieldops.ledger.changes import PLACE, Changes
from fieldops.ledger.drafting import Batch, Draft
from fieldops.ledger.effect import Effect, Move
from fieldops.ledger.reckoning import Reckoning, Step
from fieldops.models import Case, Event
from fieldops.queries.histories import histories_of
from fieldops.rules.entries import Entry
from fieldops.rules.history import CaseState


class Settlement:
    """`stamps` has the fields that all the events share, and is None in a dry run."""

    def __init__(self, ledger: Reckoning, draft: Draft, stamps: Mapping[str, Any] | None) -> None:
        self.effect, self.handed_down = Effect(), dict[str, tuple[CaseState, CaseState]]()
        self._ledger, self._draft, self._stamps = ledger, draft, stamps
        self._holds = ledger.now > draft.holds_after and ledger.rules == draft.reckoning.rules
        self._holds &= draft.drawing or ledger.locked == draft.locked
        since = ledger.study.events.filter(sequence__gt=draft.sequence)
        self._touched = set(since.values_list("case_id", flat=True))

    def settle(self, batch: Batch) -> None:
        redone, moves = self._places_to_redo(batch), list(batch.moves)
        steps = self._steps(batch, redone)
        for place in redone:
            moves[place] = None
        for place, _, step in steps:
            moves[place] = Move.between(step.before, step.after)
            if step.before and step.hands_down:
                self.handed_down[batch.case_ids[place]] = step.before, step.after
        self._tally(batch, moves)
        parts: list[tuple[Changes, Sequence[int]]] = [(changes, redone) for changes in batch.changes]
        if steps:
            parts.append((Changes.of(steps), ()))
        if parts:
            self._write(batch, parts)

    def _places_to_redo(self, batch: Batch) -> Sequence[int]:
        if not self._holds:
            return range(len(batch.case_ids))
        if not self._touched:
            return batch.left
        touched = (place for place, case_id in enumerate(batch.case_ids) if case_id in self._touched)
        return sorted({*batch.left, *touched})

    def _steps(self, batch: Batch, places: Sequence[int]) -> list[tuple[int, list[Entry], Step]]:
        ledger, draft, case_ids = self._ledger, self._draft, [batch.case_ids[place] for place in places]
        histories = histories_of(ledger.study, case_ids)
        sequence, steps = ledger.sequence, []
        for place, case_id in zip(places, case_ids, strict=True):
            history = histories.get(case_id, [])
            if entries := draft.entries_for(case_id, history):
                steps.append((place, entries, ledger.step(case_id, history, entries, drawing=draft.drawing)))
        ledger.sequence = sequence  # they get their numbers with the rest of the batch
        return steps

    def _tally(self, batch: Batch, moves: list[Move | None]) -> None:
        counts = Counter(moves)
        self.effect.unchanged += counts.pop(None, 0)
        for move, count in counts.items():
            assert move
            self.effect.count(move, count)
        if any(move and self.effect.has_room_for(move) for move in counts):
            shown = [place for place, move in enumerate(moves) if move and self.effect.take_room_for(move)]
            for place, _, step in self._steps(batch, shown):
                self.effect.show(batch.case_ids[place], step.before, step.after)

    def _write(self, batch: Batch, parts: Sequence[tuple[Changes, Sequence[int]]]) -> None:
        ledger = self._ledger
        events = pa.concat_tables(changes.events.without(stale) for changes, stale in parts)
        sequences = np.arange(ledger.sequence + 1, ledger.sequence + 1 + len(events))
        ledger.sequence += len(events)
        self.effect.events += len(events)
        if self._stamps is None:
            return
        case_ids = pa.array(batch.case_ids, TEXT)

        def named(table: pa.Table) -> pa.Table:
            return table.append_column("case_id", case_ids.take(table[PLACE])).drop_columns(PLACE)

        places = events[PLACE].to_numpy()
        if (np.diff(places) < 0).any():
            order = np.argsort(places, kind="stable")
            events, places = events.take(order), places[order]
        times = pc.fill_null(events["occurred_at"], stored_column(Event, "occurred_at", [ledger.now])[0])
        events = events.drop_columns("occurred_at").append_column("occurred_at", times)
        insert_table(Event, named(events).append_column("sequence", [sequences]), self._stamps)
        study = {"study": ledger.study.pk}
        for changes, stale in parts:
            if changes.created:
                cases = changes.created.without(stale)
                positions = sequences[np.searchsorted(places, cases[PLACE].to_numpy())]
                insert_table(Case, named(cases).append_column("position", [positions]), study)
            if changes.changed:
                update_table(Case, named(changes.changed.without(stale)), "case_id", study)
