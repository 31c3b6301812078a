"""One case: recording an outcome, its history and its variables."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse

from dashboard.forms import ActionForm, DayField, filled
from dashboard.pages import page, show
from dashboard.views.cases.filters import labels
from dashboard.views.cases.reports import ReportForm, overtaken, reportable, standing
from fieldops.access import FIELD_STAFF, Actor
from fieldops.actions.cases import CaseChange, change_case
from fieldops.actions.outcomes import Outcome, Report, foresee_outcome, record_outcome
from fieldops.errors import InvalidInput
from fieldops.models import Role
from fieldops.rules.dispositions import DECEASED
from fieldops.rules.entries import DESIGN_FIELDS
from fieldops.rules.history import CaseState
from fieldops.tables.names import VARIABLE_PREFIX


class OutcomeForm(ReportForm):
    version = forms.IntegerField(widget=forms.HiddenInput)
    date_of_death = DayField(required=False)


class ValueForm(ActionForm):
    prefix = "change"
    version = forms.IntegerField(widget=forms.HiddenInput)
    name = forms.ChoiceField(label="Change")
    value = forms.CharField(label="To", required=False, help_text="Left blank, the value is cleared.")


@page(*FIELD_STAFF, section="cases")
def case(request: HttpRequest, actor: Actor) -> HttpResponse:
    case_id = request.GET.get("id", "")
    seen = {"version": actor.case(case_id).version}
    form, change = OutcomeForm(request, initial=seen), ValueForm(request, initial=seen)
    field: Any = change.fields["name"]
    field.choices = _changeable(actor)
    death, here = request.POST.get("death"), request.get_full_path()
    code = DECEASED if death else request.POST.get("disposition", "")

    def record(values: dict[str, Any]) -> str:
        if death == "dated" and not values["date_of_death"]:
            raise InvalidInput("no_date", "Give the date of death, or say that it is unknown.")
        values |= {"disposition": code} | ({} if death == "dated" else {"date_of_death": None})
        event, after = record_outcome(actor, case_id, Outcome.parse(filled(values), "request"))
        messages.success(request, _recorded(actor, event.disposition, after))
        return here

    def edit(values: dict[str, Any]) -> str:
        name, value = values["name"], values["value"] or None
        details = (
            {name: value}
            if name in DESIGN_FIELDS
            else {"variables": {name.removeprefix(VARIABLE_PREFIX): value}}
        )
        change_case(actor, case_id, CaseChange.parse(details | {"version": values["version"]}, "request"))
        messages.success(request, "The value is saved.")
        return here

    if done := (form.submit(record) if death or code != DECEASED else None) or change.submit(edit):
        return done
    found = actor.case(case_id)
    events = list(actor.study.events.filter(case_id=case_id).select_related("actor").order_by("sequence"))
    return show(
        request,
        "cases/case",
        case=found,
        standing=standing(actor, found),
        variables=sorted(found.variables.items(), key=lambda pair: pair[0].casefold()),
        form=form,
        change=change,
        attempted=code if form.is_bound else "",
        missed=overtaken(form, events) or overtaken(change, events),
        without_date=_death(actor, case_id, None) if code == DECEASED else "",
        outcomes=reportable(actor),
        labels=labels(actor),
        events=events[::-1],
        withdrawn={number for event in events for number in event.details.get("withdraws", ())},
    )


@page(*FIELD_STAFF, methods=("GET",))
def death_effect(request: HttpRequest, actor: Actor) -> HttpResponse:
    """What the date that is being typed would do."""
    day = request.GET.get("date_of_death")
    try:
        text = f"With this date, {_death(actor, request.GET.get('id', ''), day)}" if day else ""
    except InvalidInput as error:
        text = error.details.get("problems", [error.as_dict()])[0]["message"]
    return show(request, "cases/death_effect", text=text)


def _death(actor: Actor, case_id: str, day: str | None) -> str:
    after = foresee_outcome(
        actor, case_id, Report.parse({"disposition": DECEASED, "date_of_death": day}, "date")
    )
    return f"the case will be {standing(actor, after)}. {after.conflict}"


def _recorded(actor: Actor, code: str, after: CaseState) -> str:
    named = labels(actor)
    if after.disposition != code:
        return f"Recorded {named[code]}. The case is {named[after.disposition]}, which takes precedence."
    return f"Recorded {named[code]}. The case is {standing(actor, after)}."


def _changeable(actor: Actor) -> list[tuple[str, str]]:
    names = actor.study.variables.filter(locked=False).values_list("name", flat=True)
    team = [("team", "team")] if actor.role == Role.MANAGER else []
    return [*team, *((VARIABLE_PREFIX + name, name) for name in names)]
