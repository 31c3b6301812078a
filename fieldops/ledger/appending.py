"""Appending entries, and keeping the stored cases in step with them."""

from collections.abc import Collection, Iterable
from operator import attrgetter
from typing import Any

from django.utils import timezone

from fieldops.access import Actor
from fieldops.batching import batches
from fieldops.database.bulk import insert_rows, refresh_statistics, update_rows
from fieldops.ledger import rebuilding
from fieldops.ledger.drafting import Draft
from fieldops.ledger.effect import Effect
from fieldops.ledger.reckoning import EntriesFor, Reckoning
from fieldops.ledger.settling import Settlement
from fieldops.models import Case, Event, Variable
from fieldops.queries.cases import variable_names
from fieldops.queries.histories import ENTRY_FIELDS, histories_of
from fieldops.queries.inheritance import inherited_edits
from fieldops.rules.dispositions import StudyRules
from fieldops.rules.entries import Entry, Kind
from fieldops.rules.history import CaseState

LARGE_LOAD = 10_000  # events
_entry_values = attrgetter(*ENTRY_FIELDS)


class Ledger(Reckoning):
    """A study's ledger, locked by `open_ledger`."""

    def __init__(self, actor: Actor, sequence: int, *, dry_run: bool) -> None:
        super().__init__(actor.study, actor.study.rules, sequence, timezone.now())
        self.actor = actor
        self.dry_run = dry_run

    def append(self, case_ids: Iterable[str], entries_for: EntriesFor, *, drawing: bool = False) -> Effect:
        """Ask `entries_for` what to add to each case, given its history, which is empty for a new case.

        Only when `drawing` may the entries touch what was settled with the sample.
        """
        effect, changes = Effect(), dict[str, tuple[CaseState, CaseState]]()
        for batch in batches(dict.fromkeys(case_ids)):
            histories = histories_of(self.study, batch)
            events, new_cases, changed_cases = [], [], []
            for case_id in batch:
                history = histories.get(case_id, [])
                if not (given := entries_for(case_id, history)):
                    effect.unchanged += 1
                    continue
                entries, before, state, hands_down = self.step(case_id, history, given, drawing=drawing)
                if before and hands_down:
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
                insert_rows(Case, [*CaseState._fields, "study", "case_id", "position"], new_cases)
                update_rows(Case, CaseState._fields, ["study", "case_id"], changed_cases)
        return self._followed_up(effect, changes)

    def append_draft(self, draft: Draft) -> Effect:
        """Just what `append` would do now. Cases that have changed since the draft are worked out again."""
        settlement = Settlement(self, draft, None if self.dry_run else self._stamps())
        for batch in draft.batches:
            settlement.settle(batch)
        return self._followed_up(settlement.effect, settlement.handed_down)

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
        self._write_events([("", self.numbered(Entry(Kind.RULES, details=self.study.rules_document)))])

    def rebuild(self) -> list[str]:
        """Bring the stored cases into line with the ledger, and give the IDs of those that differed."""
        return rebuilding.rebuild(self, dry_run=self.dry_run)

    def reapply(self, old: StudyRules) -> None:
        """After `change_rules`, update the cases whose state under the `old` rules no longer holds."""
        rebuilding.reapply(self, old)

    def _followed_up(self, effect: Effect, changes: dict[str, tuple[CaseState, CaseState]]) -> Effect:
        if changes:
            entries = inherited_edits(self.study, changes)
            followed = self.append(entries, lambda case_id, _: [entries[case_id]], drawing=True)
            effect.changed, effect.events = effect.changed + followed.changed, effect.events + followed.events
        if effect.events >= LARGE_LOAD and not self.dry_run:
            refresh_statistics(Event, ["study", "sequence", "case_id"])
            refresh_statistics(Case, ["study", "position", "case_id", "team", "disposition"])
        return effect

    def _stamps(self) -> dict[str, Any]:
        job = self.actor.job.pk if self.actor.job else None
        return {"study": self.study.pk, "recorded_at": self.now, "actor": self.actor.user.pk, "job": job}

    def _write_events(self, events: list[tuple[str, Entry]]) -> None:
        stamps = self._stamps()
        rows = [(*stamps.values(), case_id, *_entry_values(entry)) for case_id, entry in events]
        insert_rows(Event, [*stamps, "case_id", *ENTRY_FIELDS], rows)
