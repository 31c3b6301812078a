import pytest

from tests.api.test_weights import BY_SEX, CASES, TO_TOTALS
from tests.support.studies import new_study
from weighting.queries import run_comparison


@pytest.fixture
def first(manager):
    """The ID of a run that gave z 2, y 6, x 0, w 2 and v nothing."""
    manager.load("cases", CASES)
    manager.put("recipe/", BY_SEX | {"outcomes": ["sex"]})
    return frozen(manager, "first")


def frozen(api, name, state="succeeded"):
    api.freeze(name, state)
    return api.get(f"freezes/{name}/")["run"]["id"]


def again(api, recipe):
    job = api.post("freezes/first/runs/", {"recipe": recipe}, 202)
    api.finish(job)
    return job["id"]


@pytest.mark.parametrize("rows_at_once", [1, 2, 5, 100])
def test_two_freezes_differ_in_their_cases_and_so_in_their_weights(manager, first, monkeypatch, rows_at_once):
    monkeypatch.setattr(run_comparison, "ROWS_AT_ONCE", rows_at_once)
    manager.record("x", "responded")
    manager.post("cases/z/corrections/", {"disposition": "ineligible", "reason": "r"})
    manager.load(
        "cases",
        "case_id,base_weight,sex,disposition,phone\nu,6,M,responded,1\nw,4,M,responded,2\nv,5,F,ineligible,3",
    )
    second = frozen(manager, "second")
    found = manager.get(f"runs/{second}/comparison/")
    assert (found["before"]["run"], found["after"]["freeze"]) == (first, "second")
    assert [found[key] for key in ("rules", "recipe", "controls", "versions")] == [[]] * 4
    changes = {change["name"]: change for change in found["cases"]["changes"]}
    assert {name: change["count"] for name, change in changes.items()} == {
        "base_weight": 1,
        "disposition": 2,
        "eligibility": 1,
        "respondent": 2,
        "sex": 1,
    }
    assert changes["sex"]["commonest"] == [{"before": "M", "after": "F", "count": 1}]
    (moved,) = found["sets"]
    assert (moved["before"]["sum"], moved["after"]["sum"]) == pytest.approx((10, 17))
    assert [(case["case_id"], case["before"]) for case in moved["gained"]["largest"]] == [
        ("u", None),
        ("x", 0),
    ]
    assert moved["lost"]["largest"] == [{"case_id": "z", "before": pytest.approx(2), "after": None}]
    assert [moved["ratios"][key] for key in ("min", "max")] == pytest.approx([0.5, 2])
    assert moved["outcomes"][0]["difference"] == pytest.approx(7 / 17 - 0.8)

    back = manager.get(f"runs/{first}/comparison/?baseline={second}")
    assert [each["cases"][key] for each in (found, back) for key in ("added", "removed")] == [1, 0, 0, 1]
    assert [case["case_id"] for case in back["sets"][0]["lost"]["largest"]] == ["u", "x"]
    assert back["sets"][0]["share_moved"] == pytest.approx(moved["share_moved"])


def test_two_runs_of_one_freeze_differ_in_recipe_and_controls(manager, first):
    manager.load("controls", "variable,level,total\nsex,F,8\nsex,M,3", filename="totals.csv")
    second = again(manager, TO_TOTALS)
    manager.load("controls", "variable,level,total\nsex,F,8\nsex,M,4", filename="totals.csv")
    found = manager.get(f"runs/{again(manager, TO_TOTALS)}/comparison/")
    assert (found["before"]["run"], found["recipe"], found["cases"]["changes"]) == (second, [], [])
    assert found["controls"] == [
        {"table": "totals.csv", "variable": "sex", "level": "M", "before": 3, "after": 4}
    ]
    assert [case["case_id"] for case in found["sets"][0]["largest_changes"]] == ["w"]

    found = manager.get(f"runs/{second}/comparison/")
    assert (found["before"]["variance"], found["after"]["variance"]) == ("taylor", None)
    assert [change["place"] for change in found["recipe"]] == ["weights.final.steps[0]"] * 2 + ["outcomes"]
    assert [(row["before"]["estimate"], row["after"]) for row in found["sets"][0]["outcomes"]] == [
        (pytest.approx(0.8), None),
        (pytest.approx(0.2), None),
    ]


def test_a_variable_that_the_earlier_freeze_lacked_counts_as_blank_there(manager, first, monkeypatch):
    monkeypatch.setattr(run_comparison, "ROWS_AT_ONCE", 2)
    manager.load("variables", "case_id,town\nz,a\ny,a")
    manager.patch("", {"count_partials": True})
    manager.put("recipe/", BY_SEX | {"outcomes": ["town"]})
    found = manager.get(f"runs/{frozen(manager, 'second')}/comparison/")
    assert found["cases"]["changes"] == [
        {
            "name": "town",
            "is_variable": True,
            "count": 2,
            "commonest": [{"before": "", "after": "a", "count": 2}],
        }
    ]
    assert found["rules"] == [{"place": "count_partials", "before": False, "after": True}]
    assert found["sets"][0]["changed"] == 0


def test_sets_are_paired_by_name_unless_each_run_has_only_one(manager, first):
    renamed = again(manager, {"weights": {"main": {}}})
    (pair,) = manager.get(f"runs/{renamed}/comparison/")["sets"]
    assert (pair["before"]["name"], pair["after"]["name"]) == ("final", "main")
    several = again(manager, {"weights": {"final": {}, "more": {}}})
    found = manager.get(f"runs/{several}/comparison/?baseline={first}")
    assert [each["after"]["name"] for each in found["sets"]] == ["final"]
    assert [each["name"] for each in found["after"]["unpaired_sets"]] == ["more"]
    assert manager.get(f"runs/{several}/comparison/")["sets"] == []


def test_a_run_without_weights_or_of_another_study_is_refused(manager, first):
    assert manager.get(f"runs/{first}/comparison/", 404)["code"] == "no_baseline"
    manager.put("recipe/", {"weights": {"final": {"steps": [{"trim": {"limit": 0.1}}]}}})
    failed = frozen(manager, "second", "failed")
    assert manager.get(f"runs/{first}/comparison/?baseline={failed}", 404)["details"]["state"] == "failed"
    other = new_study("other")
    other.load("cases", CASES)
    theirs = frozen(other, "first")
    assert other.get(f"runs/{theirs}/comparison/", 404)["code"] == "no_baseline"
    assert other.get(f"runs/{theirs}/comparison/?baseline={first}", 404)["code"] == "unknown_run"
