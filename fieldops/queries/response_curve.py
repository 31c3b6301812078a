"""How today's response rate built up, day by day."""

from typing import Any

from pydantic import Field

from fieldops.access import Actor
from fieldops.queries.editions import answer
from fieldops.queries.rates import of_type
from fieldops.queries.scopes import Scope, tally
from fieldops.queries.tallying import INTERVIEW_DAY
from fieldops.rules.nesting import CaseType
from fieldops.specs import Spec


class CurveScope(Spec):
    case_type: CaseType | None = Field(default=None, description="In a school study; by default students.")


def response_curve(actor: Actor, scope: CurveScope) -> list[dict[str, Any]]:
    """Today's respondents by the day of their interview, over today's eligible cases.

    So it ends at today's rate. A rate as of a past day differs: it knows only who was ineligible by then.
    """
    return answer(actor, ("curve", scope), lambda: _response_curve(actor, scope))


def _response_curve(actor: Actor, scope: CurveScope) -> list[dict[str, Any]]:
    found = tally(actor, Scope(), {"day": INTERVIEW_DAY})
    grouped = of_type(found, scope.case_type)
    tallies = grouped.tallies[grouped.seen == 0]
    eligible, weight = tallies[tallies["eligibility"] == "eligible"], found.rules.late_responders
    cases, total = eligible["cases"].sum(), eligible["weight"].sum()
    weighed = total > 0 and tallies[weight].notna().all()
    so_far = tallies[tallies["respondent"]].groupby("day")[["cases", weight]].sum().cumsum()
    return [
        {
            "day": day,
            "respondents": int(count),
            "unweighted": float(count / cases),
            "weighted": float(amount / total) if weighed else None,
        }
        for day, count, amount in so_far.itertuples()
    ]
