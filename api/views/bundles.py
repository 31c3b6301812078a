from django.http.response import HttpResponseBase
from rest_framework.views import APIView

from api.http.operation import operation
from fieldops.access import Actor
from weighting.queries.downloads import bundle_file


class RunBundle(APIView):
    @operation("get_bundle", "A run's frozen data, rules, recipe and controls", also="application/zip")
    def get(self, actor: Actor, id: int) -> HttpResponseBase:
        """`fieldops weigh BUNDLE --out DIR` rebuilds the weights from it, with no server."""
        return bundle_file(self.request, actor, id)
