"""Addresses: those that answers give, and the one that the client wrote."""

from collections.abc import Callable
from functools import wraps
from typing import Any
from urllib.parse import unquote

from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.encoding import escape_uri_path, iri_to_uri
from rest_framework.request import Request

from fieldops.links import absolute

View = Callable[..., HttpResponseBase]


def link(request: Request, route: str, **parts: Any) -> str:
    return absolute(request, reverse(route, kwargs=parts))


def here(request: Request) -> str:
    """With each %2F kept, or the next page of the case `a/../b` would be that of the case `b`."""
    query = iri_to_uri(request.META.get("QUERY_STRING", ""))
    return absolute(request, _written_path(request)) + (query and f"?{query}")


def unless_in_the_id(view: View, case_view: View) -> View:
    """Tells `cases/a/events/`, which is for `view`, from `cases/a%2Fevents/`, which is a case."""

    @wraps(view)
    def chosen(request: HttpRequest, slug: str, case_id: str) -> HttpResponseBase:
        last = unquote(_written_path(request).removesuffix("/").rpartition("/")[2])
        _, is_in_the_id, word = last.removesuffix("/").rpartition("/")
        if is_in_the_id:
            return case_view(request, slug=slug, case_id=f"{case_id}/{word}")
        return view(request, slug=slug, case_id=case_id)

    return chosen


def _written_path(request: HttpRequest) -> str:
    """WSGI decodes the path, but waitress and most other servers also pass it on as it came."""
    written = (request.META.get("REQUEST_URI") or request.META.get("RAW_URI", "")).partition("?")[0]
    return iri_to_uri(written) if unquote(written) == request.path else escape_uri_path(request.path)
