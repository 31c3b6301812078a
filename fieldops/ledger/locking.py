"""Taking turns at a study's ledger."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction

from fieldops.access import Actor
from fieldops.ledger.appending import Ledger
from fieldops.ledger.turns import turn_at
from fieldops.models import LedgerHead


@contextmanager
def open_ledger(actor: Actor, *, dry_run: bool = False) -> Iterator[Ledger]:
    """A transaction in which no one else writes to the study. An error inside it undoes everything."""
    with turn_at(actor.study.pk), transaction.atomic():
        head = LedgerHead.objects.select_for_update().get(study=actor.study)
        actor.study.refresh_from_db(fields=["rules_document"])
        ledger = Ledger(actor, head.sequence, dry_run=dry_run)
        yield ledger
        if not dry_run and ledger.sequence != head.sequence:
            LedgerHead.objects.filter(pk=head.pk).update(sequence=ledger.sequence)
