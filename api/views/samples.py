from typing import Any

from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.views import APIView

from api.http.operation import operation
from api.http.paging import Download, Page, download, page_of, paged
from api.http.parsing import JsonParser, YamlParser, uploaded_form
from api.shapes.fields import actor_name, texts
from api.shapes.jobs import JobSerializer
from api.shapes.selections import SelectionSerializer
from api.views.jobs import TablePageSerializer
from fieldops.access import Actor
from fieldops.models import Job, Role
from sampling.frames import NewFrame, frames_in_force, store_frame
from sampling.models import Frame, Sample
from sampling.replay import start_replay
from sampling.samples import SampleRequest, find_sample, sample_table, start_sample

_FORM = {
    "type": "object",
    "required": ["file"],
    "properties": {
        "file": {"type": "string", "format": "binary"},
        **NewFrame.model_json_schema()["properties"],
    },
}


class FrameSerializer(serializers.Serializer):
    name = serializers.CharField()
    size = serializers.IntegerField(help_text="In bytes.")
    sha256 = serializers.CharField()
    actor = actor_name()
    created_at = serializers.DateTimeField()


class SampleSerializer(SelectionSerializer):
    frame = FrameSerializer()
    tables = texts(source="summary.tables")


class Frames(APIView):
    parser_classes = [MultiPartParser]

    @operation("list_frames", "The stored frames in force", answer=page_of(FrameSerializer))
    def get(self, actor: Actor) -> Any:
        actor.require(Role.MANAGER)
        return {"results": list(frames_in_force(actor.study).values()), "next": None}

    @operation(
        "store_frame",
        "Store a frame, or another file that a design names",
        form=_FORM,
        answer=FrameSerializer,
        status=201,
    )
    def post(self, actor: Actor) -> Frame:
        """It replaces one of the same name for later draws. A dry run of a design checks its contents."""
        actor.require(Role.MANAGER)
        file, options = uploaded_form(self.request)
        return store_frame(actor, file, NewFrame.parse({"name": file.name, **options}, "request"))


class Samples(APIView):
    parser_classes = [JsonParser, YamlParser]

    @operation(
        "list_samples",
        "The study's sample, if it was drawn here",
        query=Page,
        answer=page_of(SampleSerializer),
    )
    def get(self, actor: Actor, query: Page) -> Any:
        actor.require(Role.MANAGER)
        return paged(self.request, actor.study.samples.select_related("actor", "frame__actor"), query)

    @operation("draw_sample", "Run a design on a frame", body=SampleRequest, answer=JobSerializer, status=202)
    def post(self, actor: Actor, body: SampleRequest) -> Job:
        """The selected rows become the study's cases. A dry run gives every table but the sample."""
        return start_sample(actor, body)


class OneSample(APIView):
    @operation("get_sample", "A sample", answer=SampleSerializer)
    def get(self, actor: Actor, name: str) -> Sample:
        return find_sample(actor, name)


class SampleTable(APIView):
    @operation(
        "get_sample_table",
        "One of a sample's tables, such as `sample`, `coverage` or `doubtful`",
        query=Download,
        answer=TablePageSerializer,
        also="text/csv",
    )
    def get(self, actor: Actor, name: str, table: str, query: Download) -> Any:
        return download(self.request, f"{name}-{table}", sample_table(find_sample(actor, name), table), query)


class Replay(APIView):
    @operation(
        "replay_sample",
        "Check that a sample and its classes follow from the frame and the seed",
        answer=JobSerializer,
        status=202,
    )
    def post(self, actor: Actor, name: str) -> Job:
        return start_replay(actor, find_sample(actor, name))
