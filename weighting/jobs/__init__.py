"""The slow work on a stored study. Each job reads a freeze or the ledger, and calls a pure folder."""
