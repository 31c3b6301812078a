from functools import cache
from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from drf_spectacular.views import SpectacularAPIView
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request


class Schema(SpectacularAPIView):
    """Made once, because it takes a second and anyone may ask for it."""

    content_negotiation_class = DefaultContentNegotiation

    @extend_schema(exclude=True)
    def get(self, request: Request) -> Any:
        renderer = request.accepted_renderer
        return HttpResponse(
            _rendered(renderer.media_type),
            content_type=renderer.media_type,
            headers={"Content-Disposition": f'inline; filename="fieldops.{renderer.format}"'},
        )


@cache
def _document() -> dict[str, Any]:
    return Schema.generator_class().get_schema(public=True)


@cache
def _rendered(media_type: str) -> bytes:
    renderers: Any = Schema.renderer_classes
    renderer = next(each for each in renderers if each.media_type == media_type)
    return renderer().render(_document(), media_type, {})
