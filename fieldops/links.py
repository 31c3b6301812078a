"""Addresses that the API and the dashboard hand out."""

from urllib.parse import urljoin

from django.conf import settings
from django.http import HttpRequest


def absolute(request: HttpRequest, path: str) -> str:
    return urljoin(settings.FIELDOPS_URL, path) if settings.FIELDOPS_URL else request.build_absolute_uri(path)
