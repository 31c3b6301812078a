"""Comparing the stored cases with the ledger, and putting them right, a batch at a time."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet

from fieldops.batching import BATCH, batches
from fieldops.database.bulk import insert_rows, rows_of_cases, update_rows
from fieldops.database.lookups import unforeseen
from fieldops.errors import Conflict, counted, listing
from fieldops.ledger.reckoning import Reckoning
from fieldops.models import Case, Event, Study
from fieldops.queries.histories import histories_of
from fieldops.rules.dispositions import PENDING, SHORT_INTERVIEW, StudyRules
from fieldops.rules.entries import Entry, Kind
from fieldops.rules.history import CaseState, replay
from fieldops.rules.outcomes import codes_that_differ

Histories = dict[str, list[Entry]]


def rebuild(ledger: Reckoning, *, dry_run: bool) -> list[str]:
    """Refuses a ledger with events that no case's history holds."""
    study, differing, absent = ledger.study, [], []
    for case_id, is_in_place in _refreshed(ledger, _all_histories(ledger), dry_run=dry_run):
        differing.append(case_id)
        if not is_in_place:
            absent.append(case_id)
    strays = _never_created(study, study.cases.all())
    if not dry_run:
        for batch in batches([*strays, *absent]):  # first, as one may hold another's position
            study.cases.filter(case_id__in=batch).delete()
        for batch in batches(absent):
            found = histories_of(study, batch).items()
            rows = [
                (*replay(each, ledger.rules), study.pk, case_id, each[0].sequence) for case_id, each in found
            ]
            insert_rows(Case, [*CaseState._fields, "study", "case_id", "position"], rows)
    return [*differing, *strays]


def reapply(ledger: Reckoning, old: StudyRules) -> None:
    """Replay only the cases to which the ledger's rules may give another state than the `old` ones did."""
    study, codes = ledger.study, codes_that_differ(old, ledger.rules)
    reported = Q(disposition__in=codes)
    if old.status_date != ledger.rules.status_date:
        reported |= Q(date_of_death__isnull=False)
    elif not codes:
        return
    implied = Q(disposition__in=codes & {PENDING})  # these two dispositions need no report
    if SHORT_INTERVIEW in codes:
        implied |= Q(short_follow_up="completed")
    suspects = study.events.filter(reported).values_list("case_id").distinct()
    suspects = suspects.union(study.cases.filter(implied).values_list("case_id")).order_by("case_id")
    found = (histories_of(study, batch) for batch in batches(case_id for (case_id,) in suspects.iterator()))
    for _ in _refreshed(ledger, found, dry_run=False):
        pass


def _all_histories(ledger: Reckoning) -> Iterator[Histories]:
    """Writers look histories up in the same way. A plain count of the events shows if any was missed."""
    study, found = ledger.study, 0
    for batch in batches(_created(ledger)):
        histories = histories_of(study, batch, ledger.sequence)
        found += sum(map(len, histories.values()))
        yield histories
    events = study.events.filter(sequence__lte=ledger.sequence).exclude(case_id="", kind=Kind.RULES)
    if found != (count := events.count()):
        message = f"A rebuild finds {found:,} of the ledger's {counted(count, 'event')} about cases."
        if unknown := _never_created(study, events):
            message += f" No event creates {listing(unknown)}."
        raise damaged_ledger(message)


def damaged_ledger(problem: str) -> Conflict:
    return Conflict("damaged_ledger", problem, "Nothing can be rebuilt from it. Restore a backup.")


def _never_created(study: Study, rows: QuerySet[Any]) -> list[str]:
    # Not NOT IN, which reads every event for every case once their IDs outgrow PostgreSQL's memory.
    recorded = Event.objects.filter(
        study=unforeseen(study.pk), case_id=OuterRef("case_id"), kind=Kind.CREATED
    )
    return list(dict.fromkeys(rows.filter(~Exists(recorded)).values_list("case_id", flat=True)))


def _created(ledger: Reckoning) -> Iterator[str]:
    for start in range(0, ledger.sequence, 10 * BATCH):
        span = start + 1, min(start + 10 * BATCH, ledger.sequence)
        events = ledger.study.events.filter(sequence__range=span, kind=Kind.CREATED).order_by("sequence")
        yield from list(events.values_list("case_id", flat=True))


def _refreshed(ledger: Reckoning, found: Iterable[Histories], *, dry_run: bool) -> Iterator[tuple[str, bool]]:
    """Each case that differs, and whether it has a row in its position. Those that have are updated."""
    study = ledger.study
    for histories in found:
        rows = rows_of_cases(Case, ["case_id", "position", *CaseState._fields], study.pk, histories)
        stored, stale = {row[:2]: row[2:] for row in rows}, []
        for case_id, history in histories.items():
            state, row = replay(history, ledger.rules), stored.get((case_id, history[0].sequence))
            if row != state:
                yield case_id, row is not None
                if row is not None:
                    stale.append((*state, study.pk, case_id))
        if not dry_run:
            update_rows(Case, CaseState._fields, ["study", "case_id"], stale)
