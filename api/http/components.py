"""How the models that requests are parsed into appear in the OpenAPI schema."""

import json
from typing import Any

from drf_spectacular.extensions import OpenApiSerializerExtension
from drf_spectacular.plumbing import ComponentIdentity, ResolvedComponent

from fieldops.specs import Spec

# A generated client has one namespace, where these would not say what they are part of.
_NAMES = {
    "Adoption": "AttritionModelChoice",
    "Allocation": "SchoolAllocation",
    "Batch": "OutcomeBatch",
    "Classes": "SchoolClasses",
    "Comparison": "AttritionComparison",
    "Decision": "DuplicateDecision",
    "Derived": "DerivedVariable",
    "Mapping": "ImportMapping",
    "Member": "NewMembership",
    "NewCheck": "NewReadinessCheck",
    "Numeric": "NumericTerm",
    "Part": "SplitPart",
    "Poststratification": "CompositePoststratification",
    "Report": "OutcomeReport",
    "Strata": "SchoolStrata",
    "Target": "StageTarget",
    "Trim": "TrimRule",
    "Wave": "AttritionWave",
}


class SpecComponent(OpenApiSerializerExtension):
    target_class = Spec
    match_subclasses = True
    priority = 1

    def get_name(self, auto_schema: Any, direction: Any) -> str:
        return _name(self.target.__name__)

    def get_identity(self, auto_schema: Any, direction: Any) -> ComponentIdentity:
        """Its content, as for a nested model. Two that differ under one name get a warning."""
        return ComponentIdentity(self._schemas()[0])

    def map_serializer(self, auto_schema: Any, direction: Any) -> dict[str, Any]:
        own, nested = self._schemas()
        for name, part in nested.items():
            auto_schema.registry.register_on_missing(
                ResolvedComponent(
                    _name(name), ResolvedComponent.SCHEMA, published(part), ComponentIdentity(part)
                )
            )
        return published(own, has_defaults=auto_schema.method != "PATCH")

    def _schemas(self) -> tuple[dict[str, Any], dict[str, Any]]:
        own = self.target.model_json_schema(ref_template="{model}", mode="serialization")
        return own, own.pop("$defs", {})


def published(schema: Any, *, has_defaults: bool = True) -> Any:
    """A model's JSON Schema with no titles, and with its defaults in words.

    A generated client sends every `default`. That is not the same as leaving the key out: it would reset
    a study's rules on any PATCH, and override the options of a saved mapping and the design of a recipe.
    """
    if not isinstance(schema, dict):
        return schema
    shown: dict[str, Any] = {}
    for key, value in schema.items():
        if key == "$ref":
            shown[key] = f"#/components/schemas/{_name(value)}"
        elif key == "patternProperties":  # which generators skip, leaving the values untyped
            [(pattern, each)] = value.items()
            shown |= {"propertyNames": {"pattern": pattern}, "additionalProperties": published(each)}
        elif key == "properties":
            shown[key] = {name: published(each, has_defaults=has_defaults) for name, each in value.items()}
        elif key not in ("title", "default"):
            shown[key] = list(map(published, value)) if isinstance(value, list) else published(value)
    default, said = schema.get("default"), schema.get("description", "")
    if has_defaults and default not in (None, "", [], {}) and "default" not in said:
        shown["description"] = f"{said} By default `{json.dumps(default)}`.".lstrip()
    return shown


def _name(model: str) -> str:
    return _NAMES.get(model, model)
