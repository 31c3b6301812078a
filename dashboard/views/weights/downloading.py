"""A run's files."""

from typing import Any

from django import forms
from django.http import HttpRequest, QueryDict
from django.http.response import HttpResponseBase

from dashboard.pages import page
from fieldops.access import WEIGHT_USERS, Actor
from fieldops.errors import InvalidInput
from fieldops.exports.formats import FORMATS
from fieldops.models import Role
from weighting.models import Publication
from weighting.outputs.programs import WeightFiles, program_lines
from weighting.queries.downloads import bundle_file, factors_file, file_name, weights_file
from weighting.queries.published import find_publication
from weighting.recipes.record import published_summaries

_CONTENTS = {"weights": "Weights", "replicates": "Weights and replicates", "factors": "Each step's factors"}
_PROGRAMS = {"r": "R", "stata": "Stata", "sas": "SAS"}


class DownloadForm(forms.Form):
    set = forms.ChoiceField(label="Weight set")
    content = forms.ChoiceField()
    format = forms.ChoiceField(
        choices=[(name, each.label) for name, each in FORMATS.items()], initial="excel"
    )

    def __init__(self, publication: Publication, query: QueryDict | None = None) -> None:
        names = list(published_summaries(publication.record))
        super().__init__(query, initial={"set": names[-1]}, label_suffix="")
        fields: dict[str, Any] = self.fields
        fields["set"].choices = [(name, name) for name in names]
        fields["content"].choices = [
            choice
            for choice in _CONTENTS.items()
            if choice[0] != "replicates" or publication.record.get("replicates")
        ]


@page(*WEIGHT_USERS, section="weights", methods=("GET",))
def download(request: HttpRequest, actor: Actor, id: int) -> HttpResponseBase:
    form = DownloadForm(find_publication(actor, run_id=id), request.GET)
    if not form.is_valid():
        message = f"Run {id} has no such file: check `{next(iter(form.errors))}` in the address."
        raise InvalidInput("invalid_query", message, "Choose it on the run's page.")
    name, content, format = (form.cleaned_data[key] for key in ("set", "content", "format"))
    if content == "factors":
        return factors_file(request, actor, name, format, run=id)
    return weights_file(request, actor, name, format, run=id, replicates=content == "replicates")


@page(Role.MANAGER, section="weights", methods=("GET",))
def bundle(request: HttpRequest, actor: Actor, id: int) -> HttpResponseBase:
    return bundle_file(request, actor, id)


def replicate_programs(actor: Actor, publication: Publication) -> list[tuple[str, str]]:
    """The lines that set up the last set's design, in each program. Other sets differ only in name."""
    if not (replication := publication.record.get("replicates")):
        return []
    *_, name = published_summaries(publication.record)
    file = f"{file_name(actor, name, 'replicates')}.csv"
    lines = program_lines(name, replication, WeightFiles(file, 2, file))
    return [(label, lines[key]) for key, label in _PROGRAMS.items()]
