from typing import Any

from rest_framework import serializers
from rest_framework.views import APIView

from api.http.operation import operation
from api.http.parsing import JsonParser, YamlParser
from api.shapes.fields import texts
from api.shapes.jobs import JobSerializer
from fieldops.access import Actor
from fieldops.models import Job
from weighting.attrition.spec import Comparison
from weighting.jobs.model_choice import Adoption, adopt_model, start_comparison


class AdoptedSerializer(serializers.Serializer):
    model = serializers.CharField()
    recipe = serializers.DictField(help_text="As it is now saved.")
    warnings = texts()


class Comparisons(APIView):
    parser_classes = [JsonParser, YamlParser]

    @operation(
        "compare_attrition_models",
        "Rank models of attrition on a freeze",
        body=Comparison,
        answer=JobSerializer,
        status=202,
    )
    def post(self, actor: Actor, name: str, body: Comparison) -> Job:
        return start_comparison(actor, name, body)


class AdoptedModel(APIView):
    @operation(
        "adopt_attrition_model",
        "Put a compared model into the study's recipe",
        body=Adoption,
        answer=AdoptedSerializer,
    )
    def post(self, actor: Actor, body: Adoption) -> Any:
        return adopt_model(actor, body)
