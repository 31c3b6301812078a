"""Lists as `{results, next}`, and whole tables as files."""

from functools import cache
from typing import Any, Literal, Protocol

import pyarrow as pa
from django.db.models import QuerySet
from pydantic import Field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.utils.urls import replace_query_param

from api.http.links import here
from fieldops.downloads import table_file
from fieldops.exports.formats import FormatName
from fieldops.specs import Spec
from fieldops.values import Whole


class Page(Spec):
    limit: int = Field(default=100, ge=1, le=10_000)
    cursor: Whole | None = Field(default=None, description="As `next` gives it.")


class Formats(Spec):
    format: Literal["json", FormatName] = Field(
        default="json", description="Any but `json` gives all the rows at once, as a file."
    )
    exact: bool = Field(
        default=False, description="In CSV, put no apostrophe before text that looks like a formula."
    )


class Download(Page, Formats):
    pass


class Sliceable(Protocol):
    """A table, or what reads one only as far as it is sliced."""

    def __len__(self) -> int: ...

    def __getitem__(self, rows: slice, /) -> pa.Table: ...


@cache
def page_of(item: type[serializers.Serializer]) -> type[serializers.Serializer]:
    fields = {"results": item(many=True), "next": serializers.URLField(allow_null=True)}
    return type(item.__name__.removesuffix("Serializer") + "Page", (serializers.Serializer,), fields)


def paged(request: Request, rows: QuerySet[Any], page: Page, order: str = "pk") -> dict[str, Any]:
    """`order` is a unique column, so the last page costs what the first does."""
    column = order.removeprefix("-")
    if page.cursor is not None:
        rows = rows.filter(**{f"{column}__{'gt' if order == column else 'lt'}": page.cursor})
    found = list(rows.order_by(order)[: page.limit + 1])
    more = len(found) > page.limit
    return {
        "results": found[: page.limit],
        "next": _next(request, getattr(found[-2], column)) if more else None,
    }


def paged_table(request: Request, table: Sliceable, page: Page, **pinned: object) -> dict[str, Any]:
    """`pinned` goes into the `next` link, so that all the pages are of one table."""
    start = min(page.cursor or 0, len(table))
    end = start + page.limit
    return {
        "results": table[start:end].to_pylist(),
        "next": _next(request, end, **pinned) if end < len(table) else None,
    }


def _next(request: Request, cursor: int, **pinned: object) -> str:
    url = here(request)
    for name, value in {**pinned, "cursor": cursor}.items():
        url = replace_query_param(url, name, str(value))
    return url


def download(request: Request, name: str, table: pa.Table, options: Download, **facts: object) -> Any:
    """A page of the table, or all of it as a file. Each of `facts` becomes a header of the file."""
    if options.format == "json":
        return paged_table(request, table, options)
    return table_file(request, name, table, options.format, exact=options.exact, **facts)
