"""Appending entries, and keeping the stored cases in step with them."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from functools import cached_property
from operator import attrgetter
from typing import Any

from django.utils import timezone

from fieldops.access import Actor
from fieldops.batching import batches
from fieldops.database.bulk import insert_rows, update_rows
from fieldops.ledger.effect import Effect
from fieldops.models import Case, Event, Variable
from fieldops.queries.cases import variable_names
from fieldops.queries.histories import ENTRY_FIELDS, all_histories, histories_of
from fieldops.queries.inheritance import handed_down, inherited_edits
from fieldops.rules.dispositions import StudyRules
from fieldops.rules.entries import Entry, Kind
from fieldops.rules.history import CaseState, replay
from fieldops.rules.locks import refuse_change_of_design
from fieldops.rules.nesting import CASE_TYPE, is_nested

_entry_values = attrgetter(*ENTRY_FIELDS)


class Ledger:
    """A study's ledger, locked by `open_ledger`."""

    def __init__(self, actor: Actor, sequence: int, *, dry_run: bool) -> None:
        self.actor = actor
        self.study = actor.study
        self.rules = actor.study.rules
        self.sequence = sequence
        self.dry_run = dry_run
        self.now = timezone.now()

    def append(
        self,
        case_ids: Iterable[str],
        entries_for: Callable[[str, list[Entry]], list[Entry]],
        *,
        drawing: bool = False,
    ) -> Effect:
        """Ask `entries_for` what to add to each case, given its history, which is empty for a new case.

        Only when `drawing` may the entries touch what was settled with the sample.
        """
        effect, changes = Effect(), dict[str, tuple[CaseState, CaseState]]()
        for batch in batches(dict.fromkeys(case_ids)):
            histories = histories_of(self.study, batch)
            events, new_cases, changed_cases = [], [], []
            for case_id in batch:
                history = histories.get(case_id, [])
                entries = [self._numbered(entry) for entry in entries_for(case_id, history)]
                if not entries:
                    effect.unchanged += 1
                    continue
                assert bool(history) != (entries[0].kind == Kind.CREATED), (
                    "A history starts with its creation."
                )
                before = replay(history, self.rules) if history else None
                state = replay([*history, *entries], self.rules)
                if not drawing and _may_touch_a_draw(before, entries):
                    for entry in entries:
                        refuse_change_of_design(self.locked, case_id, before, entry)
                    if before and is_nested(self.locked) and handed_down(before) != handed_down(state):
                        changes[case_id] = before, state
                effect.add(case_id, before, state)
                events += [(case_id, entry) for entry in entries]
                if history:
                    changed_cases.append((*state, self.study.pk, case_id))
                else:
                    new_cases.append((*state, self.study.pk, case_id, entries[0].sequence))
            effect.events += len(events)
            if not self.dry_run:
                self._write_events(events)
                self._write_cases(new_cases, changed_cases)
        if changes:
            self._hand_down(changes, effect)
        return effect

    def add_variables(self, names: Iterable[str], locked: Collection[str] = ()) -> list[str]:
        """Register those of `names` that are new, and give them."""
        known = set(variable_names(self.study))
        new = [name for name in names if name not in known]
        if not self.dry_run:
            Variable.objects.bulk_create(
                Variable(study=self.study, name=name, locked=name in locked) for name in new
            )
        return new

    def change_rules(self, rules: StudyRules) -> None:
        self.rules = rules
        self.study.rules_document = rules.model_dump(mode="json")
        self.study.save(update_fields=["rules_document"])
        self._write_events([("", self._numbered(Entry(Kind.RULES, details=self.study.rules_document)))])

    def rebuild(self) -> list[str]:
        """Bring the stored cases into line with the ledger, and give the IDs of those that differed."""
        differing = []
        for batch in batches(all_histories(self.study, self.sequence)):
            rows = self.study.cases.filter(case_id__in=[case_id for case_id, _ in batch])
            stored = {row[0]: row[1:] for row in rows.values_list("case_id", *CaseState._fields)}
            missing, stale = [], []
            for case_id, history in batch:
                state = replay(history, self.rules)
                if case_id not in stored:
                    missing.append((*state, self.study.pk, case_id, history[0].sequence))
                elif stored[case_id] != state:
                    stale.append((*state, self.study.pk, case_id))
                else:
                    continue
                differing.append(case_id)
            if not self.dry_run:
                self._write_cases(missing, stale)
        strays = self.study.cases.exclude(case_id__in=self.study.events.values("case_id"))
        differing += strays.values_list("case_id", flat=True)
        if not self.dry_run:
            strays.delete()
        return differing

    @cached_property
    def locked(self) -> set[str]:
        return set(self.study.variables.filter(locked=True).values_list("name", flat=True))

    def _hand_down(self, changes: dict[str, tuple[CaseState, CaseState]], effect: Effect) -> None:
        entries = inherited_edits(self.study, changes)
        followed = self.append(entries, lambda case_id, _: [entries[case_id]], drawing=True)
        effect.changed, effect.events = effect.changed + followed.changed, effect.events + followed.events

    def _numbered(self, entry: Entry) -> Entry:
        self.sequence += 1
        return replace(entry, sequence=self.sequence, occurred_at=entry.occurred_at or self.now)

    def _write_events(self, events: list[tuple[str, Entry]]) -> None:
        common = (self.study.pk, self.now, self.actor.user.pk, self.actor.job.pk if self.actor.job else None)
        rows = [(*common, case_id, *_entry_values(entry)) for case_id, entry in events]
        insert_rows(Event, ["study", "recorded_at", "actor", "job", "case_id", *ENTRY_FIELDS], rows)

    def _write_cases(self, new: list[Any], changed: list[Any]) -> None:
        insert_rows(Case, [*CaseState._fields, "study", "case_id", "position"], new)
        update_rows(Case, CaseState._fields, ["study", "case_id"], changed)


def _may_touch_a_draw(before: CaseState | None, entries: list[Entry]) -> bool:
    """An ordinary case's outcome cannot, and is spared the query for what is locked."""
    return not before or CASE_TYPE in before.variables or not all(entry.disposition for entry in entries)
