"""Telephone weights from end to end: against R, and by the example recipes on files."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from server.demo.simulated_households import METRO, NATIONAL
from tests.support.manual import example
from weighting.examples import example_text
from weighting.files import weigh_files

R = json.loads((Path(__file__).parents[2] / "references" / "telephone.json").read_text())
CASES_OF_R = pd.DataFrame(R["cases"])
COMPLETES = (CASES_OF_R["disposition"] == "responded").to_numpy()
AS_IN_R = {
    "study": {"presume_eligible": False},
    "weights": {
        "final": {
            "steps": [
                {"base_weights": {"strata": ["stratum"], "frame": R["frame"]}},
                {"casro": {"terms": ["area"]}},
                {"phone_lines": {"count": "lines", "unknown": [9]}},
                {"adults": {"count": "adults"}},
                {
                    "poststratify": {
                        "controls": "population.csv",
                        "terms": ["sex", "age"],
                        "missing": "deflate",
                    }
                },
                "trim",
            ]
        }
    },
    "replicates": {"method": "jackknife"},
}


@pytest.fixture
def run(tmp_path):
    """Gives the record, and the weights with their replicates, by case."""

    def weigh(recipe, cases, controls):
        (tmp_path / "recipe.yaml").write_text(recipe)
        cases.to_csv(tmp_path / "cases.csv", index_label="case_id")
        controls.to_csv(tmp_path / "population.csv")
        record = weigh_files(tmp_path / "recipe.yaml", tmp_path / "cases.csv", tmp_path / "out")
        files = (tmp_path / "out" / name for name in ("weights.csv", "replicates_final.csv"))
        tables = [pd.read_csv(path, index_col=0) for path in files]
        return record, pd.concat(tables, axis=1).fillna(0)

    return weigh


def test_each_steps_weights_and_the_jackknife_errors_are_rs(run, tmp_path):
    controls = (
        pd.Series(R["population"], name="total").rename_axis("level").to_frame().assign(variable="sex*age")
    )
    record, weights = run(json.dumps(AS_IN_R), CASES_OF_R, controls)
    assert record["sets"]["final"]["steps"][-1]["trimming"]["at_limit"] > 1
    trail = pd.read_csv(tmp_path / "out/factors_final.csv", index_col=0)[COMPLETES].cumprod(axis=1)
    for label in ["1_casro", "3_adults", "4_poststratify", "5_trim"]:
        assert trail[label].tolist() == pytest.approx(R["weights"][label[2:]], rel=1e-9)
    totals = CASES_OF_R["rides"].to_numpy() @ weights.to_numpy()
    estimates = np.array([totals / weights.sum().to_numpy(), totals])
    errors = np.sqrt((estimates[:, 1:] - estimates[:, :1]) ** 2 @ record["replicates"]["coefficients"])
    assert estimates[:, 0] == pytest.approx(R["estimates"]["value"], rel=1e-9)
    assert errors == pytest.approx(R["estimates"]["se"], rel=1e-8)


@pytest.mark.parametrize("name", R["trim_weights"])
def test_equal_shares_are_those_of_rs_trim_weights(weigh, name):
    rule, constant = name.split("_")
    cases = pd.DataFrame({"base_weight": R["weights"]["poststratify"]})
    result = weigh(cases, [{"trim": {rule: constant, "redistribute": "equal"}}])
    assert result.steps[-1]["trimming"]["cases"]
    assert result.weights[:, 0] == pytest.approx(R["trim_weights"][name], rel=1e-9)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("name", "households", "total"), [("national", NATIONAL, 229_683_833), ("metro", METRO, 54_768_758)]
)
def test_the_examples_sum_to_the_published_totals_under_the_threshold(run, name, households, total, seed):
    recipe = example_text(f"telephone_{name}").replace("jackknife}", "jackknife, count: 20}")
    record, weights = run(recipe, households.sample(seed), households.controls())
    assert weights.sum().tolist() == pytest.approx([total] * 21, rel=1e-12)
    final = weights["final"][weights["final"] > 0]
    *_, untrimmed, trimmed = record["sets"]["final"]["steps"]
    assert final.max() == trimmed["trimming"]["limit"] < untrimmed["weights"]["max"]
    assert final.max() <= np.sqrt(10 * (final**2).mean())
    assert record["warnings"] == []


def test_the_manuals_recipe_sums_to_the_population(run):
    _, weights = run(example("recipes.md", "Telephone households", "yaml"), METRO.sample(0), METRO.controls())
    assert weights.sum().tolist() == pytest.approx([54_768_758] * 101, rel=1e-12)


def test_neither_row_order_nor_block_size_changes_a_weight(run):
    cases, recipe = NATIONAL.sample(3), example_text("telephone_national")
    (first, weights), (second, again) = (
        run(
            recipe.replace("jackknife}", f"jackknife, count: 12, block_size: {size}}}"),
            rows,
            NATIONAL.controls(),
        )
        for size, rows in [(12, cases), (5, cases.sample(frac=1, random_state=1))]
    )
    assert again.loc[weights.index].to_numpy() == pytest.approx(weights.to_numpy(), rel=1e-9)
    assert first["imputations"] == second["imputations"]


def test_the_report_has_every_merge_imputation_and_trim(run, tmp_path):
    recipe = example_text("telephone_metro").replace("min_cases: 30", "min_cases: 60")
    record, _ = run(recipe.replace("jackknife}", "jackknife, count: 5}"), METRO.sample(1), METRO.controls())
    report = (tmp_path / "out/report.html").read_text()
    *_, poststratify, trim = record["sets"]["final"]["steps"]
    imputed, trimmed = record["imputations"]["adults_assigned"], trim["trimming"]
    assert (len(imputed["cases"]), len(trimmed["cases"])) == (imputed["imputed"], trimmed["at_limit"])
    for listed in (
        [", ".join(merge["levels"]) for merge in poststratify["merges"]],
        [case["case_id"] for case in imputed["cases"]],
        [case["case_id"] for case in trimmed["cases"]],
    ):
        assert listed
        assert [text for text in listed if text not in report] == []
    assert "<code>terms: [metro]</code>" in report
    assert "69,120,100" in report
