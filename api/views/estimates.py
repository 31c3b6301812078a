from rest_framework.views import APIView

from api.http.operation import operation
from api.http.parsing import JsonParser, YamlParser
from api.shapes.jobs import JobSerializer
from fieldops.access import Actor
from fieldops.models import Job
from weighting.estimates.composite_design import CompositeDesign
from weighting.jobs.composite_rates import start_composite_rates
from weighting.jobs.estimating import EstimateRequest, start_estimates


class Estimates(APIView):
    @operation(
        "estimate",
        "Totals, means, proportions, ratios and differences, with their errors",
        body=EstimateRequest,
        answer=JobSerializer,
        status=202,
    )
    def post(self, actor: Actor, body: EstimateRequest) -> Job:
        return start_estimates(actor, body)


class CompositeRates(APIView):
    parser_classes = [JsonParser, YamlParser]

    @operation(
        "estimate_composite_rates",
        "A freeze's composite response rates, beside those of double sampling",
        body=CompositeDesign,
        answer=JobSerializer,
        status=202,
    )
    def post(self, actor: Actor, name: str, body: CompositeDesign) -> Job:
        return start_composite_rates(actor, name, body)
