import textwrap

import pytest

from server.demo.simulated_households import METRO
from tests.support.client import table
from tests.support.studies import new_study


def test_every_example_is_listed_and_has_a_route(manager):
    examples = manager.all("/examples/")
    assert {("design", "schools"), ("recipe", "schools")} < {(row["kind"], row["name"]) for row in examples}
    assert [manager.get(f"/examples/{row['kind']}/{row['name']}/") for row in examples] == examples
    assert "recipe/raking" in manager.get("/examples/recipes/raking/", 404)["hint"]


def test_a_design_draws_as_it_is_served_in_json_or_yaml(manager):
    example = manager.get("/examples/design/stratified/")
    manager.store_frame("homes.csv", table("id,region,zip", [(n, "ab"[n < 200], n) for n in range(1000)]))
    request = {"name": "x", "frame": "homes", "dry_run": True, "design": example["document"]}
    assert [row["n"] for row in manager.job("samples/", request)["strata"]] == [400, 100]
    in_yaml = f"name: x\nframe: homes\ndesign:\n{textwrap.indent(example['text'], '  ')}"
    job = manager.post("samples/", in_yaml, 202, content_type="application/yaml")
    assert manager.finish(job)["counts"]["selected"] == 500


def test_a_recipe_weighs_as_it_is_served(db):
    api = new_study(presume_eligible=False)
    api.load("cases", METRO.sample(0).to_csv(index_label="case_id"))
    api.load("controls", METRO.controls().to_csv(), filename="population.csv")
    recipe = api.get("/examples/recipe/telephone_metro/")["document"]
    api.put("recipe/", {key: value for key, value in recipe.items() if key != "replicates"})
    api.freeze()
    weights = [weight for weight in api.weights(query="limit=10000").values() if weight]
    assert sum(weights) == pytest.approx(54_768_758, rel=1e-12)
