import hashlib
import json

import pandas as pd
import pytest

from fieldops.errors import InvalidInput
from weighting.files import weigh_files

RECIPE = """
columns: {case_id: id, base_weight: w}
weights:
  final: {from: adjusted, steps: [calibrate: {controls: totals.csv, lower: 0.3, upper: 3}]}
  adjusted: {steps: [nonresponse: {terms: [group]}]}
"""
SAMPLE = """id,w,disposition,group
001017,1,responded,no
1017,3,Responded ,no
NA,4,refused,no
A/7,5,ineligible,no
12.0,2,responded,<b>x</b>
"""


@pytest.fixture
def run(tmp_path):
    def weigh(recipe=RECIPE, sample=SAMPLE, name="sample.csv", out="out"):
        (tmp_path / "totals.csv").write_text("variable,level,total\ngroup,no,16\ngroup,<b>x</b>,3\n")
        (tmp_path / "recipe.yaml").write_text(recipe)
        (tmp_path / name).write_text(sample)
        return weigh_files(tmp_path / "recipe.yaml", tmp_path / name, tmp_path / out)

    return weigh


def test_weights_keep_the_inputs_order_and_ids(run, tmp_path):
    run()
    assert (tmp_path / "out/weights.csv").read_text().split() == [
        "case_id,final,adjusted",
        "001017,4.0,2.0",
        "1017,12.0,6.0",
        "NA,0.0,0.0",
        "A/7,,",
        "12.0,3.0,2.0",
    ]


def test_the_record_accounts_for_inputs_and_steps(run, tmp_path):
    record = run()
    assert json.loads((tmp_path / "out/run.json").read_text()) == record
    assert {entry["name"]: entry["sha256"] for entry in record["inputs"]} == {
        name: hashlib.sha256((tmp_path / name).read_bytes()).hexdigest()
        for name in ("recipe.yaml", "sample.csv", "totals.csv")
    }
    assert record["cases"] == {"total": 5, "respondents": 3, "eligible": 4, "ineligible": 1, "unknown": 0}
    sums = [(step["step"], step["weights"]["sum"]) for step in record["sets"]["final"]["steps"]]
    assert sums == [("base_weight", 6), ("nonresponse", 10), ("calibrate", 19)]
    assert record["warnings"] == []


def test_the_report_escapes_what_users_wrote(run, tmp_path):
    run(RECIPE.replace("[group]", "[group], collapse: {min_cases: 2, order: {group: [<i>]}}"), name="a&b.csv")
    report = (tmp_path / "out/report.html").read_text()
    assert [text for text in ("<b>", "<i>", "a&b") if text in report] == []
    assert "&lt;b&gt;x&lt;/b&gt;" in report
    assert "a&amp;b.csv" in report
    assert "<code>order</code> does not list" in report


def test_the_report_gives_each_step_once_with_its_settings(run, tmp_path):
    run()
    report = (tmp_path / "out/report.html").read_text()
    assert report.count("<code>terms: [group]</code>") == 1
    assert report.count("<h4") == 2
    assert "lower: 0.3, upper: 3.0, controls: totals.csv" in report


def test_absent_columns_are_noted(run):
    record = run("weights: {final: {}}", "case_id,wt,status\n1,5,refused\n")
    assert record["sets"]["final"]["weights"]["sum"] == 1
    assert "no base_weight column" in record["warnings"][0]
    assert "no disposition column" in record["warnings"][1]


def test_unknown_statuses_are_listed_and_nothing_is_written(run, tmp_path):
    with pytest.raises(InvalidInput) as caught:
        run(sample=SAMPLE + "8,1,xx,no\n9,1,,no\n")
    listed = json.dumps(caught.value.as_dict())
    assert "'xx' is not a disposition" in listed
    assert "The disposition is blank" in listed
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"name": "weights.csv", "out": "."}, "would_overwrite"),
        ({"out": "totals.csv"}, "unwritable_output"),
        ({"recipe": RECIPE.replace("totals.csv", "absent.csv")}, "unreadable_file"),
    ],
)
def test_trouble_with_files_is_explained(run, options, code):
    with pytest.raises(InvalidInput) as caught:
        run(**options)
    assert caught.value.code == code


def test_the_gss_2018_cohort_gives_r_surveys_weights(run, tmp_path, shared_data):
    panel = pd.read_csv(shared_data / "gss_panel_2016_2020.csv", dtype=str)
    recipe = """
        columns: {case_id: yearid, base_weight: wtssnr_w1, disposition: panstat}
        codes: {0: pending, 1: responded, 2: noncontact, 3: ineligible, 33: deceased}
        weights: {final: {steps: [calibrate: {terms: [sex_w1, race_w1, region_w1], controls: frame}]}}
    """
    record = run(recipe, panel[panel["samptype"] == "2018"].to_csv(index=False))
    assert [record["cases"][name] for name in ("total", "eligible", "respondents")] == [2348, 2281, 1014]
    summary = record["sets"]["final"]["weights"]
    assert [summary["sum"], summary["uwe"]] == pytest.approx([2290.289115, 1.433076535], rel=1e-9)
    weights = pd.read_csv(tmp_path / "out/weights.csv", index_col="case_id")["final"]
    expected = [6.796630359, 2.699443457, 2.718652143]
    assert weights[[20180001, 20180002, 20180003]].tolist() == pytest.approx(expected, rel=1e-9)
