from django.http import HttpResponse
from django.http.response import HttpResponseBase
from rest_framework import serializers
from rest_framework.views import APIView

from api.http.operation import operation
from api.http.parsing import JsonParser, YamlParser
from api.shapes.jobs import JobSerializer
from fieldops.access import Actor
from fieldops.models import Job, Role
from weighting.actions import (
    NewRun,
    start_run,
)
from weighting.queries.downloads import bundle_file
from weighting.queries.published import find_run
from weighting.queries.reports import run_report


class RunSerializer(JobSerializer):
    freeze = serializers.CharField(source="run.freeze.name")
    recipe = serializers.DictField(source="run.recipe")
    controls = serializers.DictField(source="run.controls")
    record = serializers.DictField(
        source="run.publication.record",
        allow_null=True,
        help_text="Hashes, versions and each step's diagnostics.",
    )


class FreezeRuns(APIView):
    parser_classes = [JsonParser, YamlParser]

    @operation("start_run", "Weight a freeze again", body=NewRun, answer=RunSerializer, status=202)
    def post(self, actor: Actor, name: str, body: NewRun) -> Job:
        return start_run(actor, name, body).job


class OneRun(APIView):
    @operation("get_run", "A run's progress, and then its diagnostics or error", answer=RunSerializer)
    def get(self, actor: Actor, id: int) -> Job:
        actor.require(Role.MANAGER)  # diagnostics and errors quote the cases' variables
        return find_run(actor, id).job


class Report(APIView):
    @operation("get_report", "A run's weighting report", also="text/html")
    def get(self, actor: Actor, id: int) -> HttpResponse:
        return HttpResponse(run_report(actor, id))


class Bundle(APIView):
    @operation("get_bundle", "A run's frozen data, rules, recipe and controls", also="application/zip")
    def get(self, actor: Actor, id: int) -> HttpResponseBase:
        """`fieldops weigh BUNDLE --out DIR` rebuilds the weights from it, with no server."""
        return bundle_file(self.request, actor, id)
