import errno
import io
import json
import re

import pytest
from django import urls
from django.core.files.uploadhandler import TemporaryFileUploadHandler
from django.core.management import call_command
from django.db import OperationalError
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.generators import SchemaGenerator
from pydantic import create_model
from rest_framework.serializers import CharField, Serializer
from rest_framework.views import APIView

from api.http.operation import operation
from api.views import rates
from fieldops.models import Job
from fieldops.specs import Spec
from tests.support.client import schema
from tests.support.studies import member

ERROR_KEYS = {"code", "message", "hint", "details"}


def test_the_schema_is_valid_and_needs_no_guesses():
    call_command("spectacular", "--validate", "--fail-on-warn", stdout=(out := io.StringIO()))
    assert "openapi: 3.1.0" in out.getvalue()


@pytest.mark.parametrize("other", [Spec, Serializer])
def test_two_shapes_under_one_name_get_a_warning(other, capsys):
    """The generator would let one replace the other without a word."""
    outer = create_model("Outer", __base__=Spec, inner=(create_model("Twin", __base__=Spec, a=(int, 1)), ...))
    twin = type(
        "Twin" if other is Spec else "TwinSerializer",
        (other,),
        {"b": CharField()} if other is Serializer else {},
    )

    class Both(APIView):
        @operation("both", "Both", body=outer, answer=twin)
        def post(self): ...

    GENERATOR_STATS.reset()
    SchemaGenerator(patterns=[urls.path("both/", Both.as_view())]).get_schema(public=True)
    GENERATOR_STATS.reset()
    assert 'identical names "Twin"' in capsys.readouterr().err


def test_a_generated_client_has_no_defaults_to_send():
    """With them, a PATCH of a study's name would also set its time zone to UTC and reset its rules."""
    shapes = schema()["components"]["schemas"]
    bodies = [each.get("requestBody") for methods in schema()["paths"].values() for each in methods.values()]
    assert '"default":' not in json.dumps([shapes, bodies])
    assert shapes["NewStudy"]["properties"]["time_zone"]["description"].endswith('By default `"UTC"`.')
    assert "UTC" not in json.dumps(shapes["PatchedStudyChange"])


def test_a_generated_client_can_type_the_values_of_a_mapping():
    sets = schema()["components"]["schemas"]["Recipe"]["properties"]["weights"]
    assert sets["additionalProperties"] == {"$ref": "#/components/schemas/WeightSet"}
    assert not re.search(sets["propertyNames"]["pattern"], "a/b")


def test_each_operation_has_a_name_of_its_own():
    names = [each["operationId"] for methods in schema()["paths"].values() for each in methods.values()]
    assert len(set(names)) == len(names)
    assert all(re.fullmatch("[a-z_]+", name) for name in names)


def test_every_operation_is_described_and_every_post_takes_a_key():
    for methods in schema()["paths"].values():
        for method, details in methods.items():
            assert details["summary"]
            assert details["security"] == [{"token": []}]
            assert ("Idempotency-Key" in [each["name"] for each in details.get("parameters", [])]) == (
                method == "post"
            )


def test_the_schema_says_which_parameters_are_needed_and_their_bounds():
    def parameters(route):
        listed = schema()["paths"][f"/api/v1/studies/{{slug}}/{route}"]["get"]["parameters"]
        return {each["name"]: each for each in listed}

    assert parameters("representativeness/")["terms"]["required"]
    assert parameters("cases/")["limit"]["schema"] == {
        "type": "integer",
        "minimum": 1,
        "maximum": 10_000,
        "default": 100,
    }


@pytest.mark.parametrize("path", ["draws/", "draws/d/replay/", "imports/"])
def test_the_schema_has_the_answer_to_a_body_of_the_wrong_type(manager, path):
    assert manager.post(path, "n=1", 415, content_type="text/plain")["code"] == "unsupported_media_type"


def test_the_schema_and_its_page_need_no_token_and_no_internet(client):
    assert client.get("/api/v1/schema/?format=json").json()["paths"].keys() == schema()["paths"].keys()
    page = client.get("/api/v1/docs/").content.decode()
    assert "/static/drf_spectacular_sidecar/swagger-ui-dist/swagger-ui-bundle.js" in page
    assert "https://" not in page


def test_a_stranger_cannot_have_the_schema_made_again_and_again(client, monkeypatch):
    first = client.get("/api/v1/schema/").content
    monkeypatch.setattr(SchemaGenerator, "get_schema", None)
    assert client.get("/api/v1/schema/?version=2").content == first
    assert first.startswith(b"openapi: 3.1.0")


@pytest.mark.parametrize(
    ("method", "path", "options", "status"),
    [
        ("get", "studies/s", {}, 404),
        ("delete", "studies/s/cases/", {}, 405),
        (
            "post",
            "studies/s/draws/",
            {"data": "n=1", "content_type": "application/x-www-form-urlencoded"},
            415,
        ),
        ("post", "studies/s/draws/", {"data": '{"n": 1,', "content_type": "application/json"}, 400),
        (
            "post",
            "studies/s/freezes/?dry_run=true",
            {"data": {"name": "f"}, "content_type": "application/json"},
            400,
        ),
        ("post", "studies/s/imports/", {"data": {"kind": "cases"}}, 400),
        ("get", "studies/s/cases/a%00b/", {}, 400),
        ("get", "studies/s/cases/?team=%00", {}, 400),
        ("get", "studies/s/cases/?limit=1&limit=2", {}, 400),
        ("get", "studies/s/cases/?format=xml", {}, 400),
        ("get", f"studies/s/cases/?cursor={10**30}", {}, 400),
        ("get", f"studies/s/jobs/{10**30}/", {}, 404),
        ("get", f"studies/s/runs/{10**30}/", {}, 404),
        ("get", "me/", {"HTTP_HOST": "elsewhere.example"}, 400),
        ("get", "me/", {"HTTP_AUTHORIZATION": ""}, 401),
    ],
)
def test_every_failure_has_the_one_shape(manager, client, method, path, options, status):
    response = getattr(client, method)(
        f"/api/v1/{path}", **{"HTTP_AUTHORIZATION": f"Bearer {manager.token}"} | options
    )
    assert (response.status_code, set(response.json())) == (status, ERROR_KEYS)


def test_a_busy_database_says_to_retry(manager, monkeypatch):
    def locked(*_):
        raise OperationalError("database is locked")

    monkeypatch.setattr(rates, "response_rates", locked)
    assert (manager.get("rates/", 503)["code"], manager.response["Retry-After"]) == ("busy", "5")


def test_links_use_the_public_address(manager, settings):
    settings.FIELDOPS_URL = "https://surveys.example"
    assert manager.send_file("cases", "case_id\na\n")["url"].startswith(
        "https://surveys.example/api/v1/studies/s/jobs/"
    )


@pytest.mark.usefixtures("four_cases")
@pytest.mark.parametrize(
    ("path", "body", "other", "status"),
    [
        ("cases/a/events/", {"disposition": "refused", "version": 1}, {"note": "x"}, 201),
        ("draws/", {"name": "d", "n": 2}, {"n": 3}, 202),
        ("freezes/", {"name": "f"}, {"name": "g"}, 201),
    ],
)
def test_a_resend_has_one_effect_and_the_same_reply(manager, path, body, other, status):
    first = manager.post(path, body, status, key="k")
    after = manager.all("events/"), Job.objects.count()
    assert manager.post(path, dict(reversed(body.items())), status, key="k") == first
    assert manager.post(path, body | other, 409, key="k")["code"] == "idempotency_key_reused"
    assert (manager.all("events/"), Job.objects.count()) == after


def test_a_resent_file_is_known_by_its_content(manager):
    first = manager.send_file("cases", "case_id\na\n", key="k")
    assert manager.send_file("cases", "case_id\na\n", key="k") == first
    manager.send_file("cases", "case_id\nb\n", 409, key="k")
    assert manager.finish(first)["cases_created"] == 1


@pytest.mark.usefixtures("four_cases")
def test_a_key_belongs_to_its_user_and_is_not_spent_by_a_failure(manager):
    manager.post("cases/a/events/", {"disposition": "xx"}, 400, key="k")
    manager.post("cases/a/events/", {"disposition": "refused"}, key="k")
    assert (
        member(manager, "supervisor", "north").post("cases/a/events/", {"disposition": "refused"}, key="k")[
            "version"
        ]
        == 3
    )


def test_a_full_temporary_folder_is_named(manager, monkeypatch, settings):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    settings.FILE_UPLOAD_MAX_MEMORY_SIZE = 1
    monkeypatch.setattr(TemporaryFileUploadHandler, "receive_data_chunk", full)
    error = manager.send_file("cases", "case_id\na\n", status=409)
    assert (error["code"], manager.get("jobs/")["results"]) == ("cannot_write", [])
    assert "the temporary folder" in error["message"]
