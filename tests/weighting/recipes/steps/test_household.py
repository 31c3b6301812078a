import subprocess

import numpy as np
import pandas as pd
import pytest

from fieldops.errors import InvalidInput
from tests.support.manual import example
from tests.support.processes import FIELDOPS

LINES, ADULTS = {"phone_lines": {"count": "n"}}, {"adults": {"count": "n"}}


def test_lines_are_capped_at_3_and_no_answer_is_one_line(weigh):
    sample = "base_weight,n 6,1 6,2.0 6,3 6,5 6, 6,NA 6,09 6,DK"
    steps = [{"phone_lines": {"count": "n", "unknown": [7, 9, "dk"]}}]
    result = weigh(sample, steps, replicates=np.full((8, 1), 2.0))
    assert result.weights.T.tolist() == [[6, 3, 2, 2, 6, 6, 6, 6], [12, 6, 4, 4, 12, 12, 12, 12]]
    assert result.steps[-1]["household"]["counts"][-2:] == [
        {"count": 5, "respondents": 1, "factor": 1 / 3},
        {"count": None, "respondents": 4, "factor": 1},
    ]
    assert result.warnings == []


@pytest.mark.parametrize(
    ("counts", "summary"),
    [
        ("1 2 3 6 _", {"mean": 3, "min": 1, "quartiles": [1.75, 2.5, 3.75], "max": 6}),  # R's summary()
        ("_ _", None),
    ],
)
def test_the_summary_is_of_the_answers_before_the_cap(weigh, counts, summary):
    rows = [f"{weight},{count.strip('_')}" for weight, count in enumerate(counts.split(), start=1)]
    assert weigh(" ".join(["base_weight,n", *rows]), [LINES]).steps[-1]["household"]["summary"] == summary


@pytest.mark.parametrize(("cap", "expected"), [(None, [2, 6, 16]), (5, [2, 6, 10])])
def test_adults_have_no_cap_unless_it_is_given(weigh, cap, expected):
    result = weigh("base_weight,n 2,1 2,3 2,8", [{"adults": {"count": "n", "cap": cap}}])
    assert result.weights[:, 0].tolist() == expected


def test_missing_adults_are_refused_or_drawn_within_cells_among_landlines(weigh):
    sample = "phone,sex,n land,f,2 land,m,4 land,f, land,m,99 cell,f,7 cell,f,"
    landlines = {"where": {"phone": "land"}}
    with pytest.raises(InvalidInput, match=r"'n' is missing for 2 cases: '2', '3'.*impute: n"):
        weigh(sample, [{"adults": {"count": "n", "unknown": [99], **landlines}}])
    for seed in range(8):
        filled = {"impute": "n", "also": [99], "within": ["sex"], "seed": seed, **landlines}
        result = weigh(sample, [{"adults": {"count": "filled", **landlines}}], variables={"filled": filled})
        assert result.weights[:, 0].tolist() == [2, 4, 2, 4, 1, 1]


@pytest.mark.parametrize("step", [LINES, ADULTS])
@pytest.mark.parametrize("count", ["0", "-1", "1.5", "two", "inf"])
def test_what_is_no_count_is_refused_with_its_cases(weigh, step, count):
    with pytest.raises(InvalidInput, match=f"1 or more, but is '{count}' for 2 cases: '1', '3'"):
        weigh(f"n,disposition 1,responded {count},responded {count},refused {count},responded", [step])


@pytest.mark.parametrize(("step", "code"), [(LINES, 9), (ADULTS, 99)])
def test_a_count_that_looks_like_a_code_is_pointed_out(weigh, step, code):
    assert f"n has '{code}', taken as counts" in weigh(f"n 1 {code}", [step]).warnings[0]


def test_a_factor_is_applied_to_a_case_once(weigh):
    landlines, mobiles = ({"adults": {"count": "n", "where": {"phone": name}}} for name in ("land", "cell"))
    assert weigh("phone,n land,2 cell,3", [landlines, mobiles]).weights[:, 0].tolist() == [2, 3]
    with pytest.raises(InvalidInput, match="applied already to 1 case: '0'"):
        weigh("phone,n land,2 cell,3", [landlines, ADULTS])


def test_a_misspelt_filter_is_refused(weigh):
    with pytest.raises(InvalidInput, match="phone = 'lnd', which no case has"):
        weigh("phone,n land,2", [{"adults": {"count": "n", "where": {"phone": "lnd"}}}])


def test_later_steps_that_would_undo_the_factor_say_so(weigh):
    sample = "n,disposition 3,responded ,refused"
    with pytest.raises(InvalidInput, match=r"step 2 \(nonresponse\).*Adjust for nonresponse first"):
        weigh(sample, [ADULTS, "nonresponse"])
    result = weigh(sample, ["nonresponse", ADULTS, {"calibrate": {"controls": "frame"}}])
    assert "undoes the change that `adults` made" in result.warnings[0]


def test_the_factors_are_cdcs_for_every_row_of_brfss(shared_data, tmp_path):
    (tmp_path / "recipe.yaml").write_text(example("recipes.md", "Lines and adults", "yaml"))
    source = shared_data / "brfss2016_ohio.csv.gz"
    subprocess.run([FIELDOPS, "weigh", "recipe.yaml", source, "--out", "out"], cwd=tmp_path, check=True)
    cdc, ours = pd.read_csv(source), pd.read_csv(tmp_path / "out/weights.csv")
    assert ours["case_id"].tolist() == cdc["SEQNO"].tolist()
    assert (cdc["QSTVER"] < 20).sum() == 7858
    # CDC's file has eight decimals.
    assert ours["final"].round(8).tolist() == cdc["_RAWRAKE"].round(8).tolist()
