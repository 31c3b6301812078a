"""The manual's examples, run as they are printed."""

import io
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest

from fieldops.tables.documents import read_document
from sampling.class_draws import ClassDrawRequest
from sampling.draws import DrawRequest
from server.commands.estimate import estimate
from server.demo import simulated_veterans
from server.demo.simulated_schools import Country
from tests.support.designs import run
from tests.support.processes import FIELDOPS, PATIENCE, installation
from weighting.attrition.files import compare_on_file
from weighting.attrition.spec import Comparison
from weighting.jobs.estimating import EstimateRequest
from weighting.recipes.recipe import Recipe, default_recipe
from weighting.recipes.steps import STEPS

ROOT = Path(__file__).parents[1]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.S | re.M)


@pytest.mark.skipif(not (shutil.which("bash") and shutil.which("curl")), reason="needs bash and curl")
def test_the_tutorial_gives_the_weights_that_it_shows(tmp_path):
    with installation("sqlite", tmp_path / "home") as installed:
        settings = {
            "API": installed.serve().root.rstrip("/"),
            "PATH": f"{FIELDOPS.parent}{os.pathsep}{os.environ['PATH']}",
            "no_proxy": "127.0.0.1",
        }
        subprocess.run(
            ["bash", "-ec", "".join(blocks("tutorial.md", "bash"))],
            cwd=tmp_path,
            env=installed.environment | settings,
            stdin=subprocess.DEVNULL,
            timeout=PATIENCE,
            check=True,
        )
    shown = pd.read_csv(io.StringIO(*blocks("tutorial.md", "csv"))).to_numpy()
    for name in ("weights.csv", "results/weights.csv", "rebuilt/weights.csv"):
        assert pd.read_csv(tmp_path / name).to_numpy() == pytest.approx(shown, nan_ok=True)


def test_the_recipe_reference_has_every_step_and_the_real_default():
    *_, default = (
        Recipe.parse(read_document(text.encode(), "r"), "r") for text in blocks("recipes.md", "yaml")
    )
    assert default == default_recipe()
    page = (ROOT / "docs" / "recipes.md").read_text()
    assert [name for name in STEPS if f"\n| `{name}` |" not in page] == []


def test_the_python_example_holds():
    exec(*blocks("recipes.md", "python"), {})


def test_the_examples_on_standard_errors_are_valid_and_the_demos():
    page = "standard-errors.md"
    assert Recipe.parse(read_document(blocks(page, "yaml")[0].encode(), "r"), "r").replicates
    estimates, composite = map(json.loads, blocks(page, "json"))
    assert EstimateRequest.parse(estimates, "request").compare == "sets"
    assert composite == simulated_veterans.DESIGN
    for line in blocks(page, "sh")[0].splitlines():
        assert estimate.make_context("estimate", line.split()[2:]).params["compare"]


def test_the_example_draw_is_valid():
    assert DrawRequest.parse(json.loads(blocks("sampling.md", "json")[0]), "request").reserve == 200


def test_the_example_design_draws():
    frame = pd.DataFrame({"address_id": range(1200), "residents": 2, "zip": ""})
    frame = frame.assign(tract=frame.index // 10, region=frame.index // 400)
    drawn = run(read_document(blocks("designs.md", "yaml")[0].encode(), "d"), frame)
    assert drawn.counts["selected"] == 200


def test_the_example_school_design_draws_and_its_class_list_is_valid():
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
    design = read_document(blocks("school-samples.md", "yaml")[0].encode(), "d")
    drawn = run(design, public.rename(columns={"school_id": "ncessch", "county": "county_fips"}), **files)
    assert drawn.counts["large_ssus"] == 162
    assert len(ClassDrawRequest.parse(json.loads(*blocks("school-samples.md", "json")), "r").classes) == 2


def test_the_example_comparison_runs_on_the_gss_panel(shared_data, tmp_path):
    (tmp_path / "models.yaml").write_text(*blocks("attrition.md", "yaml"))
    result = compare_on_file(tmp_path / "models.yaml", shared_data / "gss_panel_2016_2020.csv")
    assert (len(result["ranking"]), result["failed"]) == (3, [])
    page = (ROOT / "docs" / "attrition.md").read_text()
    assert [name for name in Comparison.model_fields if f"`{name}`" not in page] == []


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https://)(.*?)\)", page.read_text())
    for target, _, anchor in (link.partition("#") for link in links):
        text = (page.parent / (target or page.name)).read_text(errors="replace")  # it may be a picture
        headings = re.findall(r"^#+ (.*)", text, re.M)
        assert anchor in ["", *(re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings)]
