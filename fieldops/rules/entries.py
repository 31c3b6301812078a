"""What the ledger records about a case."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from enum import StrEnum
from typing import Any

from fieldops.errors import InvalidInput
from fieldops.rules.dispositions import DECEASED

DESIGN_FIELDS = ("stratum", "psu", "subsample", "team")
LONGEST_LABEL = 200

# Clocks differ, and a date is ahead of UTC in half the world.
_FUTURE_SLACK = timedelta(days=1)
_CONTROL = re.compile("[\x00-\x1f]")


class Kind(StrEnum):
    CREATED = "created"  # details: base_weight, the design fields, variables
    EDITED = "edited"  # details: those that change; null clears one
    OUTCOME = "outcome"
    CORRECTION = "correction"  # details: reason, withdraws (sequence numbers)
    NRFU = "nrfu"  # details: draw, status, probability, stratum, and any short_follow_up (its mode)
    NRFU_VOIDED = "nrfu_voided"  # details: draw
    RULES = "rules"  # about the study, not a case; details: its rules from here on


@dataclass(slots=True)
class Entry:
    """One ledger row. The ledger sets `sequence`, and `occurred_at` where none was given."""

    kind: str
    occurred_at: datetime | None = None
    disposition: str = ""
    mode: str = ""
    date_of_death: date | None = None
    note: str = ""
    details: dict[str, Any] = field(default_factory=dict)
    sequence: int = 0

    def stamped(self, sequence: int, now: datetime | None) -> "Entry":
        when = self.occurred_at or now
        return Entry(
            self.kind,
            when,
            self.disposition,
            self.mode,
            self.date_of_death,
            self.note,
            self.details,
            sequence,
        )


def outcome_entry(
    disposition: str,
    zone: tzinfo,
    occurred_at: datetime | None = None,
    mode: str = "",
    date_of_death: date | None = None,
    note: str = "",
) -> Entry:
    """A checked report of an outcome. A time with no offset is taken to be in `zone`."""
    if date_of_death and disposition != DECEASED:
        message = f"A date of death belongs with 'deceased', not with {disposition!r}."
        raise InvalidInput("unexpected_date_of_death", message, "Record the death as an event of its own.")
    refuse_future(occurred_at)
    refuse_future(date_of_death)
    return Entry(Kind.OUTCOME, in_zone(occurred_at, zone), disposition, mode, date_of_death, note)


def in_zone(moment: datetime | None, zone: tzinfo) -> datetime | None:
    """The instant in UTC, reading a time with no offset in `zone`."""
    return moment and (moment if moment.tzinfo else moment.replace(tzinfo=zone)).astimezone(UTC)


def end_of_day(day: date, zone: tzinfo) -> datetime | None:
    """The first instant after that day in `zone`."""
    return in_zone(datetime.combine(day + timedelta(days=1), time()), zone)


def refuse_future(moment: date | None) -> None:
    day = moment.date() if isinstance(moment, datetime) else moment
    if day and day > (datetime.now(UTC) + _FUTURE_SLACK).date():
        raise InvalidInput("future_date", f"{day} is in the future.")


def check_base_weight(weight: float | None) -> None:
    if weight is not None and not 1e-12 <= weight <= 1e15:
        message = f"A base weight must be above 0 (from 1e-12 to 1e15), and this one is {weight:g}."
        raise InvalidInput("invalid_weight", message, "Leave it blank for a case that should get no weight.")


def are_labels(texts: Collection[str]) -> bool:
    """Whether `check_label` passes them all."""
    return max(map(len, texts), default=0) <= LONGEST_LABEL and not _CONTROL.search("".join(texts))


def check_label(text: str) -> str:
    """IDs and design values are indexed and appear in URLs, so they are short and on one line."""
    if len(text) > LONGEST_LABEL or (not text.isprintable() and _CONTROL.search(text)):
        message = f"The value is over {LONGEST_LABEL} characters long, or holds a line break or a tab."
        raise InvalidInput("invalid_label", message)
    return text
