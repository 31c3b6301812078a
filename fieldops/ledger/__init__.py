"""The one write path: a case changes only by an entry appended here."""

from fieldops.ledger.appending import Ledger
from fieldops.ledger.effect import Effect
from fieldops.ledger.locking import open_ledger

__all__ = ["Effect", "Ledger", "open_ledger"]
