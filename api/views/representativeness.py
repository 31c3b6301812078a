from typing import Any

from rest_framework import serializers
from rest_framework.views import APIView

from api.http.operation import operation
from api.shapes.fields import texts
from fieldops.access import Actor
from weighting.queries.representativeness import RepresentativenessQuery, representativeness


def _number(help_text: str | None = None) -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, help_text=help_text)


class RIndicatorSerializer(serializers.Serializer):
    estimate = _number("Adjusted for bias. Null where the design allows no variance.")
    se = _number()
    ci_low = _number()
    ci_high = _number()
    unadjusted = serializers.FloatField()


class CategoryPartialsSerializer(serializers.Serializer):
    level = serializers.CharField(allow_null=True, help_text="Null for missing.")
    cases = serializers.IntegerField()
    respondents = serializers.IntegerField()
    share = serializers.FloatField(help_text="Of the weighted sample.")
    response_rate = serializers.FloatField()
    unconditional = serializers.FloatField(help_text="Negative where the category is under-represented.")
    se = _number("Of `unconditional`, as is the interval.")
    ci_low = _number()
    ci_high = _number()
    conditional = serializers.FloatField(help_text="What the other variables do not explain. It has no sign.")


class VariablePartialsSerializer(serializers.Serializer):
    variable = serializers.CharField()
    unconditional = _number()
    conditional = _number()
    unconditional_unadjusted = serializers.FloatField()
    conditional_unadjusted = serializers.FloatField()
    categories = CategoryPartialsSerializer(many=True)


class RepresentativenessSerializer(serializers.Serializer):
    terms = texts()
    as_of = serializers.CharField(allow_null=True)
    freeze = serializers.CharField(allow_null=True)
    case_type = serializers.CharField(allow_null=True)
    phase = serializers.CharField()
    confidence = serializers.FloatField()
    cases = serializers.IntegerField(help_text="Those that carry weight, and are not known to be ineligible.")
    respondents = serializers.IntegerField()
    response_rate = _number("The mean propensity.")
    r_indicator = RIndicatorSerializer(allow_null=True, help_text="Null until a case has responded.")
    variables = VariablePartialsSerializer(many=True)
    warnings = texts()


class Representativeness(APIView):
    @operation(
        "get_representativeness",
        "The R-indicator, and its partials by variable and category",
        query=RepresentativenessQuery,
        answer=RepresentativenessSerializer,
    )
    def get(self, actor: Actor, query: RepresentativenessQuery) -> Any:
        return representativeness(actor, query)
