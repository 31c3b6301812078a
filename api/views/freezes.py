from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.views import APIView

from api.http.operation import operation
from api.http.paging import Page, page_of, paged
from api.shapes.fields import actor_name
from api.shapes.jobs import JobLinkSerializer
from fieldops.access import WEIGHT_USERS, Actor
from fieldops.freezes import find_freeze
from fieldops.models import Freeze
from weighting.actions import (
    NewFreeze,
    freeze_study,
)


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
