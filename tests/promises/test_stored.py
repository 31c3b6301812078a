"""What a release stored opens whole, and gives the same draws and weights."""

import gzip
import json

import pandas as pd
import pytest

from sampling.designs.files import draw_files
from tests.promises.releases import RELEASED, answers_to, kept
from tests.support.backups import succeeds
from tests.support.processes import installation
from weighting.bundles.comparing import TOLERANCE
from weighting.bundles.rebuilding import weigh_bundle
from weighting.files import weigh_files
from weighting.outputs.folder import Output
from weighting.recipes.steps import STEPS

REPLAYS = ["schools/samples/main", "field/splits/halves", "field/draws/first", "field/draws/second"]


def assert_same_tables(expected, folder, tolerance):
    """A later version may add columns."""
    tables = sorted(expected.iterdir())
    assert tables
    for path in tables:
        old, new = (pd.read_csv(each, dtype={"case_id": str}) for each in (path, folder / path.stem))
        pd.testing.assert_frame_equal(new[old.columns], old, rtol=tolerance, atol=0, obj=path.stem)


def differences(old, new, place=""):
    """A later version may add fields."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, each in old.items():
            yield from differences(each, new.get(key, "(absent)"), f"{place} {key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{place} {index}")
    elif new != (pytest.approx(old, rel=TOLERANCE) if isinstance(old, float) else old):
        yield f"{place}: {old!r:.100} became {new!r:.100}"


@pytest.mark.parametrize("folder", **kept("recipes/*"))
def test_a_recipe_gives_the_same_weights_and_replicates(folder, tmp_path):
    weigh_files(folder / "recipe.yaml", folder / "cases.csv.gz", tmp_path)
    assert_same_tables(folder / "expected", tmp_path, TOLERANCE)


def test_the_first_releases_recipes_hold_all_its_steps():
    first = RELEASED / "0.1.0"
    text = "".join(path.read_text() for path in first.glob("recipes/*/recipe.yaml"))
    fields = json.loads((first / "surface.json").read_text())["shape RecipeStep"]["names"]
    released = [name for name in STEPS if f".{name}" in fields]
    assert (len(released), [name for name in released if f"- {name}" not in text]) == (16, [])


@pytest.mark.parametrize("folder", **kept("designs/*"))
def test_a_seed_gives_the_same_sample(folder, tmp_path):
    seed = int((folder / "seed").read_text())
    draw_files(folder / "design.yaml", folder / "frame.csv.gz", seed, tmp_path / "sample.csv", None)
    assert_same_tables(folder / "expected", tmp_path, 1e-12)


@pytest.mark.parametrize("path", **kept("bundle.zip"))
def test_a_bundle_rebuilds_its_run(path, tmp_path):
    rebuilt = weigh_bundle(path, Output(tmp_path, (), False))["rebuilt"]
    assert rebuilt["verdict"] in ("identical", "equal")
    assert [each["replicates"]["count"] for each in rebuilt["sets"].values()] == [4]


@pytest.mark.parametrize("stack", ["sqlite", "celery"])
@pytest.mark.parametrize("path", **kept("backup.zip"))
def test_a_backup_gives_the_same_answers_draws_and_weights(path, stack, tmp_path):
    answers = json.loads(gzip.decompress(path.with_name("answers.json.gz").read_bytes()))
    with installation(stack, tmp_path / "home") as service:
        succeeds(service, "restore", path)
        succeeds(service, "check")
        service.serve()
        assert list(differences(answers, answers_to(service, answers))) == []

        for each in REPLAYS:
            assert service.finish(service.json("POST", f"studies/{each}/replay/", json={}))["matches"], each
        ((route, weights),) = ((key, each) for key, each in answers.items() if "replicates=true" in key)
        run = service.json("POST", "studies/field/freezes/final/runs/", json={})
        service.finish(run)
        again = service.json("GET", f"{route.partition('?')[0]}?run={run['id']}&replicates=true")
        assert list(differences(weights["results"], again["results"])) == []


def test_a_difference_is_found_and_an_added_field_is_none():
    old = {"a": [{"weight": 1.0, "note": None}], "b": [1]}
    assert list(differences(old, old | {"c": 1})) == []
    assert len(list(differences(old, {"a": [{"weight": 1.000001}], "b": []}))) == 3
