from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.views import APIView

from api.http.operation import operation
from api.http.paging import Page, page_of, paged
from api.http.parsing import JsonParser, YamlParser
from api.shapes.fields import actor_name
from api.shapes.jobs import JobLinkSerializer, JobSerializer
from fieldops.access import WEIGHT_USERS, Actor
from fieldops.freezes import find_freeze
from fieldops.models import Freeze, Job, Role
from weighting.actions import (
    NewFreeze,
    NewRun,
    freeze_study,
    save_recipe,
    start_run,
    study_recipe,
)
from weighting.queries.published import find_run
from weighting.queries.reports import run_report
from weighting.recipes.recipe import Recipe


class FreezeSerializer(serializers.Serializer):
    name = serializers.CharField()
    sequence = serializers.IntegerField(help_text="The last ledger event that it holds.")
    behind_ledger = serializers.BooleanField()
    sha256 = serializers.CharField(
        source="snapshot.sha256", allow_null=True, help_text="Null until a run has begun."
    )
    run = serializers.SerializerMethodField(help_text="The latest.")
    runs = serializers.SerializerMethodField()
    actor = actor_name()
    created_at = serializers.DateTimeField()

    @extend_schema_field(JobLinkSerializer(many=True))
    def get_runs(self, freeze: Freeze) -> Any:
        return JobLinkSerializer([run.job for run in freeze.runs.all()], many=True, context=self.context).data

    @extend_schema_field(JobLinkSerializer)
    def get_run(self, freeze: Freeze) -> Any:
        return self.get_runs(freeze)[-1]


class RunSerializer(JobSerializer):
    freeze = serializers.CharField(source="run.freeze.name")
    recipe = serializers.DictField(source="run.recipe")
    controls = serializers.DictField(source="run.controls")
    record = serializers.DictField(
        source="run.publication.record",
        allow_null=True,
        help_text="Hashes, versions and each step's diagnostics.",
    )


class StudyRecipe(APIView):
    parser_classes = [JsonParser, YamlParser]

    @operation("get_recipe", "The study's recipe, or the default", answer=Recipe)
    def get(self, actor: Actor) -> Any:
        actor.require(Role.MANAGER)
        return study_recipe(actor.study, actor.study.rules).document()

    @operation("save_recipe", "Check a recipe against the study, and save it", body=Recipe, answer=Recipe)
    def put(self, actor: Actor, body: Recipe) -> Any:
        return save_recipe(actor, body).document()


class Freezes(APIView):
    @operation("list_freezes", "The study's freezes", query=Page, answer=page_of(FreezeSerializer))
    def get(self, actor: Actor, query: Page) -> Any:
        actor.require(*WEIGHT_USERS)
        return paged(
            self.request,
            actor.study.freezes.select_related("actor", "snapshot").prefetch_related("runs__job"),
            query,
        )

    @operation(
        "freeze",
        "Freeze the data and start a weighting run",
        body=NewFreeze,
        answer=FreezeSerializer,
        status=201,
    )
    def post(self, actor: Actor, body: NewFreeze) -> Freeze:
        return freeze_study(actor, body)


class OneFreeze(APIView):
    @operation("get_freeze", "A freeze and its runs", answer=FreezeSerializer)
    def get(self, actor: Actor, name: str) -> Freeze:
        return find_freeze(actor, name)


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
