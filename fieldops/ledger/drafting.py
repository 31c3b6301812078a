"""Working out a large append before the lock is taken. `Ledger.append_draft` then has only to write it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime

from django.utils import timezone

from fieldops.errors import FieldopsError
from fieldops.ledger.changes import Changes
from fieldops.ledger.effect import Move
from fieldops.ledger.newcomers import Newcomers
from fieldops.ledger.reckoning import EntriesFor, Reckoning
from fieldops.models import Study
from fieldops.queries.histories import histories_of
from fieldops.rules.entries import Entry

MOST_CASES, MOST_VALUES = 10_000, 500_000  # in a batch, which is all that is unpacked at one time


@dataclass
class Batch:
    case_ids: list[str]
    moves: list[Move | None]  # None for a case that gets no entry
    changes: list[Changes] = field(default_factory=list)
    left: list[int] = field(default_factory=list)  # the places of the cases that must wait for the lock


class Draft:
    """What `Ledger.append` would write, had the ledger stayed as it was when this was made.

    `entries_for` may be asked about a case more than once, and only its last answer counts. `newcomers` is a
    faster way to its answers for the cases that are new, and has a row for each of `case_ids`.
    """

    def __init__(
        self,
        study: Study,
        case_ids: Iterable[str],
        entries_for: EntriesFor,
        newcomers: Newcomers | None = None,
        *,
        drawing: bool = False,
    ) -> None:
        """No ID may come twice."""
        self.entries_for, self.drawing = entries_for, drawing
        stored = Study.objects.values_list("head__sequence", "rules_document")
        self.sequence, rules_document = stored.get(pk=study.pk)
        self.reckoning = Reckoning(study, study.rules, self.sequence, timezone.now())
        self.locked = self.reckoning.locked
        # The draft takes a report with no time to be later than the case's others, which is so after this.
        self.holds_after = datetime.min.replace(tzinfo=UTC)
        self._newcomers = None if self.locked and not drawing else newcomers
        self._has_cases = study.events.filter(case_id__gt="").exists()

        ids, width = list(case_ids), study.variables.count() + (len(newcomers.variables) if newcomers else 0)
        size = max(1, min(MOST_CASES, MOST_VALUES // (width + 1)))
        is_sound = rules_document == study.rules_document
        self.batches = []
        for start in range(0, len(ids), size):
            batch = _undrafted(ids[start : start + size])
            try:
                self.batches.append(self._drafted(start, batch.case_ids) if is_sound else batch)
            except FieldopsError:  # only a refusal under the lock counts, and it will come in this batch
                is_sound = False
                self.batches.append(batch)

    def _drafted(self, start: int, case_ids: list[str]) -> Batch:
        batch, reckoning = Batch(case_ids, [None] * len(case_ids)), self.reckoning
        histories = histories_of(reckoning.study, case_ids, self.sequence) if self._has_cases else {}
        places: Iterable[int] = range(len(case_ids))
        if self._newcomers and len(histories) < len(case_ids):
            new = [place for place, case_id in enumerate(case_ids) if case_id not in histories]
            changes, moves = self._newcomers.changes(start, new, reckoning.rules)
            batch.changes.append(changes)
            for place, move in zip(new, moves, strict=True):
                batch.moves[place] = move
            places = [place for place in places if case_ids[place] in histories] if histories else ()
        steps = []
        for place in places:
            history = histories.get(case_ids[place], [])
            if entries := self.entries_for(case_ids[place], history):
                step = reckoning.step(case_ids[place], history, entries, drawing=self.drawing)
                if step.hands_down or self._depends_on_the_time(history, entries):
                    batch.left.append(place)
                else:
                    steps.append((place, entries, step))
                    batch.moves[place] = Move.between(step.before, step.after)
        if steps:
            batch.changes.append(Changes.of(steps))
        return batch

    def _depends_on_the_time(self, history: list[Entry], entries: list[Entry]) -> bool:
        if all(entry.occurred_at or not entry.disposition for entry in entries):
            return False
        times = [
            entry.occurred_at for entry in (*history, *entries) if entry.disposition and entry.occurred_at
        ]
        latest = max([self.holds_after, *times])
        if latest < self.reckoning.now:
            self.holds_after = latest
        return latest >= self.reckoning.now


def _undrafted(case_ids: list[str]) -> Batch:
    return Batch(case_ids, [None] * len(case_ids), left=list(range(len(case_ids))))
