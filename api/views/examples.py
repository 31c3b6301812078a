from functools import cache
from typing import Any

from rest_framework import serializers
from rest_framework.views import APIView

from api.http.operation import operation
from api.http.paging import page_of
from fieldops.errors import NotFound, suggest
from fieldops.models import User
from fieldops.tables.documents import read_document
from sampling.designs.design import Design
from sampling.examples import EXAMPLES, example_design
from weighting.examples import example_names, example_text
from weighting.recipes.recipe import Recipe

_FORMATS: dict[str, type[Design | Recipe]] = {"design": Design, "recipe": Recipe}


class ExampleSerializer(serializers.Serializer):
    kind = serializers.CharField(help_text="`design` or `recipe`.")
    name = serializers.CharField()
    text = serializers.CharField(help_text="In YAML, with comments on the variables that it needs.")
    document = serializers.DictField(help_text="The same, as `samples/` or `recipe/` takes it in JSON.")


class Examples(APIView):
    @operation("list_examples", "Designs and recipes to start from", answer=page_of(ExampleSerializer))
    def get(self, user: User) -> Any:
        return {"results": list(_examples().values()), "next": None}


class OneExample(APIView):
    @operation("get_example", "A `design` or a `recipe` to start from", answer=ExampleSerializer)
    def get(self, user: User, kind: str, name: str) -> Any:
        if example := _examples().get(key := f"{kind}/{name}"):
            return example
        raise NotFound("unknown_example", f"There is no example {key[:200]!r}.", suggest(key, _examples()))


@cache
def _examples() -> dict[str, dict[str, Any]]:
    texts = [
        *(("design", name, example_design(name)) for name in EXAMPLES),
        *(("recipe", name, example_text(name)) for name in example_names()),
    ]
    return {
        f"{kind}/{name}": {
            "kind": kind,
            "name": name,
            "text": text,
            "document": _FORMATS[kind].parse(read_document(text.encode(), f"{name}.yaml"), kind).document(),
        }
        for kind, name, text in texts
    }
