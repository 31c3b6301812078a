import json

import numpy as np
import pytest
import yaml

from tests.support.manual import example
from weighting.files import weigh_files


@pytest.fixture
def run(tmp_path):
    def weigh(sample, steps=(), **more):
        (tmp_path / "sample.csv").write_text(sample)
        (tmp_path / "recipe.json").write_text(json.dumps({"weights": {"final": {"steps": steps}}, **more}))
        return weigh_files(tmp_path / "recipe.json", tmp_path / "sample.csv", tmp_path / "out")

    return weigh


@pytest.fixture
def clustered(cohort):
    """Simulated, with six PSUs in each stratum and some answers missing."""
    cases = cohort(3).drop(columns=["nrfu", "nrfu_probability", "date_of_death"])
    random = np.random.default_rng(1)
    smokes = random.choice(["yes", "no", ""], len(cases), p=[0.3, 0.6, 0.1])
    return cases.assign(psu=random.integers(6, size=len(cases)), smokes=smokes).to_csv(index_label="case_id")


def estimates_and_errors(record):
    rows = record["outcomes"]
    return [row["estimates"]["final"] for row in rows] + [row["errors"]["final"]["se"] for row in rows]


_IN_R = """
    library(survey)
    d <- read.csv("sample.csv", na.strings = "", stringsAsFactors = TRUE)
    d$final <- read.csv("out/weights.csv")$final
    d$final[is.na(d$final)] <- 0
    {design}
    found <- list(svymean(~smokes, design, na.rm = TRUE), svymean(~age, design))
    cat(format(c(unlist(lapply(found, coef)), unlist(lapply(found, SE))), digits = 15))
"""


def test_the_error_of_a_mean_of_cases_is_s_over_root_n(run):
    record = run("case_id,y\na,1\nb,2\nc,6\n", outcomes=[{"numeric": "y"}])
    assert estimates_and_errors(record) == pytest.approx([3, (7 / 3) ** 0.5])
    assert (record["outcome_errors"]["method"], record["outcome_errors"]["degrees_of_freedom"]) == (
        "taylor",
        2,
    )


def test_taylor_errors_are_those_of_r(run, clustered, run_r, tmp_path):
    record = run(clustered, [{"nonresponse": {"terms": ["sex"]}}], outcomes=["smokes", {"numeric": "age"}])
    design = "design <- svydesign(~psu, strata = ~stratum, weights = ~final, data = d, nest = TRUE)"
    assert estimates_and_errors(record) == pytest.approx(
        run_r(_IN_R.format(design=design), tmp_path), rel=1e-9
    )


def test_replicate_errors_are_those_of_rs_own_jackknife_and_poststratification(
    run, clustered, run_r, tmp_path
):
    (tmp_path / "totals.csv").write_text("variable,level,total\nsex,F,70000\nsex,M,60000\n")
    record = run(
        clustered,
        [{"poststratify": {"terms": ["sex"], "controls": "totals.csv"}}],
        outcomes=["smokes", {"numeric": "age"}],
        replicates={"block_size": 7},
    )
    design = """
        design <- svydesign(~psu, strata = ~stratum, weights = ~base_weight, data = d, nest = TRUE)
        design <- subset(as.svrepdesign(design, "JKn", mse = TRUE), disposition == "responded")
        design <- postStratify(design, ~sex, data.frame(sex = c("F", "M"), Freq = c(70000, 60000)))
    """
    assert record["outcome_errors"]["method"] == "replicates"
    assert estimates_and_errors(record) == pytest.approx(
        run_r(_IN_R.format(design=design), tmp_path), rel=1e-7
    )
    assert json.loads((tmp_path / "out/run.json").read_text())["outcomes"] == record["outcomes"]
    assert "Standard errors are from the 24 replicates" in (tmp_path / "out/report.html").read_text()


def test_each_error_goes_to_its_own_row_past_an_outcome_that_nobody_answered(run):
    rows = "".join(f"{number},,{number % 12},{number < 6}\n" for number in range(24))
    record = run(f"case_id,blank,y,first\n{rows}", outcomes=["blank", {"numeric": "blank"}, "y", "first*y"])
    empty, *shares = record["outcomes"]
    assert (empty["estimates"], "errors" in empty, len(shares)) == ({"final": None}, False, 12 + 18)
    for row in shares:
        share = row["estimates"]["final"]
        assert row["errors"]["final"]["se"] == pytest.approx((share * (1 - share) / 23) ** 0.5)


def test_a_mark_for_missing_among_numeric_codes_is_no_level(run):
    record = run("case_id,y\na,1\nb,2\nc,NA\nd,2\n", outcomes=["y"])
    assert {row["level"]: row["estimates"]["final"] for row in record["outcomes"]} == pytest.approx(
        {"1": 1 / 3, "2": 2 / 3}
    )


def test_the_manuals_example_gives_every_estimate_an_error(run, clustered):
    text = example("diagnostics.md", "Key outcomes", "yaml")
    recipe = yaml.safe_load(text)
    record = run(clustered.replace(",age,", ",income,", 1), recipe.pop("weights")["final"]["steps"], **recipe)
    assert [row["errors"]["final"]["se"] > 0 for row in record["outcomes"]] == [True] * (2 + 4 + 1)
