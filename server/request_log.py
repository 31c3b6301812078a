"""One line of the log for each request."""

import logging
import random
import time
from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.functional import empty

from server.logs import request_id

_METHODS = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}

logger = logging.getLogger(__name__)


def log_requests(answer: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """The line has the route's pattern, since the address may hold a case's ID or a filter's value."""

    def middleware(request: HttpRequest) -> HttpResponse:
        start, earlier = time.perf_counter(), request_id.set(f"{random.getrandbits(64):016x}")
        try:
            response = answer(request)
            response["X-Request-Id"] = request_id.get()
            level = logging.WARNING if response.status_code >= 500 else logging.INFO
            if logger.isEnabledFor(level):
                facts = _facts(request, response) | {"seconds": round(time.perf_counter() - start, 4)}
                logger.log(level, "Request answered.", extra={"facts": facts})
            return response
        finally:
            request_id.reset(earlier)

    return middleware


def _facts(request: HttpRequest, response: HttpResponse) -> dict[str, Any]:
    match, user = request.resolver_match, vars(request).get("user")
    is_known = getattr(user, "_wrapped", user) not in (
        None,
        empty,
    )  # asking who it is would query the database
    return {
        "method": request.method if request.method in _METHODS else None,
        "route": match and match.route,
        "study": match.kwargs.get("slug") if match and response.status_code not in (401, 404) else None,
        "user": getattr(user, "pk", None) if is_known else None,
        "status": response.status_code,
    }
