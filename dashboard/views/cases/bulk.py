"""One change for every case in a list, after a preview."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse

from dashboard.forms import ActionForm, filled
from dashboard.pages import link, page, show
from dashboard.views.cases.filters import VIEWS, CaseFilter, labels
from dashboard.views.cases.reports import ReportForm, reportable
from fieldops.access import FIELD_STAFF, Actor
from fieldops.actions.filtered import TeamAssignment, assign_cases
from fieldops.actions.outcomes import Batch, Report, record_batch
from fieldops.errors import counted
from fieldops.models import Role
from fieldops.queries.case_lists import Census
from fieldops.queries.cases import filter_cases
from fieldops.rules.dispositions import DECEASED

Act = Callable[[dict[str, Any], dict[str, Any]], dict[str, Any]]


class OutcomesForm(ReportForm):
    field_order = ["disposition"]
    disposition = forms.ChoiceField(label="Outcome")


class TeamForm(ActionForm):
    team = forms.CharField(
        required=False,
        widget=forms.TextInput({"list": "teams", "autocomplete": "off"}),
        help_text="A team that exists, or a new one. Left blank, the cases have none.",
    )


@page(*FIELD_STAFF, section="cases")
def outcomes(request: HttpRequest, actor: Actor) -> HttpResponse:
    form = OutcomesForm(request)
    field: Any = form.fields["disposition"]
    field.choices = [("", "Choose one"), *(pair for pair in reportable(actor).items() if pair[0] != DECEASED)]

    def act(values: dict[str, Any], scope: dict[str, Any]) -> dict[str, Any]:
        return record_batch(
            actor, Batch.parse(scope | {"event": Report.parse(filled(values), "request")}, "request")
        )

    return _preview_then_apply(request, actor, form, act, "Record an outcome for")


@page(Role.MANAGER, section="cases")
def team(request: HttpRequest, actor: Actor) -> HttpResponse:
    def act(values: dict[str, Any], scope: dict[str, Any]) -> dict[str, Any]:
        return assign_cases(actor, TeamAssignment.parse(scope | values, "request"))

    supervised = actor.study.memberships.values_list("teams", flat=True)
    teams = {
        *Census(actor).teams(),
        *(name for names in supervised for name in names),
    }
    return _preview_then_apply(request, actor, TeamForm(request), act, "Assign", teams=sorted(teams - {""}))


def _preview_then_apply(
    request: HttpRequest, actor: Actor, form: ActionForm, act: Act, verb: str, **context: Any
) -> HttpResponse:
    chosen, selection = CaseFilter.of(request), request.POST.get("selection")

    def apply(values: dict[str, Any]) -> str:
        result = act(values, {"where": chosen.where, "selection": selection})
        messages.success(request, f"Updated {counted(result['cases_changed'], 'case')}.")
        return f"{link(actor, 'cases')}?{chosen.query}"

    if selection and (done := form.submit(apply)):
        return done
    if stale := bool(form.refusal and form.refusal.code == "stale_selection"):
        form.errors.clear()
    preview = None
    if "edit" not in request.POST:
        preview = form.attempt(lambda values: act(values, {"where": chosen.where, "dry_run": True}))
    return show(
        request,
        "cases/bulk",
        form=form,
        verb=verb,
        chosen=chosen,
        view=VIEWS[chosen.show][0],
        described=chosen.described(actor),
        count=preview["count"] if preview else filter_cases(actor, chosen.where).count(),
        preview=preview,
        stale=stale,
        labels=labels(actor),
        **context,
    )
