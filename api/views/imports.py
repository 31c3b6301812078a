from typing import Any

from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.views import APIView

from api.http.operation import operation
from api.http.paging import page_of
from api.http.parsing import uploaded_form
from api.shapes.fields import actor_name
from api.shapes.jobs import JobSerializer
from fieldops.access import Actor
from fieldops.actions import mappings
from fieldops.actions.imports import start_import
from fieldops.imports.controls import control_tables
from fieldops.imports.request import ImportRequest, Mapping
from fieldops.models import Job, Role, SavedMapping

_JSON_FIELDS = ("columns", "codes", "clear", "statuses")


def _form_schema() -> dict[str, Any]:
    fields = ImportRequest.model_json_schema()["properties"]
    as_json = {
        name: {"type": "string", "description": f"As JSON. {fields[name]['description']}"}
        for name in _JSON_FIELDS
    }
    properties = {"file": {"type": "string", "format": "binary"}, "kind": fields["kind"], **fields, **as_json}
    return {"type": "object", "required": ["file"], "properties": properties}


class ControlTableSerializer(serializers.Serializer):
    name = serializers.CharField()
    totals = serializers.DictField(child=serializers.DictField(child=serializers.FloatField()))
    actor = actor_name()
    created_at = serializers.DateTimeField()


class SavedMappingSerializer(serializers.Serializer):
    name = serializers.CharField()
    mapping = serializers.DictField(source="document", help_text="As PUT takes it.")
    actor = actor_name()
    saved_at = serializers.DateTimeField()


class Imports(APIView):
    parser_classes = [MultiPartParser]

    @operation(
        "import_file",
        "Import a file, all of it or none",
        form=_form_schema(),
        answer=JobSerializer,
        status=202,
    )
    def post(self, actor: Actor) -> Job:
        """Without `kind` or `mapping`, the one saved mapping that fits the file is used."""
        actor.require(Role.MANAGER)
        file, options = uploaded_form(self.request, _JSON_FIELDS)
        return start_import(actor, file, ImportRequest.parse(options, "request"))


class Mappings(APIView):
    @operation("list_mappings", "The saved mappings", answer=page_of(SavedMappingSerializer))
    def get(self, actor: Actor) -> Any:
        return {"results": list(mappings.list_mappings(actor)), "next": None}


class OneMapping(APIView):
    @operation("get_mapping", "A saved mapping", answer=SavedMappingSerializer)
    def get(self, actor: Actor, name: str) -> SavedMapping:
        return mappings.find_mapping(actor, name)

    @operation("save_mapping", "Save how to read a kind of file", body=Mapping, answer=SavedMappingSerializer)
    def put(self, actor: Actor, name: str, body: Mapping) -> SavedMapping:
        return mappings.save_mapping(actor, name, body)

    @operation("remove_mapping", "Remove a saved mapping", status=204)
    def delete(self, actor: Actor, name: str) -> None:
        mappings.delete_mapping(actor, name)


class ControlTables(APIView):
    @operation("list_controls", "The control tables in force", answer=page_of(ControlTableSerializer))
    def get(self, actor: Actor) -> Any:
        actor.require(Role.MANAGER)
        return {"results": list(control_tables(actor.study).values()), "next": None}
