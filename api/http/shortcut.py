"""Middleware that takes a POST to the API straight to its view."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.urls import resolve


def skip_what_pages_need(
    answer: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """Sessions and a page's policies mean nothing to it, and would cost a tenth of a status update."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.method != "POST" or not request.path_info.startswith("/api/"):
            return answer(request)
        match = request.resolver_match = resolve(request.path_info)
        response = match.func(request, **match.kwargs)
        return response.render() if hasattr(response, "render") else response

    return middleware
