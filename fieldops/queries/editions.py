"""Keeping what was worked out from a study's cases, for exactly as long as it is true.

Every request asks the database which edition the study is in, so writers need tell no one.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from math import inf
from time import monotonic
from typing import Any, Generic, NamedTuple, TypeVar

from django.db import connection

from fieldops.access import Actor
from fieldops.database.moments import in_transaction, one_moment
from fieldops.memory import Shelf
from fieldops.models import Study
from fieldops.rules.entries import Kind

T = TypeVar("T")

MOST_BYTES = 64 * 2**20
_BYTES_OF_AN_ENTRY, _BYTES_FOR_A_CHARACTER = 2000, 4  # an answer's size is judged from its `repr`

_LAST_EVENT = """
    SELECT
        sequence,
        recorded_at,
        (
            SELECT count(*) FROM fieldops_auditentry
            WHERE study_id = %s AND action IN ('cases.rebuilt', 'rules.rebuilt')
        )
    FROM fieldops_event WHERE study_id = %s ORDER BY sequence DESC LIMIT 1
"""
_KINDS_SINCE = """
    SELECT
        (SELECT recorded_at FROM fieldops_event WHERE study_id = %s AND sequence = %s),
        EXISTS (
            SELECT 1 FROM fieldops_event
            WHERE study_id = %s AND sequence > %s AND sequence <= %s AND kind IN ({})
        )
"""

_shelf = Shelf(MOST_BYTES)


class Edition(NamedTuple):
    """Equal editions of a study have equal cases."""

    sequence: int
    stamp: Any  # when that event was recorded: a rollback or a restore frees its number for another
    repairs: int  # which change the stored cases with no event


@dataclass(frozen=True)
class Known(Generic[T]):
    edition: Edition
    value: T
    size: int


def edition_of(study: Study) -> Edition:
    with connection.cursor() as cursor:
        cursor.execute(_LAST_EVENT, [study.pk, study.pk])
        return Edition(*cursor.fetchone())


def follows(study: Study, old: Edition, new: Edition, *, without: tuple[Kind, ...]) -> bool:
    """Whether nothing but events lies between the two, and none of those kinds."""
    if old.repairs != new.repairs or old.sequence > new.sequence:
        return False
    with connection.cursor() as cursor:
        cursor.execute(
            _KINDS_SINCE.format(", ".join(["%s"] * len(without))),
            [study.pk, old.sequence, study.pk, old.sequence, new.sequence, *map(str, without)],
        )
        stamp, has_any = cursor.fetchone()
    return stamp == old.stamp and not has_any


def remembered(study: Study, question: Hashable, work: Callable[[Known[T] | None], Known[T]]) -> T:
    """A value that is no older than this call. Others have it too, so it must not be changed.

    `work` gets what was last known. Those who ask while it runs wait, and then share one more run at most.
    """
    asked, key = monotonic(), (study.pk, question)
    edition, private = edition_of(study), in_transaction()
    known, _ = _shelf.get(key) or (None, None)
    if known and known.edition == edition:
        return known.value
    with _shelf.turn(key):
        known, begun = _shelf.get(key) or (None, -inf)
        if known and (known.edition == edition or (begun > asked and not private)):
            return known.value
        begun = -inf if private else monotonic()
        known = work(known)
        _shelf.put(key, (known, begun), known.size + _size_of(question) + _BYTES_OF_AN_ENTRY)
        return known.value


def answer(actor: Actor, question: Hashable, work: Callable[[], T]) -> T:
    """What `work` gives, shared among those who have the actor's role and teams until the study changes."""

    def afresh(_: object) -> Known[T]:
        edition = edition_of(actor.study)  # first, so that a change during the work outdates the answer
        value = work()
        return Known(edition, value, _size_of(value))

    return remembered(actor.study, (question, *_standing(actor)), afresh)


def design_fact(study: Study, question: Hashable, work: Callable[[], T]) -> T:
    """What `work` finds among IDs, base weights, design fields and variables, which outcomes leave alone."""

    def renewed(known: Known[T] | None) -> Known[T]:
        with one_moment():
            edition = edition_of(study)
            if known and follows(study, known.edition, edition, without=(Kind.CREATED, Kind.EDITED)):
                return Known(edition, known.value, known.size)
            value = work()
        return Known(edition, value, _size_of(value))

    return remembered(study, question, renewed)


def design_answer(actor: Actor, question: Hashable, work: Callable[[], T]) -> T:
    """A `design_fact` of the actor's own cases."""
    return design_fact(actor.study, (question, *_standing(actor)), work)


def _standing(actor: Actor) -> tuple[str, frozenset[str] | None]:
    return actor.role, None if actor.teams is None else frozenset(actor.teams)


def _size_of(value: object) -> int:
    return _BYTES_FOR_A_CHARACTER * len(repr(value))
