"""A summary of what was appended."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from fieldops.rules.differences import differences
from fieldops.rules.history import CaseState

MOST_EXAMPLES, MOST_EXAMPLES_ALIKE = 12, 3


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
        move = before.disposition if before else "", after.disposition
        if len(self.examples) < MOST_EXAMPLES and self._shown[move] < MOST_EXAMPLES_ALIKE:
            self._shown[move] += 1
            self.examples.append(
                {"case_id": case_id, "new": not before, "changes": differences(before, after)}
            )
        self.created += before is None
        self.changed += before is not None
        self.conflicts += bool(after.conflict) and not (before and before.conflict)
        if before and before.disposition != after.disposition:
            self.moves[before.disposition, after.disposition] += 1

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
