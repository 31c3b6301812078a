import json
import re

import pytest
import yaml

from fieldops.errors import InvalidInput
from tests.support.markup import Markup
from tests.weighting.random_studies import Fieldwork, household_study
from tests.weighting.school_samples import school, study, weighed
from weighting.examples import example_text
from weighting.outputs import wording
from weighting.outputs.report import render_report
from weighting.recipes.recipe import Recipe
from weighting.recipes.steps import STEPS
from weighting.recipes.weighing import Weighing

FOLLOWED_UP = """
    id,base_weight,disposition,nrfu,nrfu_probability,stratum,psu,sex
    a,10,responded,,,h1,1,F
    b,10,responded,selected,0.5,h1,2,M
    c,30,refused,selected,0.5,h1,2,F
    d,60,noncontact,not_selected,0.5,h2,1,M
    e,20,responded,not_selected,0.5,h2,2,F
    f,5,responded,selected,1,h2,3,M
    g,15,hostile_refusal,excluded,,h2,3,F
    h,50,ineligible,,,h2,3,F
"""


def record_of(fieldwork):
    """As it comes back from run.json."""
    record = Weighing(*fieldwork.inputs()).full_sample([], [])[1]
    return json.loads(json.dumps(record, allow_nan=False))


def report_of(text, steps=(), tables=None, **more):
    return Markup(render_report(record_of(Fieldwork.of(text, list(steps), tables, **more)), "A title"))


def assert_sound(page):
    """It loads nothing, its links lead somewhere, and its marks lie on their charts."""
    assert not {tag for tag, _ in page.tags} & {"script", "img", "iframe", "object", "form", "b"}
    assert not [name for _, given in page.tags for name in given if name.startswith("on") or name == "src"]
    ids = page.values("id")
    assert len(set(ids)) == len(ids)
    assert set(page.values("href")) <= {"data:,", *(f"#{each}" for each in ids)}
    for attribute in ("x", "x1", "x2", "cx", "width"):
        places = [float(value.rstrip("%")) for value in page.values(attribute)]
        assert [place for place in places if not -0.01 <= place <= 100.01] == []
    assert not re.search(r"\b(None|nan|inf)\b", page.text)


def test_a_files_columns_tell_its_design_and_its_draw():
    page = report_of(FOLLOWED_UP)
    assert (
        "2 strata and 5 PSUs. The base weights of 8 cases run from 5.000 to 60.00 and sum to 200.0"
        in page.text
    )
    assert page.row("h2") == ["3", "5", "2", "150.0"]
    draw = next(row for above, row in zip(page.rows, page.rows[1:], strict=False) if above[0] == "Draw")
    assert draw[1:] == ["5", "1", "1", "3", "1", "0.5000", "2", "1"]


def test_statuses_and_rates_hold_the_phase_2_factor():
    # b and c stand for a pool of 100, so b has 25. With a, e and f that is 60 of the eligible 150.
    page = report_of(FOLLOWED_UP)
    assert page.row("Eligible, responded") == ["4", "50.0%", "60.0", "30.0%"]
    assert page.row("Respondents among the eligible")[:2] == ["57.1%", "40.0%"]
    assert page.row("Hostile refusal") == ["R, refusal", "1", "12.5%", "15.0"]


def test_each_step_has_its_distribution_factors_and_controls():
    totals = {"totals": {"sex": {"F": 60.0, "M": 90.0}}}
    fieldwork = Fieldwork.of(FOLLOWED_UP, [{"calibrate": {"controls": "totals"}}], totals)
    record = record_of(fieldwork)
    # The weights are 20, 40, 75 and 15, and R's quantile() gives these.
    assert record["sets"]["final"]["steps"][-1]["quantiles"] == pytest.approx(
        {"p5": 15.75, "p25": 18.75, "p50": 30, "p75": 48.75, "p95": 69.75}
    )
    page = Markup(render_report(record, ""))
    assert page.row("Calibration") == [
        *("4", "150.0", "15.00", "30.00", "75.00"),
        *("1.396", "2.866", "2.0000", "3.0000"),  # 4 x 7850 / 150^2, and 4 over that
    ]
    assert page.row("M") == ["2", "30.00", "90.00", "90.00"]
    assert "Every control is met" in page.text
    record["sets"]["final"]["steps"][-1]["controls"][1]["achieved"] = 99
    assert "within 10.00% of their controls" in Markup(render_report(record, "")).text


def test_the_summary_lists_what_the_steps_decided_and_only_that():
    assert "No cell was merged, no value imputed and no weight trimmed." in report_of(FOLLOWED_UP).text
    steps = [
        {"nonresponse": {"terms": ["sex"], "among": "all", "collapse": {"min_cases": 3}}},
        {"trim": {"limit": 45}},
    ]
    page = report_of(FOLLOWED_UP, steps)
    assert [row[1:] for row in page.rows if row[0] == "final" and len(row) == 3] == [
        ["Nonresponse", "1 cell made by merging"],
        ["Trimming", "2 weights trimmed to the limit"],
    ]


def test_a_file_of_respondents_claims_no_response_rate():
    page = report_of("id a b c")
    assert "tell nothing of response rates" in page.text
    assert "RR3" not in page.text


def test_rates_say_that_they_leave_out_sampled_cases_which_the_file_lacks():
    page = report_of("id,disposition a,responded b,refused", [{"base_weights": {"frame": 100, "sample": 5}}])
    assert "These figures leave out 3 cases" in page.text


def test_a_lone_psu_costs_the_errors_and_not_the_run():
    page = report_of(FOLLOWED_UP.replace("h1,2", "h1,1"), outcomes=["sex"])
    assert "The rates have no intervals. There is only one PSU in stratum 'h1'." in page.text
    assert "There are no standard errors. There is only one PSU in stratum 'h1'." in page.text
    assert page.row("F") == ["final", "50.0%"]


def test_a_school_studys_rates_weigh_each_school_by_its_students():
    cases = study(
        school("a", {"9": "FM--"}),
        school("b", {"9": "FFM-"}),
        school("c", disposition="refused", covered_enrolment=200),
    )
    page = Markup(render_report(weighed(cases, [])[1], ""))
    assert page.row("Schools") == ["3", "3", "2", "66.7%", "50.0%"]
    assert page.row("Overall") == ["41.7%", "31.2%"]
    without = Markup(render_report(weighed(cases.drop(columns="covered_enrolment"), [])[1], ""))
    assert without.row("Overall") == ["41.7%", wording.NO_VALUE]


def test_markup_stays_text_wherever_a_name_appears():
    text = re.sub(r"\b(h1|F|sex|a)\b", r"<b>\1", FOLLOWED_UP)
    steps = [{"nonresponse": {"terms": ["<b>sex"], "among": "all"}}, {"trim": {"limit": 45}}]
    record = record_of(Fieldwork.of(text, steps, outcomes=["<b>sex"]))
    record["warnings"].append("<b>`<b>`")
    page = Markup(render_report(record, "</title><script>"))
    assert_sound(page)
    assert [name for name in ("<b>h1", "<b>F", "<b>sex", "</title><script>") if name not in page.text] == []


@pytest.mark.parametrize(
    "weights",
    [[1], [7, 7, 7], [1e-12, 2e-12, 9e-9], [1e15, 3e14, 1], [1000, 1000.001, 1000.0005], [1, 1 + 1e-13]],
)
def test_any_scale_of_weights_can_be_drawn(weights):
    rows = " ".join(f"{number},{weight!r},{number % 3}" for number, weight in enumerate(weights * 21))
    assert_sound(report_of(f"id,base_weight,y {rows}", outcomes=["y", {"numeric": "y"}]))


def test_negative_weights_can_be_drawn():
    rows = " ".join(f"{number},{number}" for number in range(30))
    steps = [
        {
            "calibrate": {
                "terms": [{"numeric": "x"}, "stratum"],
                "controls": "t",
                "method": "linear",
                "missing": "level",
            }
        }
    ]
    page = report_of(f"id,x {rows}", steps, {"t": {"x": {"": 1000.0}, "stratum": {"": 30.0}}})
    assert_sound(page)
    assert page.row("Calibration")[2].startswith("-")


def test_random_studies_give_sound_reports_with_every_warning():
    reported = 0
    for seed in range(30):
        fieldwork = household_study(seed)
        fieldwork.document["outcomes"] = ["race", {"numeric": "age"}]
        try:
            record = record_of(fieldwork)
        except InvalidInput:
            continue
        page, reported = Markup(render_report(record, "")), reported + 1
        assert_sound(page)
        assert [text for text in record["warnings"] if text.replace("`", "") not in page.text] == []
    assert reported >= 5


def test_the_record_of_an_earlier_version_still_has_a_report():
    record = record_of(Fieldwork.of(FOLLOWED_UP, [{"nonresponse": {"among": "all"}}], outcomes=["sex"]))
    for key in ("selections", "design", "field_work", "outcome_errors"):
        del record[key]
    del record["sets"]["final"]["histogram"]
    for step in record["sets"]["final"]["steps"]:
        del step["quantiles"]
    for row in record["outcomes"]:
        del row["errors"]
    page = Markup(render_report(record, ""))
    assert_sound(page)
    assert (page.row("Nonresponse")[:2], page.row("F")) == (["4", "150.0"], ["final", "50.0%"])


@pytest.mark.parametrize(
    ("verdict", "words"),
    [
        ("identical", "are identical to those"),
        ("equal", "apart from rounding"),
        ("different", "weights differ from"),
    ],
)
def test_a_rebuilt_run_says_how_it_came_out(verdict, words):
    record = record_of(Fieldwork.of(FOLLOWED_UP, []))
    assert words not in render_report(record, "")
    assert words in render_report(record | {"rebuilt": {"verdict": verdict}}, "")


def test_every_step_has_words_of_its_own():
    for words in (wording.step_title, wording.step_purpose):
        assert len({words(name) for name in STEPS}) == len(STEPS)


@pytest.mark.parametrize("name", ["add_health", "schools", "telephone_metro"])
def test_the_printed_recipe_is_the_recipe(name):
    document = Recipe.parse(yaml.safe_load(example_text(name)), "recipe").document()
    assert yaml.safe_load(wording.recipe_text(document)) == document


@pytest.mark.parametrize(
    ("value", "beside", "text"),
    [
        (21656084.4, [], "21,656,084"),
        (1.71649, [], "1.716"),
        (70.83, [1003.5], "71"),
        (0.004, [5000], "0.004"),
        (0, [], "0"),
    ],
)
def test_figures(value, beside, text):
    assert wording.figure(value, beside) == text
