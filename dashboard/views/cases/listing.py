"""The list of cases, with those selected for follow-up first."""

from collections.abc import Sequence
from dataclasses import replace
from urllib.parse import urlencode

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect

from dashboard.pages import link, page, show
from dashboard.paging import PAGE_SIZE, Page, query_with, whole_number
from dashboard.views.cases.filters import VIEWS, CaseFilter, labels
from fieldops.access import FIELD_STAFF, Actor
from fieldops.case_files import case_list_file
from fieldops.models import Case
from fieldops.queries.case_lists import Census, tiered_cases
from fieldops.queries.cases import conditions_of, variable_names
from fieldops.queries.conditions import meeting
from fieldops.queries.editions import design_answer
from fieldops.rules.entries import DESIGN_FIELDS
from fieldops.rules.nesting import is_nested
from fieldops.tables.names import VARIABLE_PREFIX


@page(*FIELD_STAFF, section="cases", methods=("GET",))
def cases(request: HttpRequest, actor: Actor) -> HttpResponse:
    chosen, everyone = CaseFilter.of(request), actor.cases()
    sought = request.GET.get("find", "").strip()
    if sought and everyone.filter(case_id=sought).exists():
        return redirect(link(actor, "case", id=sought))
    census = Census(actor)
    if sought:
        found = everyone.filter(case_id__icontains=sought)
        count, sizes = design_answer(actor, ("found", sought), found.count), census.by_tier([])
    else:
        conditions = conditions_of(actor, chosen.where)
        found, sizes = meeting(everyone, conditions), census.by_tier(conditions)
        count = sum(sizes)
    variables, teams = variable_names(actor.study), census.teams()
    views = [
        {
            "label": label,
            "query": replace(chosen, show=name).query,
            "here": name == chosen.show and not sought,
        }
        for name, (label, where) in VIEWS.items()
        if name in ("open", "all", chosen.show) or census.count(conditions_of(actor, where))
    ]
    return show(
        request,
        "cases/list",
        sought=sought,
        chosen=chosen,
        described=chosen.described(actor),
        views=views,
        count=count,
        has_cases=bool(census.count()),
        page=_page(request, found, [tier for tier, size in enumerate(sizes) if size and count]),
        back=urlencode({"back": request.GET.urlencode()}),
        labels=labels(actor),
        teams={team: team for team in teams} if len(teams) > 1 else None,
        columns={name: name for name in (*DESIGN_FIELDS, "nrfu", "short_follow_up")}
        | {VARIABLE_PREFIX + name: name for name in variables},
        file=f"{link(actor, 'download-cases')}?{chosen.query}",
        nested=is_nested(variables),
    )


def _page(request: HttpRequest, found: QuerySet[Case], tiers: Sequence[int]) -> Page:
    """Give only the tiers that have cases. To find that another has none takes a look at every case."""
    start = whole_number(request, "tier") or 0, whole_number(request, "after") or 0
    rows = tiered_cases(found, tiers, start, PAGE_SIZE + 1)
    following = None
    if rows[PAGE_SIZE:]:
        tier, last = rows[PAGE_SIZE - 1]
        following = query_with(request, tier=tier, after=last.position)
    return Page([case for _, case in rows[:PAGE_SIZE]], following)


@page(*FIELD_STAFF, section="cases", methods=("GET",))
def download(request: HttpRequest, actor: Actor) -> HttpResponseBase:
    return case_list_file(request, actor, CaseFilter.of(request).where, request.GET.get("format", "excel"))
