"""Every failure as `{code, message, hint, details}`."""

import logging
from typing import Any

from django.core.exceptions import SuspiciousOperation
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, JsonResponse
from rest_framework.exceptions import APIException
from rest_framework.response import Response

from fieldops.disk import NO_ROOM, cannot_write
from fieldops.errors import Busy, Conflict, FieldopsError, Forbidden, NotFound, unreachable

_STATUSES = {Forbidden: 403, NotFound: 404, Conflict: 409}
_HINTS = {
    401: "Send `Authorization: Bearer TOKEN`.",
    415: "Set Content-Type. Imports are multipart/form-data, and other bodies are application/json.",
    429: "Wait as long as Retry-After says. The operator sets the limit.",
}

logger = logging.getLogger(__name__)


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, OperationalError | InterfaceError):
        logger.warning("The database was busy or out of reach: %s", error)
        error = unreachable()
    if isinstance(error, OSError) and error.errno in NO_ROOM:  # Django spools a large upload as it parses
        error = cannot_write("the temporary folder", error.strerror)
    if isinstance(error, Busy):
        hint = "Send the request again after Retry-After seconds, with the same Idempotency-Key."
        return Response(error.as_dict() | {"hint": hint}, 503, headers={"Retry-After": "5"})
    if isinstance(error, FieldopsError):
        return Response(error.as_dict(), _STATUSES.get(type(error), 400))
    if isinstance(error, APIException):
        body = FieldopsError(
            error.default_code, str(error.detail), _HINTS.get(error.status_code, "")
        ).as_dict()
        headers = {"WWW-Authenticate": "Bearer"} if error.status_code == 401 else {}
        if wait := getattr(error, "wait", None):
            headers["Retry-After"] = str(wait)
        return Response(body, error.status_code, headers=headers)
    if isinstance(error, SuspiciousOperation):
        return Response(FieldopsError("bad_request", str(error)).as_dict(), 400)
    return None


def bad_request(request: HttpRequest, exception: Exception) -> JsonResponse:
    hint = "If the service is reached by a name other than localhost, set FIELDOPS_URL."
    return JsonResponse(
        FieldopsError("bad_request", "The request cannot be served.", hint).as_dict(), status=400
    )


def not_found(request: HttpRequest, exception: Exception) -> JsonResponse:
    hint = "Routes end with a slash, and /api/v1/docs/ lists them."
    return JsonResponse(FieldopsError("not_found", "There is no such route.", hint).as_dict(), status=404)


def server_error(request: HttpRequest) -> JsonResponse:
    error = FieldopsError(
        "internal_error", "The request stopped on an unexpected error.", "The server's log has the details."
    )
    return JsonResponse(error.as_dict(), status=500)
