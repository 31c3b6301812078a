from typing import Any

from rest_framework.views import APIView

from api.http.operation import operation
from api.http.parsing import JsonParser, YamlParser
from fieldops.access import Actor
from fieldops.models import Role
from weighting.actions import (
    save_recipe,
    study_recipe,
)
from weighting.recipes.recipe import Recipe


class StudyRecipe(APIView):
    parser_classes = [JsonParser, YamlParser]

    @operation("get_recipe", "The study's recipe, or the default", answer=Recipe)
    def get(self, actor: Actor) -> Any:
        actor.require(Role.MANAGER)
        return study_recipe(actor.study, actor.study.rules).document()

    @operation("save_recipe", "Check a recipe against the study, and save it", body=Recipe, answer=Recipe)
    def put(self, actor: Actor, body: Recipe) -> Any:
        return save_recipe(actor, body).document()
