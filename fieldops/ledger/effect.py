"""A summary of what was appended."""

from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

from fieldops.rules.differences import differences
from fieldops.rules.history import CaseState

MOST_EXAMPLES, MOST_EXAMPLES_ALIKE = 12, 3


class Move(NamedTuple):
    """All that the counts need to know of one case."""

    before: str  # blank for a new case
    after: str
    is_new_conflict: bool

    @staticmethod
    def between(before: CaseState | None, after: CaseState) -> "Move":
        is_new_conflict = bool(after.conflict) and not (before and before.conflict)
        return _shared_move(before.disposition if before else "", after.disposition, is_new_conflict)


_shared_move = lru_cache(4096)(Move)  # a draft keeps one for each case


@dataclass
class Effect:
    """What some entries did, or in a dry run would do."""

    created: int = 0
    changed: int = 0
    unchanged: int = 0
    events: int = 0
    conflicts: int = 0
    moves: Counter[tuple[str, str]] = field(default_factory=Counter)
    examples: list[dict[str, Any]] = field(default_factory=list)
    _shown: Counter[tuple[str, str]] = field(default_factory=Counter)

    def add(self, case_id: str, before: CaseState | None, after: CaseState) -> None:
        move = Move.between(before, after)
        self.count(move, 1)
        if self.take_room_for(move):
            self.show(case_id, before, after)

    def count(self, move: Move, cases: int) -> None:
        self.created += 0 if move.before else cases
        self.changed += cases if move.before else 0
        self.conflicts += cases if move.is_new_conflict else 0
        if move.before not in ("", move.after):
            self.moves[move.before, move.after] += cases

    def has_room_for(self, move: Move) -> bool:
        """Whether a case that moved like this would be among the examples."""
        return self._shown[move[:2]] < MOST_EXAMPLES_ALIKE and self._shown.total() < MOST_EXAMPLES

    def take_room_for(self, move: Move) -> bool:
        if has_room := self.has_room_for(move):
            self._shown[move[:2]] += 1
        return has_room

    def show(self, case_id: str, before: CaseState | None, after: CaseState) -> None:
        self.examples.append({"case_id": case_id, "new": not before, "changes": differences(before, after)})

    def as_dict(self) -> dict[str, Any]:
        return {
            "cases_created": self.created,
            "cases_changed": self.changed,
            "cases_unchanged": self.unchanged,
            "events_added": self.events,
            "new_conflicts": self.conflicts,
            "disposition_changes": [
                {"before": old, "after": new, "cases": count}
                for (old, new), count in self.moves.most_common()
            ],
            "examples": self.examples,
        }
