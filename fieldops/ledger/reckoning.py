"""What new entries make of a case. It needs no lock, and writes nothing."""

from collections.abc import Callable
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from fieldops.models import Study
from fieldops.queries.inheritance import handed_down
from fieldops.rules.dispositions import StudyRules
from fieldops.rules.entries import Entry, Kind
from fieldops.rules.history import CaseState, replay
from fieldops.rules.locks import refuse_change_of_design
from fieldops.rules.nesting import CASE_TYPE, is_nested

EntriesFor = Callable[[str, list[Entry]], list[Entry]]


class Step(NamedTuple):
    entries: list[Entry]  # numbered, and each with a time
    before: CaseState | None
    after: CaseState
    hands_down: bool  # whether classes or students must follow


class Reckoning:
    """A study's ledger from `sequence` on."""

    def __init__(self, study: Study, rules: StudyRules, sequence: int, now: datetime) -> None:
        self.study = study
        self.rules = rules
        self.sequence = sequence
        self.now = now

    @cached_property
    def locked(self) -> set[str]:
        return set(self.study.variables.filter(locked=True).values_list("name", flat=True))

    def step(self, case_id: str, history: list[Entry], entries: list[Entry], *, drawing: bool) -> Step:
        """Only when `drawing` may the entries touch what was settled with the sample."""
        assert bool(history) != (entries[0].kind == Kind.CREATED), "A history starts with its creation."
        entries = [self.numbered(entry) for entry in entries]
        before = replay(history, self.rules) if history else None
        after = replay([*history, *entries], self.rules)
        hands_down = False
        if not drawing and _may_touch_a_draw(before, entries) and self.locked:
            for entry in entries:
                refuse_change_of_design(self.locked, case_id, before, entry)
            hands_down = bool(before and is_nested(self.locked) and handed_down(before) != handed_down(after))
        return Step(entries, before, after, hands_down)

    def numbered(self, entry: Entry) -> Entry:
        self.sequence += 1
        return entry.stamped(self.sequence, self.now)


def _may_touch_a_draw(before: CaseState | None, entries: list[Entry]) -> bool:
    """An ordinary case's outcome cannot, and is spared the query for what is locked."""
    return not before or CASE_TYPE in before.variables or not all(entry.disposition for entry in entries)
