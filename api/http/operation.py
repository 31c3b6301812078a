"""`@operation`: one declaration that parses a request, shapes its answer and documents both."""

from collections.abc import Callable, Iterator
from functools import wraps
from typing import Any

from django.http import QueryDict
from django.http.response import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api.http.components import published
from api.http.parsing import refuse_nul, single_values
from api.http.resending import answer_once
from fieldops.access import act_in
from fieldops.errors import InvalidInput
from fieldops.exports.formats import FORMATS
from fieldops.specs import Spec

Shape = type[serializers.Serializer]

_KEY = OpenApiParameter(
    "Idempotency-Key",
    str,
    OpenApiParameter.HEADER,
    description="A resend with the same key has no second effect, and gets the same answer.",
)
_LOCATION = OpenApiParameter(
    "Location", str, OpenApiParameter.HEADER, description="The answer's `url`.", response=[202]
)
_RETRY_AFTER = OpenApiParameter(
    "Retry-After", int, OpenApiParameter.HEADER, description="The seconds to wait.", response=[429, 503]
)
_FAILURES = {
    400: "The request or its data cannot be used as given.",
    401: "The token is missing, unknown or revoked.",
    403: "Your role does not allow this.",
    404: "It does not exist, or is not yours to see.",
    409: "The study's present state stands against it.",
    429: "Too many requests. Retry-After gives the seconds to wait.",
    503: "The study or the database is busy. Retry.",
}


class ErrorSerializer(serializers.Serializer):
    code = serializers.CharField()
    message = serializers.CharField()
    hint = serializers.CharField(allow_blank=True)
    details = serializers.DictField()


def operation(
    name: str,
    summary: str,
    *,
    answer: Shape | type[Spec] | None = None,
    status: int = 200,
    body: type[Spec] | None = None,
    query: type[Spec] | None = None,
    filters: list[OpenApiParameter] | None = None,
    form: dict[str, Any] | None = None,
    also: str | None = None,
    tag: str | None = None,
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """The method gets `actor` (outside a study, `user`), the route's parts, and any `body` and `query`.

    With `filters`, it gets as `where` the query's other parameters. `form` is the schema of a multipart body,
    which the method reads itself. `also` is a media type that it may answer in by returning a response.
    `tag` is its group in the schema, and by default the name of its module.
    """

    def decorate(method: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(method)
        def view(self: APIView, request: Request, **given: Any) -> HttpResponseBase:
            user: Any = request.user
            refuse_nul([*given.values(), *_texts(request.query_params)])
            slug = given.pop("slug", None)
            given |= {"user": user} if slug is None else {"actor": request.auth or act_in(slug, user)}
            given |= _query_arguments(request, query, has_filters=filters is not None)
            if body:
                given["body"] = body.parse(
                    _body(request), "recipe" if body.__name__ == "Recipe" else "request"
                )
            elif request.method == "POST" and not form:
                Spec.parse(_body(request), "request")

            def act() -> Any:
                result = method(self, **given)
                if isinstance(result, HttpResponseBase) or not (
                    answer and issubclass(answer, serializers.Serializer)
                ):
                    return result
                return answer(result, context={"request": request, "actor": given.get("actor")}).data

            key = request.headers.get("Idempotency-Key") if request.method == "POST" else None
            data = act() if key is None else answer_once(request, key, given.get("actor"), act)
            if isinstance(data, HttpResponseBase):
                return data
            return Response(data, status, headers={"Location": data["url"]} if status == 202 else None)

        responses: dict[Any, Any] = {status: answer} if answer or not also else {}
        responses |= _file_responses(status, also) if also else {}
        responses |= {code: OpenApiResponse(ErrorSerializer, text) for code, text in _FAILURES.items()}
        if body or method.__name__ == "post":
            responses[415] = OpenApiResponse(
                ErrorSerializer, "The body's Content-Type is not one that it takes."
            )
        return extend_schema(
            operation_id=name,
            summary=summary,
            tags=[tag or method.__module__.rpartition(".")[2]],
            request={"multipart/form-data": published(form)} if form else body,
            responses=responses,
            parameters=[
                *_parameters(query),
                *(filters or []),
                *([_KEY] if method.__name__ == "post" else []),
                _LOCATION,
                _RETRY_AFTER,
            ],
        )(view)

    return decorate


def _file_responses(status: int, also: str) -> dict[Any, Any]:
    """A route that gives CSV gives every format of table."""
    media_types = (
        [each.media_type.partition(";")[0] for each in FORMATS.values()] if also == "text/csv" else [also]
    )
    files: dict[Any, Any] = {
        (status, name): OpenApiTypes.STR if name.startswith("text/") else OpenApiTypes.BINARY
        for name in media_types
    }
    unchanged = OpenApiResponse(description="The file is the one that If-None-Match names.")
    return files | ({} if also == "text/html" else {304: unchanged})


def _texts(given: QueryDict) -> Iterator[object]:
    for name, values in given.lists():
        yield from (name, *values)


def _body(request: Request) -> Any:
    return {} if isinstance(request.data, QueryDict) else request.data  # DRF's stand-in for an empty body


def _query_arguments(request: Request, query: type[Spec] | None, *, has_filters: bool) -> dict[str, Any]:
    given = request.query_params
    if query is None:
        if given:  # `?dry_run=true` in the wrong place must not go ahead for real
            raise InvalidInput(
                "invalid_query", f"This route takes no query parameters, and got {next(iter(given))!r}."
            )
        return {}
    if not has_filters:
        return {"query": query.parse(single_values(given), "query")}
    where = {name: values for name, values in given.lists() if name not in query.model_fields}
    return {"query": query.parse(single_values(given, query.model_fields), "query"), "where": where}


def _parameters(query: type[Spec] | None) -> list[OpenApiParameter]:
    whole = query.model_json_schema() if query else {}
    return [
        OpenApiParameter(
            name,
            {
                key: value
                for key, value in (schema | schema.get("anyOf", [{}])[0]).items()
                if key not in ("anyOf", "default", "description", "title")
            },
            required=name in whole.get("required", ()),
            description=schema.get("description", ""),
            default=schema.get("default"),
        )
        for name, schema in whole.get("properties", {}).items()
    ]
