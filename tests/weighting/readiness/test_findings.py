"""Small studies whose findings are worked by hand."""

import numpy as np
import pandas as pd
import pytest

from fieldops.layouts.controls import read_controls
from tests.weighting.random_studies import Fieldwork
from tests.weighting.school_samples import school, study


def listed(fieldwork, **limits):
    """Each finding as (step, kind, level, respondents, needed, the IDs of its certain cases)."""
    return [
        (
            each.place.step,
            each.kind,
            each.level,
            each.respondents,
            each.needed,
            " ".join(fieldwork.ids(each.openings.certain)),
        )
        for each in fieldwork.tried(**{"thin_below": 1} | limits).findings
    ]


REGIONS = """
    id,region,sex,disposition
    n1,north,F,responded n2,north,F,responded n3,north,M,pending
    s1,south,F,pending s2,south,M,refused s3,south,M,hostile_refusal s4,south,M,ineligible
    w1,west,F,incapable w2,west,F,unknown_eligibility
"""


def test_every_empty_cell_of_every_step_is_named_though_the_run_stops_at_the_first():
    steps = [{"nonresponse": {"terms": ["region", "sex"]}}, {"calibrate": {"controls": "totals"}}]
    fieldwork = Fieldwork.of(REGIONS, steps, {"totals": {"sex": {"F": 5, "M": 5}}})
    assert fieldwork.error().details["cells"] == ["region = south", "region = west"]
    assert listed(fieldwork) == [
        ("nonresponse", "empty", "south", 0, 1, "s1 s2"),
        ("nonresponse", "empty", "west", 0, 1, "w2"),
        ("nonresponse", "empty", "M", 0, 1, "n3 s2"),
        ("calibrate", "empty", "M", 0, 1, "n3 s2"),
    ]


def test_a_merge_names_the_cells_that_cause_it_and_a_cell_that_needs_no_adjustment_is_not_thin():
    fieldwork = Fieldwork.of(REGIONS, [{"nonresponse": {"terms": ["region"], "collapse": {"min_cases": 2}}}])
    assert listed(fieldwork) == [
        ("nonresponse", "merged", "south", 0, 2, "s1 s2"),
        ("nonresponse", "merged", "west", 0, 2, "w2"),
    ]
    assert fieldwork.tried(thin_below=1).verdict == "warns"
    rows = "id,sex,disposition a,F,responded b,M,responded c,M,pending"
    assert listed(Fieldwork.of(rows, [{"nonresponse": {"terms": ["sex"]}}]), thin_below=3) == [
        ("nonresponse", "thin", "M", 1, 2, "c")
    ]


def cells(**counts):
    """Rows from `level=(respondents, pending)`."""
    return "id,cell,disposition " + " ".join(
        f"{level}{number},{level},{'responded' if number < done else 'pending'}"
        for level, (done, waiting) in counts.items()
        for number in range(done + waiting)
    )


def test_factors_beyond_a_bound_near_it_and_large_say_how_many_more_would_do():
    # The factors are 10, 8.5, 7.5, 6 and 2. Near the bound of 8 begins at 7.3.
    rows = cells(a=(2, 18), b=(2, 15), c=(2, 13), d=(2, 10), e=(2, 2))
    fieldwork = Fieldwork.of(rows, [{"nonresponse": {"terms": ["cell"], "upper": 8}}])
    found = fieldwork.tried(thin_below=1).findings
    assert [(each.kind, each.level, each.factor, each.needed) for each in found] == [
        ("beyond_bound", "a", 10, 1),
        ("beyond_bound", "b", 8.5, 1),
        ("near_bound", "c", 7.5, 1),
        ("large_factor", "d", 6, 1),
    ]
    assert "`upper` must be at least 10" in found[0].hint
    needs_five = Fieldwork.of(cells(a=(2, 33)), [{"nonresponse": {"terms": ["cell"]}}])
    assert listed(needs_five)[0][:5] == ("nonresponse", "large_factor", "a", 2, 5)
    assert listed(needs_five.completed(range(2, 6)))
    assert needs_five.completed(range(2, 7)).tried(thin_below=1).verdict == "ready"


def test_a_cell_under_its_lower_bound_links_no_cases_and_controls_on_another_scale_are_not_large():
    rows, totals = cells(a=(10, 5), b=(10, 5)), {"t": {"cell": {"a": 2, "b": 10}}}
    bounded = Fieldwork.of(rows, [{"calibrate": {"controls": "t", "lower": 0.5}}], totals)
    assert listed(bounded) == [("calibrate", "beyond_bound", "a", 10, None, "")]
    in_millions = {"t": {"cell": {"a": 2e6, "b": 3e6}}}
    assert listed(Fieldwork.of(rows, [{"calibrate": {"controls": "t"}}], in_millions)) == []


def test_terms_that_only_together_give_a_large_factor_link_the_cases_that_share_them():
    counts = {"F,old": (30, 0), "F,young": (20, 10), "M,old": (20, 10), "M,young": (1, 5)}
    rows = "id,sex,age,disposition " + " ".join(
        f"{pattern.replace(',', '-')}{number},{pattern},{'responded' if number < done else 'pending'}"
        for pattern, (done, waiting) in counts.items()
        for number in range(done + waiting)
    )
    fieldwork = Fieldwork.of(rows, [{"nonresponse": {"terms": ["sex", "age"]}}])
    (finding,) = fieldwork.tried(thin_below=1).findings
    assert (finding.kind, finding.respondents) == ("large_factor", 1)
    assert "sex = M, age = young" in finding.message
    assert fieldwork.ids(finding.openings.certain) == [f"M-young{number}" for number in range(1, 6)]


DRAWN = """
    id,cell,subsample,disposition,nrfu,nrfu_probability
    a1,a,1,responded,, a2,a,1,responded,selected,0.5
    b1,b,2,pending,selected,0.5 b2,b,1,refused,selected,0.5 b3,b,1,pending,not_selected,0.5
    b4,b,1,pending,reserve,0.5 b5,b,1,pending,excluded, b6,b,1,pending,,
"""


@pytest.mark.parametrize(
    ("final", "linked"),
    [
        ({"steps": [{"nonresponse": {"terms": ["cell"]}}]}, "b1 b2"),
        ({"steps": [{"nonresponse": {"terms": ["cell"], "among": "all"}}]}, "b1 b2 b6"),
        ({"phase": 1, "steps": [{"nonresponse": {"terms": ["cell"]}}]}, "b6"),
        ({"steps": [{"subset": {"where": {"subsample": 1}}}, {"nonresponse": {"terms": ["cell"]}}]}, "b2"),
    ],
)
def test_only_cases_that_a_draw_left_open_and_that_count_in_the_step_are_linked(final, linked):
    fieldwork = Fieldwork.of(DRAWN, [])
    fieldwork.document["weights"]["final"] = final
    assert listed(fieldwork) == [("nonresponse", "empty", "b", 0, 1, linked)]


def test_a_case_is_placed_by_derived_variables_and_by_what_is_known_before_its_interview():
    rows = """
        id,age,race,disposition
        r1,20,white,responded r2,70,white,responded r3,20,black,responded
        sure,75,Black,pending blank,75,,pending replaced,75,other,pending young,20,,pending
        white,75,white,pending unknown,,,pending
    """
    variables = {"band": {"cut": "age", "at": [65]}, "filled": {"impute": "race", "also": ["other"]}}
    levels = [f"{band}*{race}" for band in ("1: under 65", "2: 65 and over") for race in ("white", "black")]
    totals = {"t": {"band*filled": dict.fromkeys(levels, 1)}}
    fieldwork = Fieldwork.of(rows, [{"calibrate": {"controls": "t"}}], totals, variables=variables)
    (finding,) = fieldwork.tried(thin_below=1).findings
    openings = finding.openings
    assert (finding.level, fieldwork.ids(openings.certain)) == ("2: 65 and over*Black", ["sure"])
    assert (fieldwork.ids(openings.possible), openings.unplaced) == (["blank", "replaced"], 1)


def test_a_level_that_the_controlling_set_lacks_links_that_sets_cases():
    rows = """
        id,part,sex,disposition
        a1,a,F,responded a2,a,M,pending b1,b,F,responded b2,b,M,responded b3,b,M,pending
    """
    sets = {"a": {"steps": [{"subset": {"where": {"part": "a"}}}]}}
    steps = [
        {"subset": {"where": {"part": "b"}}},
        {"calibrate": {"controls": {"set": "a"}, "terms": ["sex"]}},
    ]
    fieldwork = Fieldwork.of(rows, steps, sets=sets)
    assert listed(fieldwork) == [("calibrate", "empty", "M", 0, 1, "a2")]


def test_missing_values_do_not_hide_the_cells_behind_them():
    rows = "id,sex,disposition a,F,responded b,,responded c,M,pending"
    steps = [{"nonresponse": {"terms": ["sex"]}}, {"calibrate": {"controls": "t"}}]
    found = Fieldwork.of(rows, steps, {"t": {"sex": {"F": 1, "M": 1}}}).tried(thin_below=1).findings
    assert [(each.place.step, each.code, each.level) for each in found] == [
        ("nonresponse", "empty_cell", "M"),
        ("nonresponse", "missing_values", None),
        ("calibrate", "empty_level", "M"),
        ("calibrate", "missing_values", None),
    ]


def test_a_subset_with_no_respondent_links_its_cases_and_leaves_later_steps_unchecked():
    fieldwork = Fieldwork.of(REGIONS, [{"subset": {"where": {"region": "south"}}}, "nonresponse"])
    assert listed(fieldwork) == [("subset", "error", None, 0, 1, "s1 s2")]
    assert [place.step for place in fieldwork.tried().unchecked] == ["nonresponse"]


def test_lone_psus_and_cells_that_a_replicate_empties_are_all_named():
    rows = """
        id,stratum,psu,sex,disposition
        a,h,1,F,responded b,h,2,F,responded c,h,1,M,responded d,h,1,M,pending e,h,2,M,pending
        f,x,1,F,responded g,y,1,F,responded
    """
    fieldwork = Fieldwork.of(rows, [{"nonresponse": {"terms": ["sex"]}}], replicates={})
    assert listed(fieldwork) == [
        ("replicates", "lone_psu", "x", None, None, ""),
        ("replicates", "lone_psu", "y", None, None, ""),
        ("nonresponse", "replicate", "M", 1, 1, "e"),
    ]
    assert "without PSU '1' of stratum 'h'" in fieldwork.tried().findings[2].message
    assert [each[1] for each in listed(fieldwork, replicates=False)] == ["lone_psu", "lone_psu"]


def test_schools_and_their_students_have_cells_of_their_own():
    enrolled = {"enrolled_9": 40, "enrolled_9_female": 20, "enrolled_9_male": 20}
    rows = study(
        school("full", {"9": "FFFFFMMM---"}, **enrolled),
        school("silent", {"9": "--"}, sector="private", **enrolled),
        school("asked", disposition="pending", sector="private", supplies={"9": 1}),
        school("hostile", disposition="hostile_refusal", sector="private", supplies={"9": 1}),
    )
    rows.loc[["full-9-9", "full-9-10"], "sex"] = ["male", "female"]
    steps = ["student_nonresponse", {"school_nonresponse": {"terms": ["sector"]}}]
    fieldwork = Fieldwork(pd.DataFrame(rows), {"weights": {"final": {"steps": steps}}})
    assert listed(fieldwork) == [
        ("school_nonresponse", "empty", "private", 0, 1, "silent-9-1 silent-9-2"),
        (None, "silent_school", "silent", 0, 1, "silent-9-1 silent-9-2"),
        ("student_nonresponse", "merged", "full*9*male", 3, 2, "full-9-9"),
    ]
    possible = [fieldwork.ids(each.openings.possible) for each in fieldwork.tried(thin_below=1).findings]
    assert possible == [["asked"], [], ["full-9-11"]]
    filled = fieldwork.completed(np.flatnonzero(rows.index == "silent-9-1"))
    assert (filled.tried().verdict, filled.error()) == ("warns", None)


def test_the_cases_that_lack_a_number_are_a_cell_and_controls_may_be_shares():
    rows = "id,age,sex,disposition a,20,F,responded b,40,F,responded c,30,M,pending d,,F,pending"
    steps = [{"nonresponse": {"terms": [{"numeric": "age"}], "missing": "level"}}]
    assert listed(Fieldwork.of(rows, steps)) == [("nonresponse", "empty", "(missing)", 0, 1, "d")]
    shares, _ = read_controls(b"variable,level,share\nsex,F,0.5\nsex,M,0.5\n", "t.csv")
    fieldwork = Fieldwork.of(rows, [{"calibrate": {"controls": "t"}}], {"t": shares}, replicates={})
    assert listed(fieldwork)[0] == ("calibrate", "empty", "M", 0, 1, "c")


def test_a_cell_that_cannot_be_trimmed_links_its_open_cases():
    totals = {"t": {"cell": {"a": 100, "b": 10}}}
    steps = [{"poststratify": {"controls": "t", "terms": ["cell"]}}, {"trim": {"limit": 30}}]
    fieldwork = Fieldwork.of(cells(a=(2, 2), b=(10, 2)), steps, totals)
    assert listed(fieldwork, large_factor=10) == [("trim", "error", None, None, None, "a2 a3")]
    assert fieldwork.completed([2, 3]).error() is None


@pytest.mark.parametrize("step", [{"nonresponse": {}}, {"poststratify": {"controls": "frame"}}])
def test_a_cell_whose_open_cases_are_of_unknown_eligibility_is_not_overlooked(step):
    rows = cells(a=(4, 0), b=(1, 2), c=(0, 2)) + " a9,a,refused"
    ((name, options),) = step.items()
    steps = ["unknown_eligibility", {name: options | {"terms": ["cell"]}}]
    fieldwork = Fieldwork.of(rows, steps, study={"presume_eligible": False})
    assert fieldwork.error() is None
    assert listed(fieldwork, thin_below=3) == [
        (name, "thin", "b", 1, 2, "b1 b2"),
        (name, "thin", "c", 0, 3, "c0 c1"),
    ]


@pytest.mark.parametrize("step", ["nonresponse", "propensity_classes"])
def test_a_study_is_not_ready_because_its_only_nonrespondents_are_of_unknown_eligibility(step):
    steps = [{step: {"terms": ["cell"]}}]
    fieldwork = Fieldwork.of(cells(a=(2, 1), b=(0, 2)), steps, study={"presume_eligible": False})
    assert (fieldwork.tried().verdict, fieldwork.error()) == ("warns", None)
    assert listed(fieldwork) == [(step, "unadjusted", None, None, None, "a2 b0 b1")]
    assert fieldwork.completed([2, 3, 4]).tried().verdict == "ready"


def test_a_response_step_that_an_earlier_one_left_nothing_to_do_is_no_finding():
    rows = cells(a=(2, 1)) + " a9,a,refused"
    fieldwork = Fieldwork.of(rows, ["nonresponse", "nonresponse"], study={"presume_eligible": False})
    assert listed(fieldwork) == []
