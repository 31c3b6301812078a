"""A program written against a release keeps working."""

import json
from pathlib import Path

import pytest
from django.test import Client

from tests.promises.releases import kept
from tests.promises.surface import breaks, surface

COMMITTED = Path(__file__).parents[2] / "docs" / "openapi.yaml"
DRAW = "fieldops draw"


@pytest.mark.django_db
def test_the_served_schema_is_the_committed_one():
    same = Client().get("/api/v1/schema/").content.decode() == COMMITTED.read_text(encoding="utf-8")
    assert same, "The API has changed. Run `make schema`, read the difference, and commit it."


@pytest.mark.parametrize("path", **kept("surface.json"))
def test_every_released_name_still_works(path):
    assert list(breaks(json.loads(path.read_text()), surface())) == []


@pytest.mark.parametrize(
    ("thing", "change", "found"),
    [
        (DRAW, {"names": ["--seed", "--old"]}, "lost --old"),
        (DRAW, {"required": ["design"]}, "now requires frame"),
        (DRAW, {"order": ["frame", "design"]}, "takes its arguments in another order"),
        ("GET /api/v1/old/", {}, "is gone"),
        ("weighting.methods.calibrate", {"required": ["data", "weights"]}, "now requires controls"),
        ("shape Recipe", {"required": []}, "now requires weights"),
    ],
)
def test_a_break_is_found(thing, change, found):
    now = surface()
    assert list(breaks({thing: now.get(thing, {}) | change}, now)) == [f"{thing} {found}"]


def test_an_addition_is_no_break():
    assert (
        list(breaks({DRAW: {"names": ["--seed"], "required": ["design", "frame", "--out"]}}, surface())) == []
    )
