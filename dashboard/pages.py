"""`@page`: signing in, finding the actor and showing a failure, for every page alike."""

import logging
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.cache import add_never_cache_headers
from django_htmx.http import HttpResponseClientRefresh, reselect

from dashboard.menu import menu
from fieldops.access import Actor, act_in
from fieldops.errors import Busy, Conflict, FieldopsError, Forbidden, InvalidInput, NotFound, unreachable
from fieldops.models import Role

View = Callable[..., HttpResponseBase]

_FAILURES = {
    Forbidden: (403, "Not allowed"),
    NotFound: (404, "Not found"),
    Conflict: (409, "Not possible just now"),
    InvalidInput: (400, "That cannot be used"),
    Busy: (503, "Busy"),
}

logger = logging.getLogger(__name__)


def page(
    *roles: Role, section: str = "", methods: tuple[str, ...] = ("GET", "POST")
) -> Callable[[View], View]:
    """In a study, the view gets `actor` in place of `slug`. `section` is the URL name of its menu entry."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, **parts: Any) -> HttpResponseBase:
            try:
                response = _answer(view, request, parts, roles, section, methods)
            except FieldopsError as error:
                response = show_failure(request, error)
            except (OperationalError, InterfaceError) as error:
                logger.warning("The database was busy or out of reach: %s", error)
                response = show_failure(request, unreachable())
            add_never_cache_headers(response)  # case data must not outlast signing out on a shared phone
            return response

        return guarded

    return decorate


def _answer(
    view: View,
    request: HttpRequest,
    parts: dict[str, Any],
    roles: tuple[Role, ...],
    section: str,
    methods: tuple[str, ...],
) -> HttpResponseBase:
    user: Any = request.user
    if not user.is_authenticated:
        return _to_sign_in(request, in_study="slug" in parts)
    if request.method not in methods:
        error = {"message": "This address cannot be opened that way, so nothing was done."}
        response = show(request, "failure", 405, title="Nothing was done", error=error)
        response["Allow"] = ", ".join(methods)
        return response
    texts = [*parts.values(), *(text for name, values in request.GET.lists() for text in (name, *values))]
    if any("\0" in str(text) for text in texts):
        raise InvalidInput("invalid_query", "The address holds a NUL character.")
    if "slug" not in parts:
        return view(request, **parts)
    actor = act_in(parts.pop("slug"), user)
    vars(request)["frame"] = {"actor": actor, "study": actor.study, "menu": menu(actor, section)}
    actor.require(*roles)
    with timezone.override(actor.study.rules.zone):
        return view(request, actor, **parts)


def _to_sign_in(request: HttpRequest, *, in_study: bool) -> HttpResponseBase:
    """A form that was posted is handed on to the sign-in page. Those outside a study may hold a password."""
    if is_htmx(request):  # loading the page again would empty a form that redraws itself
        return HttpResponse(status=204) if request.POST else HttpResponseClientRefresh()
    if not request.POST:
        return redirect_to_login(request.get_full_path())
    kept = in_study and not request.FILES
    query = {"next": request.get_full_path(), "ended": ""}
    return HttpResponseRedirect(reverse("dashboard:sign-in", query=query), preserve_request=kept)


def is_htmx(request: HttpRequest) -> bool:
    return request.headers.get("HX-Request") == "true"


def show(request: HttpRequest, template: str, status: int = 200, **context: Any) -> HttpResponse:
    """Render `dashboard/TEMPLATE.html`, which in a study also gets `actor`, `study` and `menu`."""
    frame = vars(request).get("frame", {})
    return render(request, f"dashboard/{template}.html", frame | context, status=status)


def show_failure(request: HttpRequest, error: FieldopsError) -> HttpResponse:
    status, title = _FAILURES.get(type(error), (400, "That did not work"))
    template = "parts/error" if is_htmx(request) else "failure"
    response = show(request, template, status, title=title, error=error.as_dict())
    return reselect(response, ".notice") if is_htmx(request) else response  # a form may select another part


def link(actor: Actor, route: str, *parts: object, **query: Any) -> str:
    """The address of one of the study's pages. A list in `query` repeats its name."""
    return reverse(f"dashboard:{route}", args=[actor.study.slug, *parts], query=query)
