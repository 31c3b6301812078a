"""The manual's examples, run as they are printed."""

import io
import json
import os
import shutil
import subprocess
from ipaddress import ip_network

import pandas as pd
import pytest

from fieldops.tables.documents import read_document
from sampling.class_draws import ClassDrawRequest
from sampling.draws import DrawRequest
from server.demo import simulated_veterans
from server.demo.simulated_schools import Country
from tests.support import clustered
from tests.support.designs import run
from tests.support.manual import example, script
from tests.support.processes import FIELDOPS, PATIENCE, installation
from tests.support.receiver import deliver_due, receiving
from weighting.attrition.files import compare_on_file
from weighting.files import weigh_files
from weighting.jobs.estimating import EstimateRequest
from weighting.recipes.recipe import Recipe, default_recipe

needs_bash = pytest.mark.skipif(
    not (shutil.which("bash") and shutil.which("curl")), reason="needs bash and curl"
)


def run_bash(lines, folder, environment=os.environ):
    done = subprocess.run(
        ["bash", "-ec", lines],
        cwd=folder,
        env={**environment, "PATH": f"{FIELDOPS.parent}{os.pathsep}{os.environ['PATH']}"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def document(text):
    return read_document(text.encode(), "example")


def assert_holds(file, shown):
    expected = pd.read_csv(io.StringIO(shown)).to_numpy()
    assert pd.read_csv(file).to_numpy() == pytest.approx(expected, nan_ok=True)


@needs_bash
def test_the_tutorial_gives_the_rate_and_the_weights_that_it_shows(tmp_path):
    with installation("sqlite", tmp_path / "home") as installed:
        settings = {"API": installed.serve().root.rstrip("/"), "no_proxy": "127.0.0.1"}
        printed = run_bash(script("tutorial.md", "bash"), tmp_path, installed.environment | settings)
    (rates,) = (json.loads(line) for line in printed.splitlines() if '"overall"' in line)
    assert rates["overall"]["weighted"]["response_rate"] == 0.375
    for name in ("weights.csv", "rebuilt/weights.csv"):
        assert_holds(tmp_path / name, example("tutorial.md", "Freeze and weight", "csv"))
    assert_holds(
        tmp_path / "results/weights.csv", example("tutorial.md", "Weight a file without a server", "csv")
    )


def test_the_python_examples_hold():
    exec(script("python.md", "python"), {})


def test_the_default_recipe_is_the_real_one():
    shown = document(example("recipes.md", "The default recipe", "yaml"))
    assert Recipe.parse(shown, "example") == default_recipe()


@pytest.mark.parametrize(
    "recipe",
    [example("recipes.md", "Recipes", "yaml"), example("estimates.md", "Replicates", "yaml")],
    ids=["recipes", "estimates"],
)
def test_the_first_recipes_meet_their_controls(recipe, tmp_path):
    cases = pd.DataFrame({"case_id": range(240), "base_weight": 10, "disposition": "responded"})
    number = cases.index
    cases = cases.assign(
        sex=number % 2, race=number % 3, region=number % 4, age=number // 120, psu=number % 7
    )
    cases.loc[::5, "disposition"] = "refused"
    cases.to_csv(tmp_path / "cases.csv", index=False)
    (tmp_path / "totals.csv").write_text(
        "variable,level,total\nsex,0,1300\nsex,1,1200\nage,0,1000\nage,1,1500"
    )
    (tmp_path / "recipe.yaml").write_text(recipe)
    weigh_files(tmp_path / "recipe.yaml", tmp_path / "cases.csv", tmp_path / "out")
    weights = pd.read_csv(tmp_path / "out/weights.csv")["final"]
    totals = [*weights.groupby(cases["sex"]).sum(), *weights.groupby(cases["age"]).sum()]
    assert totals == pytest.approx([1300, 1200, 1000, 1500])


def test_the_example_control_table_calibrates_a_crossing_and_a_number(tmp_path):
    (tmp_path / "totals.csv").write_text(example("files.md", "Control tables", "csv"))
    (tmp_path / "cases.csv").write_text(
        "case_id,base_weight,sex,race,income\na,600,F,Black,10000\nb,600,F,Black,30000\nc,1100,M,Black,20000"
    )
    (tmp_path / "recipe.yaml").write_text("weights: {final: {steps: [calibrate: {controls: totals.csv}]}}")
    weigh_files(tmp_path / "recipe.yaml", tmp_path / "cases.csv", tmp_path / "out")
    # The man brings 22 of the 52 million, so a + b = 1,200 and a + 3 b = 3,000.
    assert pd.read_csv(tmp_path / "out/weights.csv")["final"].tolist() == pytest.approx([300, 900, 1100])


@needs_bash
def test_the_estimate_commands_compare_domains_and_sets(tmp_path):
    cases = clustered.cases().reset_index()
    smoker = cases["smokes"].map({1: "yes", 0: "no"})
    cases.assign(w=cases["base_weight"], school=cases["psu"], smoker=smoker).to_csv(
        tmp_path / "data.csv", index=False
    )
    sets = {"traditional": {}, "mixed_mode": {"steps": [{"trim": {"percentile": 90}}]}}
    (tmp_path / "recipe.json").write_text(json.dumps({"weights": sets, "replicates": {}}))
    weigh_files(tmp_path / "recipe.json", tmp_path / "data.csv", tmp_path / "results")
    domains, sets = (
        json.loads(run_bash(f"{line} --json", tmp_path))
        for line in example("estimates.md", "Estimates", "bash").splitlines()
    )
    for first, second, difference in (domains, sets):
        assert abs(difference["estimate"]) == pytest.approx(abs(first["estimate"] - second["estimate"]))
        assert difference["se"] > 0


def test_the_example_requests_are_valid():
    estimates = json.loads(example("estimates.md", "Estimates", "json"))
    assert EstimateRequest.parse(estimates, "request").compare == "sets"
    draw = json.loads(example("designs.md", "Follow-up draws", "json"))
    assert DrawRequest.parse(draw, "request").reserve == 200
    classes = json.loads(example("schools.md", "Drawing classes", "json"))
    assert len(ClassDrawRequest.parse(classes, "request").classes) == 2


def test_the_composite_rate_request_is_the_demos():
    assert (
        json.loads(example("estimates.md", "The composite response rate", "json"))
        == simulated_veterans.DESIGN
    )


def test_the_example_message_has_the_fields_of_a_real_one(manager, settings):
    settings.FIELDOPS_WEBHOOK_NETWORKS = [ip_network("127.0.0.1")]
    manager.load("cases", "case_id,disposition\na,responded\n")
    with receiving() as receiver:
        manager.post("webhooks/", {"url": receiver.url})
        manager.freeze("f")
        deliver_due()
    shown = json.loads(example("integrators.md", "Be told when a run ends", "json"))
    real = receiver.requests[0].payload
    assert (shown.keys(), shown["data"].keys()) == (real.keys(), real["data"].keys())
    assert (shown["type"], shown["version"]) == (real["type"], real["version"])


@needs_bash
def test_the_example_design_draws_five_addresses_in_forty_tracts(tmp_path):
    frame = pd.DataFrame({"address_id": range(1200), "residents": 2, "zip": ""})
    frame.assign(tract=frame.index // 10, region=frame.index // 400).to_csv(
        tmp_path / "frame.csv", index=False
    )
    (tmp_path / "design.yaml").write_text(example("designs.md", "Drawing a sample", "yaml"))
    run_bash(example("designs.md", "Drawing a sample", "bash"), tmp_path)
    assert pd.read_csv(tmp_path / "sample.csv")["psu"].value_counts().tolist() == [5] * 40
    assert {"strata.csv", "stages.csv", "draw.json"} <= {
        file.name for file in (tmp_path / "tables").iterdir()
    }


def test_the_example_school_design_draws():
    country = Country(1)
    schools = country.lists()[0].reset_index()
    schools[["black", "hispanic"]] = schools[["black", "hispanic"]].mul(schools["g10"], axis=0).round()
    schools["school_type"] = schools["school_type"].map({"regular": 1, "alternative": 4})
    public, private = (
        schools[schools["sector"] == name].drop(columns="sector") for name in ("public", "private")
    )
    files = {
        "private.csv": private,
        "counties.csv": country.counties.rename(columns={"metro": "cbsa"}),
        "adjacency.csv": country.adjacency(),
    }
    design = document(example("schools.md", "School samples", "yaml"))
    drawn = run(design, public.rename(columns={"school_id": "ncessch", "county": "county_fips"}), **files)
    assert drawn.counts["large_ssus"] == 162


def test_the_example_comparison_runs_on_the_gss_panel(shared_data, tmp_path):
    (tmp_path / "models.yaml").write_text(example("panels.md", "Comparing models", "yaml"))
    result = compare_on_file(tmp_path / "models.yaml", shared_data / "gss_panel_2016_2020.csv")
    assert (len(result["ranking"]), result["failed"]) == (3, [])
