"""Composite response rates."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse

from dashboard.charts import line_chart
from dashboard.jobs import find_job, queried_job
from dashboard.pages import link, page, show
from dashboard.paging import whole_number
from dashboard.views.analyses.fields import NamesField, SwitchField, choice, freeze_choice
from dashboard.views.analyses.requests import RequestForm, scope_of
from fieldops.access import Actor
from fieldops.errors import NotFound
from fieldops.imports.controls import control_tables
from fieldops.models import Role, Study
from weighting.estimates.composite_design import CompositeDesign
from weighting.jobs.composite_rates import start_composite_rates

_PLACES = {
    "domains": ("domains",),
    "compare": ("compare",),
    "predictors": ("model", "terms"),
    "controls": ("poststratify", "controls"),
    "margins": ("poststratify", "terms"),
    "ineligible": ("ineligible",),
    "method": ("replicates", "method"),
    "group_size": ("replicates", "group_size"),
    "missing": ("model", "missing"),
}


class CompositeForm(RequestForm):
    domains = NamesField(
        label="Domains", help_text="Such as sex, region*race. The overall rate is always given."
    )
    compare = SwitchField("domains", label="Compare each two levels of a domain")
    predictors = NamesField(label="Predictors", help_text="Of who would respond to the follow-up.")
    margins = NamesField(
        label="Post-stratify on", help_text="With a control table, by default all its margins."
    )
    ineligible = choice("Ineligible cases", {"": "Are left out", "responding": "Count as responding"})
    method = choice(
        "Replicates", {"": "Jackknife", "group_jackknife": "Jackknife of groups", "bootstrap": "Bootstrap"}
    )
    group_size = forms.IntegerField(
        label="Group size", required=False, min_value=1, help_text="For random groups within each stratum."
    )
    missing = SwitchField("level", label="Treat a missing predictor as a level of its own")

    def __init__(self, request: HttpRequest, study: Study) -> None:
        super().__init__(request, _PLACES, "model: {collapse: {min_cases: 20}}")
        tables = {table.name: table.name for table in control_tables(study).values()}
        self.fields["freeze"] = freeze_choice(study)
        self.fields["controls"] = choice("Control totals", {"": "The sample's own", **tables})


@page(Role.MANAGER, section="analyses")
def start(request: HttpRequest, actor: Actor) -> HttpResponse:
    def act(values: dict[str, Any]) -> str:
        design = CompositeDesign.parse(form.document(values), "request")
        return link(actor, "composite-rates", start_composite_rates(actor, values["freeze"], design).pk)

    form = CompositeForm(request, actor.study)
    if earlier := queried_job(request, actor, "composite_rates"):
        form.start_from(earlier.request["design"])
        form.initial["freeze"] = earlier.request["freeze"]
    return form.submit(act) or form.show(actor, "analyses/new_composite", ready=actor.study.freezes.exists())


@page(Role.MANAGER, section="analyses", methods=("GET",))
def result(request: HttpRequest, actor: Actor, id: int) -> HttpResponse:
    job = find_job(actor, id, "composite_rates")
    if not job.result:
        return show(request, "analyses/composite", job=job)
    domains, chosen = job.result["table2"], whole_number(request, "domain") or 0
    if chosen >= len(domains):
        raise NotFound("unknown_domain", "These rates have no such domain.")
    chart = _errors_by_eta(job.result["grid"][chosen :: len(domains)], domains[chosen])
    return show(
        request,
        "analyses/composite",
        job=job,
        chosen=chosen,
        chart=chart,
        **scope_of(job, job.request["design"]),
    )


def _errors_by_eta(grid: list[dict[str, Any]], domain: dict[str, Any]) -> str:
    curve = sorted((row["eta"], row["composite_se"]) for row in grid if row["composite_se"] is not None)
    if not curve:
        return ""
    series = {"Composite": curve}
    if (rival := domain["poststratified_se"]) is not None:
        series["Double sampling"] = [(0, rival), (1, rival)]
    return line_chart(
        f"The composite rate's standard error against eta. It is least at {domain['eta']:g}.",
        series,
        x_title="Eta",
        x_text="{:g}".format,
        y_text="{:.1%}".format,
        marks={"Chosen": (domain["eta"], domain["composite_se"])},
    )
