import io

import pandas as pd
import pytest
from django.core.files.storage import default_storage

from api.views import weights
from fieldops.jobs.queue import ready_jobs
from fieldops.jobs.running import run_job
from fieldops.models import Job
from tests.support import clustered
from tests.support.clustered import QUESTIONS, TWO_PHASE_SETS, R, assert_as_in_r
from tests.support.processes import wait_for
from tests.support.studies import member
from weighting.jobs import prepared, runs
from weighting.models import ReplicateBlock

RAKED = {"final": {"steps": [{"calibrate": {"controls": "totals"}}]}}


@pytest.fixture
def prepare(manager, monkeypatch):
    monkeypatch.setattr(runs, "ROWS_IN_A_GROUP", 100)

    def prepare(data, sets, **recipe):
        manager.load("cases", data.to_csv())
        manager.load("controls", clustered.TOTALS, name="totals")
        manager.put("recipe/", {"weights": sets, "replicates": {"block_size": 5}, **recipe})

    return prepare


@pytest.fixture
def raked(manager, prepare):
    prepare(clustered.cases(), RAKED, variables={"large": {"cut": "rooms", "at": [4]}})
    return manager.freeze()


def test_a_run_hands_out_blocks_and_publishes_only_when_all_are_done(manager, prepare):
    prepare(clustered.cases(), RAKED)
    run = manager.post("freezes/", {"name": "final"})["run"]
    run_job(run["id"])
    parts = list(Job.objects.filter(parent=run["id"]).order_by("pk"))
    assert [(part.request["first"], part.request["last"]) for part in parts] == [(1, 5), (6, 10), (11, 12)]
    progress = []
    for part in reversed(parts):
        run_job(run["id"])
        assert manager.get("weights/final/", 404)["details"]["state"] == "running"
        run_job(part.pk)
        progress.append(manager.get(run["url"])["progress"])
    assert progress == sorted(set(progress))
    assert manager.finish(run)["replicates"] == 12
    assert {job["kind"] for job in manager.all("jobs/")} == {"import", "weighting"}


def test_a_worker_prepares_a_run_once_and_gives_what_fresh_workers_give(manager, prepare, monkeypatch):
    made, make = [], prepared._weighing
    monkeypatch.setattr(prepared, "_weighing", lambda run: made.append(run.pk) or make(run))
    monkeypatch.setattr(prepared, "KEPT_SECONDS", 600)
    prepare(clustered.cases(followed_up=True), TWO_PHASE_SETS, outcomes=["smokes"])
    manager.freeze()
    assert (len(made), prepared._kept) == (1, {})
    kept = manager.get("weights/dual/?replicates=true&format=csv")

    monkeypatch.setattr(prepared, "KEPT_SECONDS", 0)
    run = manager.post("freezes/final/runs/", status=202)
    while job := ready_jobs().first():
        run_job(job.pk)
        wait_for(lambda: not prepared._kept)
    assert made[1:] == [run["id"]] * 5
    assert manager.get(f"weights/dual/?replicates=true&format=csv&run={run['id']}") == kept


def test_runs_whose_blocks_take_turns_keep_their_own_recipes(manager, prepare):
    prepare(clustered.cases(), RAKED)
    manager.freeze()
    alone = manager.get("weights/final/?replicates=true&format=csv")
    plain = {"weights": {"final": {}}, "replicates": {"block_size": 5}}
    both = [manager.post("freezes/final/runs/", body, 202) for body in ({}, {"recipe": plain})]
    for run in both:
        run_job(run["id"])
    for part in sorted(ready_jobs(), key=lambda part: part.request["first"]):
        run_job(part.pk)
    assert [manager.finish(run)["replicates"] for run in both] == [12, 12]
    assert manager.get(f"weights/final/?replicates=true&format=csv&run={both[0]['id']}") == alone


def test_pages_and_the_file_hold_the_same_replicates(manager, prepare, monkeypatch):
    monkeypatch.setattr(weights, "MOST_REPLICATE_WEIGHTS", 12 * 130)
    prepare(clustered.cases(followed_up=True), TWO_PHASE_SETS)
    manager.freeze()
    reader = member(manager, "reader")
    file = pd.read_csv(io.StringIO(reader.get("weights/dual/?replicates=true&format=csv")))
    assert list(file) == ["case_id", "weight", *(f"rep_{number}" for number in range(1, 13))]
    assert len(reader.get("weights/dual/?replicates=true")["results"]) == 130
    rows = [
        [row["weight"], *(row["replicates"] or [None] * 12)]
        for row in reader.all("weights/dual/?replicates=true")
    ]
    pd.testing.assert_frame_equal(
        pd.DataFrame(rows, columns=file.columns[1:]), file.iloc[:, 1:], check_exact=True
    )
    assert reader.get("weights/dual/?replicates=true&cursor=999")["results"] == []
    assert "replicates" not in reader.get("weights/dual/")["results"][0]
    assert reader.get("weights/first/replicates/", 404)["code"] == "unknown_set"


@pytest.mark.usefixtures("raked")
def test_r_run_with_the_served_lines_gives_r_s_own_errors(manager, run_r, tmp_path):
    described = member(manager, "reader").get("weights/final/replicates/")
    assert (described["count"], described["degrees_of_freedom"], described["coefficients"][3]) == (
        12,
        9,
        0.75,
    )
    (tmp_path / described["file"]).write_text(
        manager.get("weights/final/?replicates=true&format=csv"), newline=""
    )
    assert described["file"] in manager.response["Content-Disposition"]
    (tmp_path / "cases.csv").write_text(manager.get("cases/?format=csv"), newline="")
    found = run_r(
        'cases <- read.csv("cases.csv", colClasses = c(case_id = "character"))\n'
        + described["programs"]["r"]
        + "cat(format(SE(svymean(~income, design, na.rm = TRUE)), digits = 15))",
        tmp_path,
    )
    assert found == pytest.approx([R["raked"]["mean"]["se"]], rel=1e-9)


def test_a_run_without_replicates_says_how_to_get_them(manager, prepare):
    prepare(clustered.cases(), {"final": {}}, replicates=None)
    manager.freeze()
    for path in ("weights/final/?replicates=true", "weights/final/replicates/"):
        assert "replicates: {method: jackknife}" in manager.get(path, 404)["hint"]
    found = manager.job("estimates/", QUESTIONS["differences"])
    assert found["variance"] == "taylor"
    assert_as_in_r(found["estimates"], R["taylor"]["differences"])


@pytest.mark.usefixtures("raked")
def test_a_damaged_block_is_refused_before_the_download_starts(manager):
    with default_storage.open(ReplicateBlock.objects.last().file, "ab") as file:
        file.write(b"x")
    assert manager.get("weights/final/?replicates=true&format=csv", 409)["code"] == "damaged_file"


def test_the_first_failing_replicate_is_named_whichever_block_fails_first(
    manager, prepare, django_capture_on_commit_callbacks
):
    data = clustered.cases().assign(kind="common")
    data.loc[[200, 479], "kind"] = "rare", "rarer"
    manager.load(
        "controls", "variable,level,total\nkind,common,50\nkind,rare,1\nkind,rarer,1\n", name="kinds"
    )
    prepare(data, {"final": {"steps": [{"calibrate": {"controls": "kinds"}}]}}, replicates={"block_size": 2})
    run = manager.post("freezes/", {"name": "final"})["run"]
    run_job(run["id"])
    parts = Job.objects.filter(parent=run["id"]).order_by("pk")
    for position in (5, 0, 2):
        with django_capture_on_commit_callbacks(execute=True):
            run_job(parts[position].pk)
    error = manager.finish(run, "failed")
    assert error["message"].startswith("Replicate 6, without PSU '3' of stratum 'b': Set 'final', step 1")
    assert [part.attempts for part in parts] == [1, 1, 1, 0, 0, 1]
    assert not default_storage.exists(parts[0].result["final"]["file"])
    assert manager.get("weights/final/", 404)["code"] == "no_weights"


@pytest.mark.usefixtures("raked")
def test_estimates_agree_with_r(manager):
    for name, questions in QUESTIONS.items():
        assert_as_in_r(manager.job("estimates/", questions)["estimates"], R["raked"][name])


def test_sets_are_compared_and_the_table_comes_as_csv(manager, prepare):
    prepare(clustered.cases(followed_up=True), TWO_PHASE_SETS)
    manager.freeze()
    assert "'both', 'composite', 'dual'" in manager.post("estimates/", {"mean": "rooms"}, 400)["message"]
    job = manager.post(
        "estimates/", {"mean": "rooms", "weights": ["both", "composite", "dual"], "compare": "sets"}, 202
    )
    assert_as_in_r(manager.finish(job)["estimates"][:4], R["weight_sets"])
    rows = manager.csv(f"jobs/{job['id']}/tables/estimates/?format=csv")
    assert float(rows[3]["se"]) == pytest.approx(R["weight_sets"]["se"][3], rel=1e-9)
    assert len(manager.all(f"jobs/{job['id']}/tables/estimates/?limit=4")) == 6
    assert "'estimates'" in manager.get(f"jobs/{job['id']}/tables/estimate/", 404)["hint"]


def test_estimates_stay_with_the_freeze_and_know_the_recipes_variables(manager, raked):
    request = {"proportion": "large", "variance": "taylor"}
    before = manager.job("estimates/", request)
    manager.load("variables", "case_id,rooms\n" + "".join(f"{number},9\n" for number in range(99)))
    assert manager.job("estimates/", request) == before
    assert [row["level"] for row in before["estimates"]] == ["1: under 4", "2: 4 and over"]
    assert (before["degrees_of_freedom"], before["freeze"]) == (9, raked["freeze"])
    assert manager.job("estimates/", request | {"psu": None})["degrees_of_freedom"] == 477
    assert "Did you mean 'rooms'" in manager.post("estimates/", {"mean": "room"}, 400)["message"]
    assert "is not a number" in manager.job("estimates/", {"mean": "sex"}, "failed")["message"]


def test_the_composite_rate_is_a_job_on_a_freeze_with_its_own_copy_of_the_controls(manager, prepare):
    prepare(clustered.cases(followed_up=True), {"final": {}}, replicates=None)
    manager.freeze()
    design = {
        "poststratify": {"controls": "totals"},
        "model": {"terms": ["easy", "sex"]},
        "domains": ["sex", "region"],
        "etas": [0.8],
    }
    path = "freezes/final/composite-rates/"
    assert (
        "Did you mean 'totals'"
        in manager.post(path, design | {"poststratify": {"controls": "total"}}, 400)["hint"]
    )
    assert "at model" in manager.post(path, design | {"model": {"terms": ["eazy"]}}, 400)["message"]
    replacement = manager.send_file("controls", "variable,level,total\nsex,F,1\nsex,M,9\n", name="totals")
    job = manager.post(path, design, 202)
    manager.finish(replacement)
    rows = [
        {"estimate": row["composite"], "se": row["composite_se"]} for row in manager.finish(job)["table2"]
    ]
    assert_as_in_r(rows, R["composite_rates"]["0.8 eligible"])
    assert manager.csv(f"jobs/{job['id']}/tables/table1/?format=csv")[0]["initial_cases"] == "480"
    job = manager.post(path, design | {"poststratify": {}, "compare": "domains"}, 202)
    manager.finish(job)
    rows = manager.csv(f"jobs/{job['id']}/tables/differences/?format=csv")
    assert [(row["level"], row["minus_level"]) for row in rows[:2]] == [("F", "M"), ("east", "north")]
