"""A serializer for what is sent most often."""

from collections.abc import Callable, Mapping
from functools import cache
from operator import attrgetter
from typing import Any

from rest_framework import serializers


class PlainSerializer(serializers.Serializer):
    # Its fields are all present, and none reads the request. So they are set up once, not for each answer.

    def to_representation(self, instance: Any) -> dict[str, Any]:
        is_mapping = isinstance(instance, Mapping)
        return {
            name: None
            if (value := instance[source] if is_mapping else read(instance)) is None
            else show(value)
            for name, source, read, show in self._plan()
        }

    @classmethod
    @cache
    def _plan(cls) -> list[tuple[str, str, Callable[[Any], Any], Callable[[Any], Any]]]:
        return [
            (name, str(field.source), attrgetter(str(field.source)), field.to_representation)
            for name, field in cls().fields.items()
        ]
