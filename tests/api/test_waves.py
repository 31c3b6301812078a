import pytest

from tests.support.client import Api
from tests.support.studies import member, new_study


@pytest.fixture
def second(manager):
    rows = ["case_id,base_weight,stratum,psu,team,age,town,disposition"]
    rows += [
        "007,10,h,1,north,30,x,responded",
        "b,20,h,2,south,40,y,responded",
        "c,30,h,2,,50,z,refused",
        "d,5,h,1,,60,z,ineligible",
    ]
    manager.load("cases", "\n".join(rows))
    manager.freeze()
    manager.post("/studies/", {"slug": "second", "name": "Wave 2", "status_date": "2018-01-01"})
    return Api(manager.user, "second")


def test_respondents_start_again_with_their_frozen_weights(manager, second):
    manager.patch("cases/b/", {"variables": {"age": "41"}})
    result = second.job("previous-wave/", {"study": "s", "variables": ["Age"], "suffix": "_w1"})
    assert (result["cases"], result["freeze"], result["behind_ledger"]) == (2, "final", True)
    fields = ["case_id", "base_weight", "psu", "team", "disposition", "variables"]
    assert [[case[name] for name in fields] for case in second.all("cases/")] == [
        ["007", 20, "1", "north", "pending", {"age_w1": "30", "previous_wave": "s"}],
        ["b", 40, "2", "south", "pending", {"age_w1": "40", "previous_wave": "s"}],
    ]
    assert second.post("previous-wave/", {"study": "s"}, 409)["code"] == "study_has_cases"


def test_an_import_cannot_overwrite_the_first_wave_or_bring_back_its_nonrespondents(second):
    second.job("previous-wave/", {"study": "s", "editable": ["town"]})
    assert second.load("variables", "case_id,age\nb,42", "failed")["code"] == "locked_variable"
    assert second.load("cases", "case_id,base_weight\nb,20", "failed")["code"] == "locked_variable"
    assert second.load("cases", "case_id,disposition\nc,responded", "failed")["code"] == "closed_sample"
    assert second.load("cases", "case_id,town,age_w2,disposition\nb,w,42,responded")["cases_changed"] == 1


def test_it_takes_a_manager_of_both_studies(manager, second):
    reader = member(manager, "reader")
    second.put(f"members/{reader.user.username}/", {"role": "manager"})
    Api(reader.user, "second").post("previous-wave/", {"study": "s"}, 403)
    assert new_study("third").post("previous-wave/", {"study": "s"}, 404)["code"] == "unknown_study"
    assert second.post("previous-wave/", {"study": "s", "weights": "other"}, 404)["code"] == "unknown_set"


def test_the_wave_and_its_estimates_say_that_the_earlier_adjustments_are_taken_as_fixed(manager, second):
    (warning,) = second.job("previous-wave/", {"study": "s"})["warnings"]
    assert "replicate weights are not carried over" in warning
    second.load("events", "case_id,disposition\n007,responded\nb,responded")
    second.freeze()
    assert warning in second.job("estimates/", {"mean": "age"})["warnings"]
    assert warning not in manager.job("estimates/", {"mean": "age"})["warnings"]


def test_a_design_that_only_the_earlier_recipe_held_is_named(manager, second):
    manager.put("recipe/", {"weights": {"final": {}}, "replicates": {"psu": "town", "stratum": None}})
    manager.job("freezes/final/runs/")
    warnings = second.job("previous-wave/", {"study": "s"})["warnings"]
    assert "set 'stratum', 'psu' under `replicates`" in warnings[1]
