"""Trying the recipe before the freeze, and the open cases that could fill its thin cells."""

from itertools import groupby
from operator import itemgetter
from typing import Any

import pyarrow as pa
from django import forms
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.urls import path

from dashboard.editor import DocumentField, as_yaml
from dashboard.forms import ActionForm, filled
from dashboard.pages import link, page, show
from dashboard.paging import Page, query_with, whole_number
from fieldops.access import Actor
from fieldops.downloads import table_file
from fieldops.models import Job, Role
from weighting.jobs import readiness_checks
from weighting.readiness.findings import Limits

ROWS_ON_A_PAGE = 100
EARLIER_CHECKS = 8
KINDS = {
    "error": "Error",
    "lone_psu": "Lone PSU",
    "empty": "Empty",
    "beyond_bound": "Beyond a bound",
    "replicate": "Empty in a replicate",
    "merged": "Would be merged",
    "near_bound": "Near a bound",
    "large_factor": "Large factor",
    "thin": "Thin",
    "unadjusted": "Nothing to adjust yet",
    "silent_school": "No students yet",
}


class CheckForm(ActionForm):
    thin_below = forms.IntegerField(label="A cell is thin below", help_text="Respondents.", required=False)
    large_factor = forms.FloatField(label="A factor is large above", required=False)
    replicates = forms.BooleanField(
        label="Try the replicates too", help_text="This takes about as long as a real run.", required=False
    )
    recipe = DocumentField(
        label="Trial recipe",
        help_text="To try, and not save. Leave it blank for the study's own recipe.",
        required=False,
    )


def _page_of(request: HttpRequest, table: pa.Table) -> Page:
    start = min(whole_number(request, "start") or 0, len(table))
    end = start + ROWS_ON_A_PAGE
    return Page(table[start:end].to_pylist(), query_with(request, start=end) if end < len(table) else None)


def _form(request: HttpRequest, job: Job | None) -> CheckForm:
    """Checking again starts from the options of the check that is shown."""
    initial = Limits().model_dump() | (job.request if job else {})
    form = CheckForm(
        request, initial=initial | {"recipe": initial.get("recipe") and as_yaml(initial["recipe"])}
    )
    form.fields["recipe"].widget.attrs["rows"] = 10
    return form


@page(Role.MANAGER, section="readiness")
def readiness(request: HttpRequest, actor: Actor, id: int | None = None) -> HttpResponse:
    """One check, by default the newest."""
    checks = list(readiness_checks.checks(actor).order_by("-pk")[:EARLIER_CHECKS])
    job = next(iter(checks), None) if id is None else readiness_checks.find_check(actor, id)
    form = _form(request, job)

    def start(values: dict[str, Any]) -> str:
        new = readiness_checks.NewCheck.parse(filled(values), "request")
        return link(actor, "readiness-check", readiness_checks.start_check(actor, new).pk)

    if redirect := form.submit(start):
        return redirect
    found: dict[str, Any] = {}
    if job and job.result:
        findings = _page_of(request, readiness_checks.findings(job))
        steps = groupby(findings.rows, itemgetter("fails", "set", "step_number", "step"))
        found = {
            "result": job.result,
            "steps": [list(rows) for _, rows in steps],
            "more": findings.next,
            "events_since": readiness_checks.events_since(job),
            "recipe_changed": readiness_checks.recipe_has_changed(job),
            "changed_controls": readiness_checks.changed_controls(job),
        }
    has_cases = actor.study.cases.exists()
    return show(
        request,
        "readiness/check",
        form=form,
        job=job,
        checks=checks,
        kinds=KINDS,
        has_cases=has_cases,
        **found,
    )


@page(Role.MANAGER, section="readiness", methods=("GET",))
def finding(request: HttpRequest, actor: Actor, id: int, number: int) -> HttpResponse:
    job = readiness_checks.find_check(actor, id)
    cases = _page_of(request, readiness_checks.open_cases(job, number))
    today = actor.cases().filter(case_id__in=[case["case_id"] for case in cases.rows])
    dispositions = dict(today.values_list("case_id", "disposition"))
    return show(
        request,
        "readiness/finding",
        job=job,
        finding=readiness_checks.findings(job)[number - 1 : number].to_pylist()[0],
        cases=[case | {"now": dispositions[case["case_id"]]} for case in cases.rows],
        more=cases.next,
        kinds=KINDS,
        labels=actor.study.rules.labels,
    )


@page(Role.MANAGER, methods=("GET",))
def findings_file(request: HttpRequest, actor: Actor, id: int) -> HttpResponseBase:
    table = readiness_checks.findings(readiness_checks.find_check(actor, id))
    return table_file(request, f"{actor.study.slug}-readiness-{id}", table, "csv")


@page(Role.MANAGER, methods=("GET",))
def cases_file(request: HttpRequest, actor: Actor, id: int) -> HttpResponseBase:
    table = readiness_checks.open_cases(
        readiness_checks.find_check(actor, id), whole_number(request, "finding")
    )
    return table_file(request, f"{actor.study.slug}-readiness-{id}-cases", table, "csv")


routes = [
    path("readiness/", readiness, name="readiness"),
    path("readiness/<int:id>/", readiness, name="readiness-check"),
    path("readiness/<int:id>/findings/<int:number>/", finding, name="readiness-finding"),
    path("readiness/<int:id>/findings.csv", findings_file, name="readiness-findings-file"),
    path("readiness/<int:id>/cases.csv", cases_file, name="readiness-cases-file"),
]
