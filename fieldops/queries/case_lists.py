"""What a page of a case list needs, without going through the study's cases for each page."""

from collections.abc import Sequence

import pyarrow as pa
from django.db.models import Q, QuerySet

from fieldops.access import FIELD_STAFF, Actor
from fieldops.models import Case
from fieldops.queries.conditions import Condition, rows_meeting, sql_of
from fieldops.queries.tallies import study_tallies
from fieldops.queries.tallying import Tallying
from fieldops.rules.phase2 import UNSELECTED
from fieldops.rules.rates import TALLY_KEYS

_FACETS = ("conflict", "nrfu_pool", "short_follow_up", "team")
_SELECTED, _PASSED_OVER = Q(nrfu="selected"), Q(nrfu__in=UNSELECTED) & ~Q(short_follow_up="routed")
TIERS = (_SELECTED, ~_SELECTED & ~_PASSED_OVER, _PASSED_OVER)


class Census:
    """Counts of an actor's cases. All lists share one set of tallies, but for those with unusual filters."""

    def __init__(self, actor: Actor) -> None:
        actor.require(*FIELD_STAFF)
        self._study = actor.study
        self._own = () if actor.teams is None else (Condition("team", frozenset(actor.teams)),)
        self._tallies = rows_meeting(study_tallies(self._study, Tallying(_FACETS)).table, self._own)

    def teams(self) -> list[str]:
        return sorted(filter(None, self._tallies["team"].unique().to_pylist()))

    def count(self, conditions: Sequence[Condition] = ()) -> int:
        return int(self._meeting(conditions)["cases"].to_numpy().sum())

    def by_tier(self, conditions: Sequence[Condition]) -> list[int]:
        """How many of the cases that meet the conditions are in each of TIERS."""
        tallies, counts = self._meeting(conditions), [0] * len(TIERS)
        columns = (tallies[name].to_pylist() for name in ("nrfu", "short_follow_up", "cases"))
        for nrfu, short_follow_up, cases in zip(*columns, strict=True):
            passed_over = nrfu in UNSELECTED and short_follow_up != "routed"
            counts[0 if nrfu == "selected" else 2 if passed_over else 1] += cases
        return counts

    def _meeting(self, conditions: Sequence[Condition]) -> pa.Table:
        if all(condition.column in (*_FACETS, *TALLY_KEYS) for condition in conditions):
            return rows_meeting(self._tallies, conditions)
        return study_tallies(self._study, Tallying(("short_follow_up",), (*self._own, *conditions))).table


def tiered_cases(
    cases: QuerySet[Case], tiers: Sequence[int], start: tuple[int, int], count: int
) -> list[tuple[int, Case]]:
    """The first `count` cases of these tiers after `start`, which is a tier and a position, and their tiers.

    It is one query, which sorts and skips nothing, and looks into a tier only for what the page still lacks.
    """
    parts, parameters, lacking = {}, [], str(int(count))
    for tier in (tier for tier in tiers if tier >= start[0]):
        rest = cases.filter(TIERS[tier], position__gt=start[1] if tier == start[0] else 0)
        query, own = sql_of(rest.order_by("position")[:count])
        parts[f"tier_{tier}"] = (
            f"SELECT {tier} AS tier, c.* FROM ({query}) c ORDER BY position LIMIT {lacking}"
        )
        parameters += own
        lacking += f" - (SELECT count(*) FROM tier_{tier})"
    if not parts:
        return []
    named = ", ".join(f"{name} AS ({query})" for name, query in parts.items())
    together = " UNION ALL ".join(f"SELECT * FROM {name}" for name in parts)
    found = Case.objects.raw(f"WITH {named} {together} ORDER BY tier, position", parameters)
    return [(vars(case)["tier"], case) for case in found]
