"""School weights from end to end: against R, in simulation, on files and in the service."""

import json

import numpy as np
import pandas as pd
import pytest
import yaml

from fieldops.tables.table import FileOptions
from tests.weighting.school_samples import Population, R, study_of_r, weighed
from weighting.estimates.files import estimate_file
from weighting.estimates.questions import Questions
from weighting.examples import example_text
from weighting.files import weigh_files
from weighting.recipes.recipe import Recipe, default_school_recipe

ADJUSTED = ["student_nonresponse", "school_nonresponse"]
EXAMPLE = yaml.safe_load(example_text("schools"))
CONTROLS_OF_R = "variable,level,total\n" + "".join(
    f"{name},{level},{total}\n" for name, totals in R["controls"].items() for level, total in totals.items()
)
AS_IN_R = {
    "variables": {"filled": {"impute": "race", "also": ["black"], "within": ["school_case"]}},
    "weights": {
        "final": {"steps": [*ADJUSTED, {"calibrate": {"controls": "totals.csv", "trim": {"iqr": 2}}}]}
    },
}


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("adjusted", None),
        ("raked", {}),
        ("iqr_2", {"trim": {"iqr": 2}}),
        ("limit_900", {"trim": {"limit": 900}}),
    ],
)
def test_weights_are_rs(name, options):
    cases, students = study_of_r()
    raking = [] if options is None else [{"calibrate": {"controls": "totals", **options}}]
    weights, _ = weighed(cases, [*ADJUSTED, *raking], {"totals": R["controls"]})
    assert weights[students].tolist() == pytest.approx(R["weights"][name], rel=1e-9)


def assert_errors_are_rs(answer):
    assert answer["degrees_of_freedom"] == R["taylor"]["df"] == 4
    found = {row["statistic"]: {key: row[key] for key in ("estimate", "se")} for row in answer["estimates"]}
    assert found == {name: pytest.approx(R["taylor"][name], rel=1e-8) for name in ("mean", "total")}


@pytest.fixture
def folder(tmp_path):
    cases, students = study_of_r()
    cases.to_csv(tmp_path / "cases.csv")
    cases.loc[students].to_csv(tmp_path / "students.csv")
    (tmp_path / "totals.csv").write_text(CONTROLS_OF_R)
    (tmp_path / "recipe.json").write_text(json.dumps(AS_IN_R))
    weigh_files(tmp_path / "recipe.json", tmp_path / "cases.csv", tmp_path / "out")
    return tmp_path


def estimated(folder, file, **options):
    asked = {"stratum": None, "psu": None, "mean": ["smokes"], "total": ["smokes"]} | options
    return estimate_file(folder / file, Questions.parse(asked, "request"), [], FileOptions(), folder / "out")


@pytest.mark.parametrize("file", ["cases.csv", "students.csv"])
@pytest.mark.parametrize("flags", [{}, {"stratum": "stratum", "psu": "psu"}, {"lone_psu": "merge"}])
def test_errors_from_a_folder_keep_the_psu_where_every_school_refused(folder, file, flags):
    answer = estimated(folder, file, **flags)
    assert_errors_are_rs(answer)
    assert answer["warnings"] == []


def test_another_design_is_told_of_the_psus_that_the_file_lacks(folder):
    answer = estimated(folder, "students.csv", stratum="stratum", psu="school_case")
    assert answer["degrees_of_freedom"] == 13 - 2
    assert "no row of 1 PSU of the run" in answer["warnings"][0]


def test_the_service_gives_the_same_weights_errors_and_imputed_values(manager, folder):
    cases, students = study_of_r()
    manager.load("cases", cases.to_csv())
    manager.load("controls", CONTROLS_OF_R, name="totals")
    assert manager.get("recipe/") == default_school_recipe().document()
    manager.freeze("by default")
    weights = pd.Series(manager.weights())
    assert weights[students].tolist() == pytest.approx(R["weights"]["by_full_weight"], rel=1e-9)
    assert weights[cases["case_type"] != "student"].isna().all()

    (folder / "list.csv").write_text(manager.get("cases/?format=csv"))
    record = weigh_files(folder / "recipe.json", folder / "list.csv", folder / "listed")
    listed = pd.read_csv(folder / "listed/weights.csv", index_col="case_id")["final"]
    assert (listed[students].tolist(), record["warnings"]) == (
        pytest.approx(R["weights"]["iqr_2"], rel=1e-9),
        [],
    )

    manager.put("recipe/", AS_IN_R)
    manager.freeze()
    asked = {"mean": ["smokes"], "total": ["smokes"]}
    assert_errors_are_rs(manager.job("estimates/", asked))
    rows = manager.job("estimates/", asked | {"by": "filled"})["estimates"]
    assert {row["domain"] for row in rows} == {"hispanic", "white"}
    assert rows == [pytest.approx(row) for row in estimated(folder, "students.csv", by="filled")["estimates"]]


def test_a_later_run_removes_the_files_that_it_does_not_write(folder):
    (folder / "recipe.json").write_text('{"weights": {"final": {}}}')
    (folder / "cases.csv").write_text("case_id\na\n")
    weigh_files(folder / "recipe.json", folder / "cases.csv", folder / "out")
    assert not {"imputed.csv", "variance_design.csv"} & {path.name for path in (folder / "out").iterdir()}


def test_over_repeated_draws_the_weights_sum_to_the_enrolment():
    population = Population(1, strata=2)
    totals = [weighed(population.draw(seed), default_school_recipe())[0].sum() for seed in range(40)]
    error = np.std(totals, ddof=1) / np.sqrt(len(totals))
    assert abs(np.mean(totals) - population.enrolled.sum()) < 3 * error < 0.04 * population.enrolled.sum()


@pytest.fixture(scope="module")
def national():
    population = Population(2, strata=8)
    return population.draw(3), population


def test_the_example_meets_its_controls_and_its_limit_and_reports_what_it_did(national, tmp_path):
    cases, population = national
    cases.to_csv(tmp_path / "cases.csv")
    (tmp_path / "enrolment.csv").write_text(population.controls_csv())
    (tmp_path / "recipe.yaml").write_text(example_text("schools"))
    record = weigh_files(tmp_path / "recipe.yaml", tmp_path / "cases.csv", tmp_path / "out")
    for name in ("weights", "imputed"):
        cases = cases.join(pd.read_csv(tmp_path / f"out/{name}.csv", index_col="case_id"))
    cases = cases[cases["final"] > 0]
    non_white = (cases["sector"] == "private") & (cases["race_assigned"] != "white")
    cases = cases.assign(race_group=cases["race_assigned"].mask(non_white, "non_white"))
    for margin, totals in population.controls().items():
        achieved = cases.groupby(cases[margin.split("*")].agg("*".join, axis=1))["final"].sum()
        assert achieved.to_dict() == pytest.approx(totals, rel=1e-8)
    low, median, high = cases["final"].quantile([0.25, 0.5, 0.75])
    *_, students, _, raking = record["sets"]["final"]["steps"]
    assert raking["trim"]["limit"] == cases["final"].max() <= median + 4 * (high - low)
    report = (tmp_path / "out/report.html").read_text()
    assert f"Weights held at it: {(cases['final'] == cases['final'].max()).sum()}." in report
    assert f"Merged cells: {len(students['students']['merges'])}<" in report
    assert f"{(cases['race'] != cases['race_assigned']).sum()} of {len(cases):,}" in report


def test_the_example_survives_a_jackknife_whatever_the_row_order_and_block_size(national):
    cases, population = national

    def replicated(rows, block_size):
        recipe = Recipe.parse(EXAMPLE | {"replicates": {"block_size": block_size}}, "recipe")
        return weighed(rows, recipe, {"enrolment.csv": population.controls()})[0].loc[cases.index]

    weights = replicated(cases, 50)
    assert weights.sum().tolist() == pytest.approx([population.enrolled.sum()] * 25, rel=1e-8)
    np.testing.assert_allclose(replicated(cases.sample(frac=1, random_state=1), 7), weights, rtol=1e-9)
