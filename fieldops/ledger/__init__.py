"""The one write path: a case changes only by an entry appended here."""

from fieldops.ledger.appending import Ledger
from fieldops.ledger.drafting import Draft
from fieldops.ledger.effect import Effect
from fieldops.ledger.locking import open_ledger
from fieldops.ledger.newcomers import Newcomers

__all__ = ["Draft", "Effect", "Ledger", "Newcomers", "open_ledger"]
