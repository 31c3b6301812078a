from rest_framework.views import APIView

from api.http.operation import operation
from api.shapes.jobs import JobSerializer
from fieldops.access import Actor
from fieldops.models import Job
from weighting.jobs.waves import PreviousWave, start_wave


class Wave(APIView):
    @operation(
        "start_wave",
        "Fill an empty study from the weights of the wave before",
        body=PreviousWave,
        answer=JobSerializer,
        status=202,
    )
    def post(self, actor: Actor, body: PreviousWave) -> Job:
        """Its respondents become pending cases, whose base weight is their weight there."""
        return start_wave(actor, body)
