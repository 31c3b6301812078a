"""Who is under-represented among the respondents."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.urls import path

from dashboard.forms import filled
from dashboard.pages import page, show
from fieldops.access import Actor
from fieldops.errors import FieldopsError
from fieldops.models import Role
from fieldops.queries.cases import variable_names
from fieldops.rules.nesting import is_nested
from weighting.queries.representativeness import RepresentativenessQuery, representativeness, usable_variables

BANDS = 5
MOST_NAMED = 5
_UNADJUSTED = ("unconditional_unadjusted", "conditional_unadjusted")
LONE_PSU_CHOICES = {
    "refuse": "Give no intervals",
    "merge": "Merge it with the next",
    "certainty": "Take it as a certainty",
    "remove": "Leave it out of the errors",
}


class ChoiceForm(forms.Form):
    """It offers only the options that mean something in this study."""

    template_name = "dashboard/parts/form.html"
    variables = forms.MultipleChoiceField(
        widget=forms.CheckboxSelectMultiple,
        help_text="Choose those that are known for respondents and nonrespondents alike.",
        error_messages={"required": "Choose one or more."},
    )
    case_type = forms.ChoiceField(
        label="Among",
        choices={"student": "Students", "class": "Classes", "school": "Schools"},
        required=False,
    )
    phase = forms.ChoiceField(
        label="Count", choices={"both": "Both phases", "1": "Phase 1 alone"}, required=False
    )
    freeze = forms.ChoiceField(label="Cases", required=False)
    lone_psu = forms.ChoiceField(label="A stratum with one PSU", choices=LONE_PSU_CHOICES, required=False)

    def __init__(self, request: HttpRequest, actor: Actor) -> None:
        super().__init__(request.GET or None, label_suffix="")
        study, fields = actor.study, dict[str, Any](self.fields)
        freezes = list(study.freezes.order_by("-pk").values_list("name", flat=True))
        fields["variables"].choices = usable_variables(study)
        fields["freeze"].choices = [
            ("", "As they stand"),
            *((name, f"At the freeze {name}") for name in freezes),
        ]
        for name, applies in {
            "case_type": is_nested(variable_names(study)),
            "phase": study.cases.filter(nrfu="selected").exists(),
            "freeze": bool(freezes),
        }.items():
            if not applies:
                del self.fields[name]


def _query(values: dict[str, Any]) -> RepresentativenessQuery:
    options = {name: value for name, value in filled(values).items() if name != "variables"}
    return RepresentativenessQuery.parse(
        options | {"terms": ",".join(values["variables"]), "bands": BANDS}, "query"
    )


def _described(answer: dict[str, Any]) -> dict[str, Any]:
    variables = sorted(answer["variables"], key=lambda each: -each["unconditional_unadjusted"])
    categories = [
        category | {"variable": each["variable"]} for each in variables for category in each["categories"]
    ]
    short = [each for each in categories if each["ci_high"] is not None and each["ci_high"] < 0]
    return {
        "answer": answer,
        "variables": variables,
        "short": sorted(short, key=lambda each: each["unconditional"])[:MOST_NAMED],
        "largest": max((abs(each["unconditional"]) for each in categories), default=0),
        "strongest": max((each[key] for each in variables for key in _UNADJUSTED), default=0),
    }


@page(Role.MANAGER, section="representativeness", methods=("GET",))
def representativeness_page(request: HttpRequest, actor: Actor) -> HttpResponse:
    form, found = ChoiceForm(request, actor), {}
    if form.is_valid():
        try:
            found = _described(representativeness(actor, _query(form.cleaned_data)))
        except FieldopsError as error:
            form.add_error(None, str(error))
    elif form.errors and not form.non_field_errors():
        form.add_error(None, "See what is marked below.")
    is_lone = any("only one PSU" in each for each in found["answer"]["warnings"]) if found else False
    if not (is_lone or "lone_psu" in form.errors):
        del form.fields["lone_psu"]
    has_variables = bool(dict[str, Any](form.fields)["variables"].choices)
    return show(request, "representativeness/page", form=form, has_variables=has_variables, **found)


routes = [path("representativeness/", representativeness_page, name="representativeness")]
