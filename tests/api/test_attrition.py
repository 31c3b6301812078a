import json

import pytest
from click.testing import CliRunner

from server.cli import main
from server.demo.simulated_panel import panel

PEOPLE = panel(400, 4)[["base_weight", "Pov", "Renter", "Age", "Sex", "in_wave_12"]]
CASES = PEOPLE.assign(disposition=PEOPLE["in_wave_12"].map({1: "responded", 0: "refused"})).to_csv()
COMPARISON = {
    "variables": {"band": {"cut": "Age", "at": [5, 9]}, "unused": {"cut": "Age", "at": [2]}},
    "items": ["Pov", "Renter"],
    "models": {"thin": {"terms": ["Sex"]}, "full": {"terms": ["Pov", "Renter", "band"]}},
    "rake": {"terms": ["Sex"]},
    "permutations": 20,
}


@pytest.fixture
def compared(manager):
    manager.load("cases", CASES)
    manager.freeze()
    job = manager.post("freezes/final/attrition/", COMPARISON, 202)
    return job["id"], manager.finish(job)


def test_the_job_gives_what_the_command_gives(manager, compared, tmp_path):
    job, result = compared
    (tmp_path / "cases.csv").write_text(CASES)
    (tmp_path / "comparison.json").write_text(json.dumps(COMPARISON))
    command = ["attrition", str(tmp_path / "comparison.json"), str(tmp_path / "cases.csv")]
    assert json.loads(CliRunner().invoke(main, [*command, "--json"]).stdout) | {"freeze": "final"} == result
    assert f"{result['items'][0]['m']:.4f}!" in CliRunner().invoke(main, command).stdout
    assert [row["model"] for row in manager.csv(f"jobs/{job}/tables/ranking/?format=csv")] == ["full", "thin"]


def test_an_adopted_model_gives_the_weights_that_were_measured(manager, compared):
    job, result = compared
    adopted = manager.post("recipe/attrition-model/", {"job": job, "rake": True}, 200)
    assert adopted == {"model": "full", "recipe": (recipe := manager.get("recipe/")), "warnings": []}
    assert list(recipe["variables"]) == ["band"]
    assert [next(iter(step)) for step in recipe["weights"]["final"]["steps"]] == [
        "nonresponse",
        "calibrate",
        "undated_deaths",
    ]
    manager.job("freezes/final/runs/")
    weights = PEOPLE.index.map(manager.weights()).to_numpy()
    (measured,) = (
        row for row in result["items"] if (row["model"], row["raked"], row["item"]) == ("full", True, "Pov")
    )
    assert weights @ PEOPLE["Pov"] / (PEOPLE["base_weight"] @ PEOPLE["Pov"]) - 1 == pytest.approx(
        measured["delta"], abs=1e-12
    )


def test_adoption_leaves_the_rest_of_the_recipe_alone_or_refuses(manager, compared):
    route, job = "recipe/attrition-model/", compared[0]
    closing = {"calibrate": {"terms": ["Pov"], "controls": "frame"}}
    manager.put("recipe/", {"weights": {"a": {"steps": [closing]}, "b": {"from": "a"}}})
    assert manager.post(route, {"job": job}, 400)["code"] == "unknown_set"
    assert "builds on" in manager.post(route, {"job": job, "weights": "b"}, 400)["message"]
    assert (
        manager.post(route, {"job": job, "weights": "a", "model": "ful"}, 400)["hint"]
        == "Did you mean 'full'?"
    )
    assert manager.post(route, {"job": job - 1}, 404)["code"] == "unknown_job"
    adopted = manager.post(route, {"job": job, "weights": "a", "model": "thin"}, 200)
    assert "also has the step 'calibrate'" in adopted["warnings"][0]
    assert adopted["recipe"]["weights"] == {
        "a": {"steps": [{"nonresponse": {"terms": ["Sex"], "method": "logistic"}}, closing]},
        "b": {"from": "a"},
    }
    manager.put("recipe/", {"weights": {"a": {"steps": ["casro"]}}})
    assert manager.post(route, {"job": job}, 400)["code"] == "ambiguous_step"
    mine = manager.put("recipe/", {"variables": {"band": {"cut": "Age", "at": [7]}}, "weights": {"a": {}}})
    assert manager.post(route, {"job": job}, 400)["code"] == "variable_differs"
    assert manager.get("recipe/") == mine


def test_adopting_the_raking_does_not_change_whom_the_set_stands_for(manager, compared):
    def adopt(controls, status):
        manager.put(
            "recipe/",
            {"weights": {"a": {"steps": [{"calibrate": {"terms": ["Pov"], "controls": controls}}]}}},
        )
        return manager.post("recipe/attrition-model/", {"job": compared[0], "rake": True}, status)

    raking = adopt("two_phase_frame", 200)["recipe"]["weights"]["a"]["steps"][1]
    assert raking == {"calibrate": {"terms": ["Sex"], "controls": "two_phase_frame"}}
    manager.load("controls", "variable,level,total\nPov,0,9\nPov,1,1", name="census")
    assert adopt("census", 400)["code"] == "other_controls"


def test_a_misspelt_variable_is_refused_before_any_job(manager, compared):
    error = manager.post(
        "freezes/final/attrition/", COMPARISON | {"models": {"a": {"terms": ["Rentr"]}}}, 400
    )
    assert "models.a" in error["message"]
    assert "'Renter'" in error["message"]
