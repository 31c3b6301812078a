"""Response rates, kept up to date while the page is open."""

from datetime import date, timedelta
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.urls import path
from django.utils import timezone
from django.utils.safestring import SafeString

from dashboard.charts import Point, line_chart
from dashboard.pages import is_htmx, page, show
from dashboard.paging import query_with, whole_number
from fieldops.access import Actor
from fieldops.errors import InvalidInput
from fieldops.models import Role
from fieldops.queries.cases import variable_names
from fieldops.queries.editions import edition_of
from fieldops.queries.rates import RateScope, TypedScope, response_rates, status_tables
from fieldops.queries.response_curve import CurveScope, response_curve
from fieldops.queries.school_rates import school_rates
from fieldops.queries.scopes import Scope
from fieldops.rules.entries import DESIGN_FIELDS
from fieldops.rules.nesting import is_nested
from fieldops.rules.rates import aapor_fractions
from fieldops.tables.names import VARIABLE_PREFIX

MOST_GROUPS_SHOWN = 200
_CASE_TYPES = {"student": "Students", "class": "Classes", "school": "Schools"}
_LONE_PSU = {
    "": "Give no intervals",
    "merge": "Merge it with the next",
    "certainty": "Take it as a certainty",
    "remove": "Leave it out of the variance",
}


@page(*Role, section="overview", methods=("GET",))
def overview(request: HttpRequest, actor: Actor) -> HttpResponse:
    # Read first, so that a change made while the figures are worked out brings another refresh.
    edition = edition_of(actor.study)
    changes = edition.sequence + edition.repairs
    if is_htmx(request) and whole_number(request, "seen") == changes:
        return HttpResponse(status=204)
    variables = variable_names(actor.study)
    nested, asked = is_nested(variables), request.GET
    case_type = asked.get("case_type", "student") if nested else None
    by = "*".join(dict.fromkeys(filter(None, [asked.get("by"), asked.get("and")])))
    scope = {"case_type": case_type, "lone_psu": asked.get("lone_psu") or "refuse"}
    try:
        rates, problem = response_rates(actor, RateScope.parse(scope | {"by": by}, "query")), None
    except InvalidInput as error:  # a breakdown that cannot be made should not take the rest with it
        rates, problem = response_rates(actor, RateScope.parse(scope, "query")), error.as_dict()
    schools = school_rates(actor, Scope()) if nested else {}
    warnings = list(dict.fromkeys([*rates["warnings"], *schools.get("warnings", [])]))
    lone = asked.get("lone_psu") or any(text.startswith("No intervals") for text in warnings)
    shown = [rates["overall"], *rates["groups"][:MOST_GROUPS_SHOWN]]
    figures = {
        "refresh": query_with(request, seen=changes),
        "now": timezone.now(),
        "overall": rates["overall"],
        **_groups(rates),
        "breakdown": rates["by"] or "subsample",
        "case_type": case_type,
        "above_whole": any((each["weighted"]["response_rate"] or 0) > 1.0005 for each in shown),
        "problem": problem,
        "warnings": warnings,
        "schools": schools.get("overall"),
        "noun": _CASE_TYPES.get(case_type or "", "Cases"),
        "chart": _chart(response_curve(actor, CurveScope.parse({"case_type": case_type}, "query"))),
        "dispositions": _dispositions(actor, rates["overall"]["counts"]),
        "aapor": list(aapor_fractions({}, 0)),
        "status_rows": rates["status_rows"],
    }
    if is_htmx(request):
        return show(request, "overview/figures", **figures)
    columns = {name: name for name in (*DESIGN_FIELDS, "phase")} | {
        VARIABLE_PREFIX + name: name for name in variables
    }
    return show(
        request,
        "overview/page",
        **figures,
        has_cases=actor.study.cases.exists(),
        columns=columns,
        case_types=_CASE_TYPES if nested else None,
        lone_psu=_LONE_PSU if lone else None,
    )


@page(*Role, section="overview", methods=("GET",))
def status(request: HttpRequest, actor: Actor) -> HttpResponse:
    scope = {"by": request.GET.get("by") or "subsample", "case_type": request.GET.get("case_type") or None}
    tables = status_tables(actor, TypedScope.parse(scope, "query"))
    return show(request, "overview/status", warnings=tables["warnings"], **_groups(tables))


def _groups(answer: dict[str, Any]) -> dict[str, Any]:
    return {
        "by": " and ".join(name.removeprefix(VARIABLE_PREFIX) for name in (answer["by"] or "").split("*")),
        "groups": answer["groups"][:MOST_GROUPS_SHOWN],
        "groups_left_out": len(answer["groups"][MOST_GROUPS_SHOWN:]),
    }


def _dispositions(actor: Actor, counts: dict[str, Any]) -> list[dict[str, Any]]:
    labels = actor.study.rules.labels
    return [
        {
            "code": code,
            "label": labels[code],
            "count": count,
            "share": count / counts["cases"],
        }
        for code, count in sorted(counts["dispositions"].items(), key=lambda pair: -pair[1])
        if count
    ]


def _chart(curve: list[dict[str, Any]]) -> SafeString | None:
    if not curve:
        return None
    first, last = curve[0]["day"], curve[-1]["day"]
    series: dict[str, list[Point]] = {}
    for name in ("weighted", "unweighted"):
        if curve[-1][name] is None:
            continue
        points: list[Point] = [(first - timedelta(days=1), 0.0)]
        for row in curve:
            if (eve := row["day"] - timedelta(days=1)) != points[-1][0]:  # level over days with no interview
                points.append((eve, points[-1][1]))
            points.append((row["day"], 100 * row[name]))
        series[name.capitalize()] = points

    def day_text(day: date) -> str:
        return f"{day:%b %Y}" if (last - first).days > 180 else f"{day.day} {day:%b}"

    description = (
        f"From {first} to {last}, the unweighted response rate rose to {curve[-1]['unweighted']:.1%}."
    )
    return line_chart(description, series, x_text=day_text, y_text="{:g}%".format)


routes = [path("overview/", overview, name="overview"), path("status/", status, name="status")]
