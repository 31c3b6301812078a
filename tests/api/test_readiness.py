import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fieldops.jobs.running import run_waiting_jobs
from tests.api.test_schools import schools  # noqa: F401
from tests.support.client import table
from tests.support.studies import member, new_study
from tests.weighting.random_studies import household_study
from weighting.jobs import readiness_checks

BY_SEX = {"weights": {"final": {"steps": [{"nonresponse": {"terms": ["sex"]}}]}}}


def check(manager, **body):
    job = manager.post("readiness/", body, 202)
    return f"readiness/{job['id']}/", manager.finish(job)


@pytest.mark.usefixtures("four_cases")
def test_a_check_names_a_cell_whose_linked_case_lets_the_freeze_succeed(manager):
    manager.put("recipe/", BY_SEX)
    manager.record("a", "responded")
    manager.record("b", "refused")
    path, result = check(manager, thin_below=1)
    assert (result["verdict"], result["failures"], result["counts"]["open"]) == ("fails", 1, 3)
    (finding,) = manager.all(f"{path}findings/")
    assert [
        finding[key] for key in ("set", "step", "term", "level", "respondents", "needed", "open_cases")
    ] == [
        *("final", "nonresponse", "sex", "M"),
        *(0, 1, 2),
    ]
    cases = manager.all(f"{path}cases/?finding=1&limit=1")
    assert [(each["case_id"], each["team"], each["disposition"]) for each in cases] == [
        ("d", "south", "pending"),
        ("b", "north", "refused"),
    ]
    assert [row["case_id"] for row in manager.csv(f"{path}cases/?format=csv")] == ["d", "b"]
    assert manager.freeze("early", "failed")["code"] == finding["code"]
    manager.record("d", "responded")
    path, result = check(manager, thin_below=1)
    assert (result["verdict"], manager.all(f"{path}findings/"), manager.all(f"{path}cases/")) == (
        "ready",
        [],
        [],
    )
    assert manager.freeze()["sets"] == result["sets"]
    assert len(manager.all("readiness/")) == 2


@pytest.mark.usefixtures("four_cases")
def test_a_trial_recipe_is_not_saved_and_the_ledger_is_neither_locked_nor_changed(manager):
    manager.record("a", "responded")
    saved, events = manager.get("recipe/"), manager.all("events/")
    job = manager.post("readiness/", {"recipe": BY_SEX}, 202)
    with CaptureQueriesContext(connection) as queries:
        run_waiting_jobs()
    of_ledger = [each["sql"] for each in queries if "ledgerhead" in each["sql"]]
    assert of_ledger
    assert all(sql.startswith("SELECT") and "FOR " not in sql for sql in of_ledger)
    result = manager.finish(job)
    assert (result["trial_recipe"], result["sequence"]) == (True, len(events))
    assert (manager.get("recipe/"), manager.all("events/"), manager.all("freezes/")) == (saved, events, [])


@pytest.mark.usefixtures("four_cases")
def test_an_outcome_recorded_while_the_check_reads_is_left_out_of_it(manager, monkeypatch):
    manager.record("a", "responded")
    replayed = readiness_checks.replayed_cases

    def after_an_outcome(*arguments):
        manager.record("b", "responded")
        return replayed(*arguments)

    monkeypatch.setattr(readiness_checks, "replayed_cases", after_an_outcome)
    assert check(manager)[1]["counts"]["respondents"] == 1


@pytest.mark.usefixtures("four_cases")
def test_each_findings_cases_are_found_across_the_files_row_groups(manager, monkeypatch):
    monkeypatch.setattr(readiness_checks, "_ROWS_IN_A_GROUP", 2)
    manager.record("a", "responded")
    recipe = {"weights": {"final": {"steps": [{"nonresponse": {"terms": ["sex", "team", "case_id"]}}]}}}
    path, _ = check(manager, recipe=recipe)
    each = [manager.all(f"{path}cases/?finding={row['finding']}") for row in manager.all(f"{path}findings/")]
    assert [row for rows in each for row in rows] == manager.all(f"{path}cases/")
    assert len(each) == 7


def test_refusals(manager):
    assert manager.post("readiness/", status=409)["code"] == "no_cases"
    manager.load("cases", "case_id,sex\na,F\n")
    misspelt = {"weights": {"final": {"steps": [{"nonresponse": {"terms": ["sx"]}}]}}}
    assert "Did you mean 'sex'" in manager.post("readiness/", {"recipe": misspelt}, 400)["message"]
    job = manager.post("readiness/", status=202)
    path = f"readiness/{job['id']}/"
    assert manager.get(f"{path}findings/", 409)["code"] == "no_result"
    assert manager.finish(job)["verdict"] == "fails"
    assert manager.get(f"{path}cases/?finding=2", 404)["code"] == "unknown_finding"
    assert new_study("other").get(f"{path}findings/", 404)["code"] == "unknown_check"
    member(manager, "supervisor", "north").get(f"{path}cases/", 403)


@pytest.mark.usefixtures("four_cases")
def test_a_saved_recipe_that_no_longer_fits_its_controls_is_a_finding(manager):
    manager.load("controls", "variable,level,total\nsex,F,1\nsex,M,1\n", name="totals")
    calibration = {"calibrate": {"controls": "totals", "terms": ["sex"]}}
    manager.put("recipe/", {"weights": {"final": {"steps": [calibration]}}})
    manager.load("controls", "variable,level,total\nteam,north,1\nteam,south,1\n", name="totals")
    path, result = check(manager)
    assert (result["verdict"], len(result["unchecked"])) == ("fails", 1)
    assert "no totals for 'sex'" in manager.all(f"{path}findings/")[0]["message"]


@pytest.mark.django_db
def test_the_verdict_is_that_of_a_real_freeze():
    verdicts = []
    for seed in range(8):
        fieldwork, manager = household_study(seed), new_study(f"s{seed}")
        rows = fieldwork.rows.drop(columns=["nrfu", "nrfu_probability"], errors="ignore")
        manager.load("cases", rows.drop(columns="disposition").to_csv(index_label="case_id"))
        manager.load("events", rows["disposition"].to_csv(index_label="case_id"))
        totals = [(name, *pair) for name, each in fieldwork.tables["totals"].items() for pair in each.items()]
        manager.load("controls", table("variable,level,total", totals), name="totals")
        manager.put("recipe/", fieldwork.document | {"study": {}})
        verdicts.append(check(manager)[1]["verdict"])
        manager.freeze(state="failed" if verdicts[-1] == "fails" else "succeeded")
    assert set(verdicts) == {"fails", "warns"}


def test_before_any_student_is_listed_the_schools_still_to_be_won_are_the_cases(manager, schools):  # noqa: F811
    manager.record(schools[0], "hostile_refusal")
    job = manager.post("readiness/", status=202)
    assert manager.finish(job)["verdict"] == "fails"
    cases = manager.all(f"readiness/{job['id']}/cases/?finding=1")
    assert {(each["case_id"], each["certain"]) for each in cases} == {(each, False) for each in schools[1:]}
