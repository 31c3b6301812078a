import html
import io
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

from fieldops.exports.formats import FORMATS
from fieldops.jobs.running import run_waiting_jobs
from tests.support.browser import MARKUP, Pages, inspect
from tests.support.client import table
from tests.support.markup import Markup
from tests.support.studies import member, new_study

CASES = table(
    "case_id,base_weight,town,disposition",
    [
        (MARKUP, 1, MARKUP, "responded"),
        ("A/7 &b", 3, MARKUP, "responded"),
        ("x", 4, MARKUP, "refused"),
        ("w", 2, "secret-town", "responded"),
        ("v", 5, "secret-town", "ineligible"),
    ],
)
BY_TOWN = {"steps": [{"nonresponse": {"terms": ["town"]}}]}
RECIPE = {"weights": {"plain": {}, "final": BY_TOWN}, "outcomes": ["town"]}
TOO_TIGHT = {
    "weights": {"final": {"steps": [{"calibrate": {"terms": ["town"], "controls": "frame", "upper": 1.5}}]}}
}
HTMX = {"headers": {"HX-Request": "true"}}


def test_a_manager_freezes_mends_a_failed_run_and_takes_the_weights(visit, study):
    page = visit("manager", "weights/")
    expect(page.get_by_text("No weights yet")).to_be_visible()
    inspect(page, "weights-empty")
    study.load("cases", CASES)
    study.api("PUT", "recipe/", json=TOO_TIGHT)
    page.get_by_role("link", name="Freeze").click()
    expect(page.get_by_text("5, with their base weights")).to_be_visible()
    page.get_by_label("Name of the freeze").fill(MARKUP)
    page.get_by_role("button", name="Freeze and weight").click()
    expect(page.get_by_role("alert")).to_contain_text("must be at least 2")
    expect(page.get_by_role("heading", level=1)).to_contain_text(MARKUP)

    study.api("PUT", "recipe/", json=RECIPE)
    page.get_by_role("button", name="Weight it again").click()
    expect(page.get_by_role("heading", name="Published weights")).to_be_visible()
    inspect(page, "run")
    with page.expect_download() as download:
        page.get_by_label("Format").select_option("csv")
        page.get_by_role("button", name="Download").click()
    assert Path(download.value.path()).read_text().splitlines()[-3:] == ["x,0.0", "w,2.0", "v,"]

    page.get_by_role("link", name="Read the report").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text(MARKUP)
    expect(page.locator(".kicker")).to_have_css(
        "text-transform", "uppercase"
    )  # the policy lets its styles in
    inspect(page, "report")
    every_rate = page.get_by_role("cell", name="Cooperation, weighted", include_hidden=True)
    expect(every_rate).to_be_hidden()
    page.emulate_media(media="print")
    expect(every_rate).to_be_visible()
    assert page.locator("img, b").count() == 0


def test_a_manager_compares_two_runs_and_traces_a_weight_on_the_cases_page(visit, study):
    study.load("cases", CASES)
    study.api("PUT", "recipe/", json=RECIPE)
    study.freeze(MARKUP)
    study.load("events", "case_id,disposition\nx,responded")
    study.freeze("second")
    page = visit("manager", "weights/")
    expect(page.get_by_text("Behind the ledger")).to_have_count(1)
    page.get_by_role("link", name="Compare with another run").click()
    expect(page.get_by_role("row", name="disposition")).to_contain_text("refused → responded (1)")
    expect(page.get_by_role("row", name="A/7 &b")).to_contain_text("6.0003.000")
    inspect(page, "comparison")
    page.get_by_role("link", name="A/7 &b").click()
    expect(page.get_by_role("row", name="Weight in final")).to_contain_text("3.0000")
    page.get_by_role("link", name="Open the case").click()
    page.get_by_role("link", name="plain").click()
    expect(page.get_by_role("row", name="Weight in plain")).to_contain_text("3.0000")
    assert "/case/" in page.url


@pytest.fixture
def weighted(manager):
    manager.load("cases", CASES)
    manager.put("recipe/", RECIPE)
    manager.freeze("first")
    return manager.get("weights/")["run"]


def test_a_trace_goes_factor_by_factor_and_says_why_a_case_has_no_weight(manager, weighted):
    pages = Pages(manager)
    part = pages.get("trace/?case=A/7+%26b", **HTMX)
    assert "<html" not in part
    assert Markup(part).rows[1:] == [
        ["Base weight", "", "3.0000"],
        ["Nonresponse", "\N{MULTIPLICATION SIGN} 2.000000", "6.0000"],
        ["Weight in final", "6.0000"],
    ]
    assert "The weight is 0" in pages.get("trace/?case=x")
    assert "has no weight in plain" in pages.get("trace/?case=v&set=plain")
    assert f"has no case {html.escape(MARKUP[:10])}" in pages.get("trace/?case=<img src=x", **HTMX)
    assert "Did you mean" in pages.get("trace/?case=x&set=finale", 404)


def test_weights_lead_on_to_estimates(manager, weighted):
    assert 'analyses/estimates/">Make estimates' in Pages(manager).get("weights/")
    assert "Make estimates" not in Pages(member(manager, "reader")).get("weights/")
    assert "Make estimates" not in Pages(new_study("other")).get("weights/")


def test_a_trace_before_any_weights_is_a_calm_sentence(manager):
    assert "There are no weights yet." in Pages(manager).get("trace/?case=a", **HTMX)


def test_a_reader_gets_weights_and_no_diagnostics_or_variables(manager, weighted):
    manager.load("cases", "case_id,town,disposition\nu,secret-town,refused")
    manager.put(
        "recipe/",
        {
            "weights": {
                "final": {
                    "steps": [
                        {
                            "nonresponse": {
                                "terms": ["town"],
                                "collapse": {"min_cases": 9, "order": {"town": ["a"]}},
                            }
                        }
                    ]
                }
            }
        },
    )
    assert "secret-town" in str(manager.freeze("warned")["warnings"])
    manager.load("cases", "case_id,base_weight\nu,9")
    manager.put("recipe/", TOO_TIGHT)
    assert "secret-town" in manager.freeze("failed", "failed")["message"]
    manager.post("freezes/", {"name": "queued"})
    warned, failed, queued = (
        manager.get(f"freezes/{name}/")["run"]["id"] for name in ("warned", "failed", "queued")
    )
    reader = Pages(member(manager, "reader"))
    seen = " ".join(
        reader.get(path)
        for path in ["weights/", "trace/?case=w", *(f"runs/{run}/" for run in (warned, failed, queued))]
    )
    assert [
        text
        for text in ("town", "/report/", "/bundle/", "/comparison/", "/progress/", "Weight it again")
        if text in seen
    ] == []
    assert [
        text
        for text in ("which a manager can read", "This run failed", "has not finished")
        if text not in seen
    ] == []
    assert "w,2.0" in reader.get(f"runs/{weighted}/download/?set=final&content=weights&format=csv")
    for path in (
        "weights/freeze/",
        *(f"runs/{weighted}/{each}/" for each in ("report", "bundle", "comparison")),
    ):
        reader.get(path, 403)
    assert "needs the role manager" in reader.post(f"runs/{weighted}/")
    assert len(manager.get("freezes/first/")["runs"]) == 1


def test_supervisors_and_other_studies_get_nothing(manager, weighted):
    supervisor, outsider = Pages(member(manager, "supervisor", "north")), Pages(new_study("other"))
    of_run = [f"runs/{weighted}/{each}" for each in ("", "report/", "bundle/", "comparison/", "download/")]
    for path in [*of_run, f"trace/?case=w&run={weighted}"]:
        supervisor.get(path, 403)
        outsider.get(path, 404)
    supervisor.get("weights/", 403)


def test_a_freeze_is_made_once_and_a_refusal_keeps_the_name(manager):
    pages = Pages(manager)
    assert "No cases yet" in pages.get("weights/freeze/")
    manager.load("cases", CASES)
    for _ in range(2):
        assert "Waiting for a worker" in pages.post("weights/freeze/", {"name": "first", "key": "same"})
    assert [len(freeze["runs"]) for freeze in manager.all("freezes/")] == [1]
    refused = pages.post("weights/freeze/", {"name": "first"})
    assert ("There is already a freeze" in refused, "first" in Markup(refused).values("value")) == (
        True,
        True,
    )
    assert "A name cannot hold" in pages.post("weights/freeze/", {"name": "a/b"})


def test_weighting_an_old_freeze_again_leaves_the_newer_weights_current(manager, weighted):
    manager.record("x", "responded")
    manager.freeze("second")
    pages = Pages(manager)
    assert "A later freeze has weights" in pages.get(f"runs/{weighted}/")
    pages.post(f"runs/{weighted}/")
    run_waiting_jobs()
    assert "These are not the current weights" in pages.get(pages.response.request["PATH_INFO"])
    assert "Current weights: freeze “second”" in pages.get("weights/")


def test_each_download_is_the_apis_file(manager):
    manager.load(
        "cases", table("case_id,base_weight,disposition", [(n, n + 1, "responded") for n in range(6)])
    )
    manager.put("recipe/", {"weights": {"final": {}}, "replicates": {}})
    manager.freeze()
    pages, run = Pages(manager), manager.get("weights/")["run"]
    page = pages.get(f"runs/{run}/")
    assert set(FORMATS) <= set(Markup(page).values("value"))
    assert "s-final-replicates.csv" in page
    routes = {"weights": "?", "replicates": "?replicates=true&", "factors": "factors/?"}
    for content, route in routes.items():
        here = pages.get(f"runs/{run}/download/?set=final&content={content}&format=csv")
        assert here == manager.get(f"weights/final/{route}format=csv")
    for name, each in FORMATS.items():
        pages.get(f"runs/{run}/download/?set=final&content=replicates&format={name}")
        assert each.extension in pages.response["Content-Disposition"]
    assert "no such file" in pages.get(f"runs/{run}/download/?set=final&content=weights&format=doc", 400)
    bundle = pages.client.get(f"/studies/s/runs/{run}/bundle/")
    assert zipfile.ZipFile(io.BytesIO(b"".join(bundle.streaming_content))).testzip() is None
    assert pages.get(f"runs/{run}/report/?save=1") == manager.get(f"runs/{run}/report/")
    assert pages.response["Content-Disposition"].startswith("attachment")
    assert pages.response["Content-Security-Policy"].startswith("default-src 'none'")


def test_the_comparison_copes_with_one_run_and_with_runs_that_share_no_set(manager, weighted):
    pages = Pages(manager)
    assert "No other run has published weights" in pages.get(f"runs/{weighted}/comparison/")
    manager.job("freezes/first/runs/")
    assert "No weight has changed" in pages.get(f"runs/{weighted}/comparison/")
    manager.job("freezes/first/runs/", {"recipe": {"weights": {"other": {}}}})
    text = Markup(pages.get(f"runs/{manager.get('weights/')['run']}/comparison/")).text
    assert "publish no set of the same name" in text
    assert "publishes other: 3 respondents" in text
    pages.get(f"runs/{weighted}/comparison/?baseline=x", 400)
