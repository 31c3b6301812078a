"""The errors that users see. Each names its cause and, where there is one, a remedy."""

import difflib
from collections.abc import Collection, Iterable
from typing import Any

__all__ = ["FieldopsError", "InvalidInput"]  # the public names


class FieldopsError(Exception):
    def __init__(self, code: str, message: str, hint: str = "", **details: Any) -> None:
        super().__init__(f"{message} {hint}".strip())
        self.code = code
        self.message = message
        self.hint = hint
        self.details = details

    def as_dict(self) -> dict[str, Any]:
        return {"code": self.code, "message": self.message, "hint": self.hint, "details": self.details}

    def at(self, place: str) -> "FieldopsError":
        """The same error, with the place where it arose put first."""
        return type(self)(self.code, f"{place}: {self.message}", self.hint, **self.details)

    def in_replicate(self, column: int) -> "FieldopsError":
        """The same error, marked with the column of weights where it arose. Column 0 is the full sample."""
        details = self.details | ({"replicate": int(column)} if column else {})
        return type(self)(self.code, self.message, self.hint, **details)


class InvalidInput(FieldopsError, ValueError):
    """The request or its data cannot be used as given."""


class Forbidden(FieldopsError):
    """The actor's role does not allow this."""


class NotFound(FieldopsError):
    """The thing does not exist, or the actor may not know that it does."""


class Conflict(FieldopsError):
    """The request is sound, but the study's present state stands against it."""


class Busy(FieldopsError):
    """The request is sound, and will do if it is sent again shortly."""


def unreachable() -> Busy:
    """For a database that timed out or dropped the connection, which may have been after a commit."""
    message = "The study is busy with a long job, or the database is out of reach."
    return Busy("busy", message, "Try again in a moment.")


def listing(items: Iterable[object], most: int = 8) -> str:
    """The first few items, quoted, and a count of the rest."""
    texts = [repr(str(item)[:80]) for item in items]
    rest = len(texts) - most
    return ", ".join(texts[:most]) + (f" and {rest:,} more" if rest > 0 else "")


def suggest(word: str, choices: Iterable[str]) -> str:
    """A hint that offers the nearest choice, or failing that lists the choices."""
    by_folded = {choice.casefold(): choice for choice in choices}
    if nearest := difflib.get_close_matches(word.casefold()[:200], by_folded, n=1):
        return f"Did you mean {by_folded[nearest[0]]!r}?"
    return f"The choices are {listing(by_folded.values(), most=20)}." if by_folded else ""


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def count_and_list(items: Collection[object], noun: str, most: int = 8) -> str:
    """Such as "2 cases ('a', 'b')"."""
    return f"{counted(len(items), noun)} ({listing(items, most)})"
