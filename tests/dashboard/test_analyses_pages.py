import html

import pytest
from playwright.sync_api import expect

from fieldops.jobs.running import run_waiting_jobs
from fieldops.models import Job, Membership
from server.demo.simulated_panel import panel
from tests.support.browser import MARKUP, Pages, Study, inspect
from tests.support.client import table
from tests.support.studies import member, new_study

PEOPLE = panel(400, 4)[["base_weight", "Pov", "Renter", "Age", "Sex", "in_wave_12"]]
STAYED = PEOPLE["in_wave_12"].map({1: "responded", 0: "refused"}).rename("disposition")


def fill(page, **values):
    for label, value in values.items():
        page.get_by_label(label, exact=True).fill(value)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def cells(row):
    return [" ".join(text.split()) for text in row.locator("th, td").all_inner_texts() if text.strip()]


def latest_result(study):
    return study.api("GET", "jobs/")["results"][0]["result"]


def test_a_manager_makes_estimates_and_composite_rates(visit, study):
    page = visit("manager", "analyses/")
    inspect(page, "analyses-none")
    page.get_by_role("link", name="Make estimates").click()
    expect(page.get_by_text("There are no weights yet")).to_be_visible()
    inspect(page, "estimates-none")
    rows = [(n, MARKUP if n % 3 else "West", n % 5, "responded" if n < 80 else "pending") for n in range(240)]
    study.load("cases", table("case_id,region,visits,disposition", rows))
    study.job("draws/", {"name": "d", "n": 80, "seed": 1})
    selected = [case["case_id"] for case in study.api("GET", "cases/?nrfu=selected")["results"]]
    study.load("events", table("case_id,disposition", [(each, "responded") for each in selected[::2]]))
    study.freeze()

    page.reload()
    fill(page, Means="visitz", By="region")
    page.get_by_label("Differences").select_option("domains")
    press(page, "Estimate")
    expect(page.locator("#id_mean_error")).to_contain_text("Did you mean 'visits'?")
    inspect(page, "estimates-form")
    fill(page, Means="visits")
    press(page, "Estimate")
    shown = page.get_by_role("row", name=MARKUP).first
    expect(shown).to_be_visible()
    row = next(row for row in latest_result(study)["estimates"] if row["domain"] == MARKUP)
    interval = f"{row['ci_low']:.2f} to {row['ci_high']:.2f}"
    assert cells(shown)[:5] == [MARKUP, f"{row['estimate']:.2f}", f"{row['se']:.2f}", interval, str(row["n"])]
    inspect(page, "estimates")

    page.locator(".back").click()
    page.get_by_role("link", name="Compute rates").click()
    fill(page, Domains="region", Predictors="visits")
    page.get_by_label("Compare each two levels").check()
    inspect(page, "composite-form")
    press(page, "Compute")
    shown = page.get_by_role("row", name="West").first
    expect(shown).to_be_visible()
    row = next(row for row in latest_result(study)["table2"] if row["level"] == "West")
    names = ["composite", "poststratified", "imputed", "double_sampling", "initial"]
    rates = [f"{row[name]:.1%} ± {100 * row[f'{name}_half_width']:.1f}" for name in names]
    assert cells(shown) == ["West", *rates[:3], f"{row['eta']:.2f}", *rates[3:]]
    file = page.locator("a[href$='/differences/?format=csv']").get_attribute("href")
    assert "minus_level" in page.request.get(file).text()
    page.get_by_label("Domain").select_option(label="region: West")
    press(page, "Show")
    expect(page.get_by_role("img", name=f"least at {row['eta']:g}")).to_be_visible()
    inspect(page, "composite")
    page.locator(".back").click()
    expect(page.locator("tbody .badge")).to_have_text(["Succeeded"] * 2)
    inspect(page, "analyses")


def test_a_manager_starts_a_wave_compares_models_and_adopts_one(site, visit, study):
    first = Study(site, "Wave 1")
    first.load("cases", PEOPLE.drop(columns="in_wave_12").assign(disposition="responded").to_csv())
    first.freeze()
    page = visit("manager", "analyses/wave/")
    page.get_by_label("wave before").select_option(label=f"Wave 1 ({first.slug}): freeze final, set final")
    inspect(page, "wave-form")
    press(page, "Start the wave")
    expect(page.locator(".stats dd").first).to_have_text("400")
    inspect(page, "wave")
    study.load("events", STAYED.to_csv())
    study.freeze()

    page.goto(f"/{study.path}analyses/attrition/")
    fill(page, Items="Pov, Renter=1", **{"Rake on": "Sex"})
    fill(page.get_by_role("group", name="Model 1"), Terms="Sex")
    press(page, "Add a model")
    fill(page.get_by_role("group", name="Model 3"), Name=MARKUP, Terms="Pov, Renter")
    inspect(page, "attrition-form")
    press(page, "Compare")
    expect(page.locator("#ranking tbody th")).to_have_text([MARKUP, "Model 1"])
    page.get_by_role("link", name="this wave, raked").click()
    raked = [row for row in latest_result(study)["items"] if row["raked"] and row["item"] == "Pov"]
    expected = [f"{'!' * row['inadequate']}{row['m']:.4f}" for row in reversed(raked)]
    expect(page.locator("#items").get_by_role("row", name="Pov").locator("td")).to_have_text(expected)
    page.get_by_label("with this raking too").check()
    press(page, "Put it into the recipe")
    expect(page.get_by_role("status")).to_contain_text(f"The recipe now has the model {MARKUP}.")
    inspect(page, "attrition")
    assert study.api("GET", "recipe/")["weights"]["final"]["steps"][0] == {
        "nonresponse": {"method": "logistic", "terms": ["Pov", "Renter"]}
    }


@pytest.fixture
def pages(manager):
    manager.load("cases", PEOPLE.join(STAYED).to_csv())
    manager.freeze()
    return Pages(manager)


def submit_as_shown(pages, path):
    pages.get(path)
    shown = {field.name: field.value() for field in pages.response.context["form"]}
    return pages.post(path, {name: value for name, value in shown.items() if value is not None})


@pytest.mark.parametrize(
    ("route", "page", "asked"),
    [
        (
            "estimates/",
            "estimates",
            {"mean": ["Age"], "ratio": [["Pov", "Age"]], "where": {"Sex": "1", "Age": ["3", "4"]}, "df": 9},
        ),
        ("estimates/", "estimates", {"total": ["Pov=1"], "where": {"Age": {"gt": "3"}}, "confidence": 0.8}),
        (
            "estimates/",
            "estimates",
            {"mean": ["Age"], "where": {"Sex": None}, "psu": None, "confidence": 0.9},
        ),
        (
            "freezes/final/composite-rates/",
            "composite-rates",
            {"model": {"terms": [{"numeric": "Age"}], "missing": "level"}, "replicates": {"count": 5}},
        ),
        ("freezes/final/composite-rates/", "composite-rates", {"domains": ["Sex"], "compare": "domains"}),
        (
            "freezes/final/attrition/",
            "attrition",
            {
                "items": ["Pov"],
                "population": False,
                "models": {
                    "none": {},
                    "a.b": {"method": "classes", "terms": ["Sex"], "collapse": {"min_cases": 3}},
                    "tree": {"tree": {"candidates": ["Age"]}, "missing": "level"},
                },
                "waves": {"12": {"responded": {"in_wave_12": "1"}}},
            },
        ),
    ],
)
def test_running_an_analysis_again_loses_nothing_of_its_request(manager, pages, route, page, asked):
    earlier = manager.post(route, asked, 202)["id"]
    submit_as_shown(pages, f"analyses/{page}/?job={earlier}")
    first, second = Job.objects.filter(pk__gte=earlier)
    assert first.request == second.request
    assert len({tuple(job.request.get("comparison", {}).get("models", ())) for job in (first, second)}) == 1


@pytest.mark.parametrize(
    ("page", "fields", "place", "words"),
    [
        ("estimates", {}, "__all__", "Ask for a"),
        ("estimates", {"ratio": "Age"}, "ratio", "needs one /"),
        ("estimates", {"mean": "Age", "more": "mean: [Pov]"}, "__all__", "both by a field"),
        ("estimates", {"mean": "Age", "more": "df: 3\nlone_psu: x"}, "more", "Line 2"),
        ("estimates", {"mean": "Age", "more": "- a"}, "more", "key: value"),
        ("composite-rates", {"predictors": "Sexx"}, "predictors", "Did you mean 'Sex'?"),
        ("composite-rates", {"predictors": "Sex", "more": "model: 3"}, "__all__", "both by a field"),
        ("attrition", {"items": "Pov", "name_0": ""}, "__all__", "at least one model"),
        ("attrition", {"items": "Pov", "name_0": "a", "name_1": "a"}, "__all__", "Two models"),
        ("attrition", {"items": "Pov", "name_0": "a", "terms_0": "Agee"}, "terms_0", "Did you mean 'Age'?"),
    ],
)
def test_a_mistake_is_shown_in_its_place_and_starts_no_job(pages, page, fields, place, words):
    jobs = Job.objects.count()
    pages.post(f"analyses/{page}/", {"freeze": "final", "weights": "final"} | fields)
    assert words in pages.response.context["form"].errors[place][0]
    assert Job.objects.count() == jobs


def test_a_failed_job_says_why(pages):
    assert "Waiting for a worker" in pages.post("analyses/composite-rates/", {"freeze": "final"})
    run_waiting_jobs()
    assert "nothing to impute" in pages.get(pages.response.redirect_chain[-1][0])


def test_a_table_downloads_as_the_api_gives_it_and_only_to_the_studys_managers(manager, pages):
    asked = {"proportion": ["Pov"], "by": "Sex", "where": {"Renter": "1"}, "confidence": 0.9}
    job = manager.post("estimates/", asked, 202)
    share = manager.finish(job)["estimates"][0]["estimate"]
    shown, file = f"analyses/estimates/{job['id']}/", f"analyses/{job['id']}/tables/estimates/"
    text = html.unescape(pages.get(shown))
    assert [each for each in (f"{share:.1%}", "90% interval", "Renter: '1'") if each not in text] == []
    assert pages.get(file) == manager.get(f"jobs/{job['id']}/tables/estimates/?format=excel")
    assert pages.response["Fieldops-Freeze"] == "final"
    pages.get(f"analyses/{job['id']}/tables/warnings/", 404)
    pages.get(f"analyses/attrition/{job['id']}/", 404)
    reader, outsider = Pages(member(manager, "reader")), Pages(new_study("other"))
    for path in (shown, file, f"analyses/estimates/?job={job['id']}"):
        reader.get(path, 403)
        outsider.get(path, 404)


@pytest.mark.usefixtures("pages")
def test_a_wave_starts_only_from_a_study_that_the_user_manages(manager):
    later = new_study("later")
    manager.put(f"members/{later.user.username}/", {"role": "reader"})
    assert "no wave to start from" in Pages(later).get("analyses/wave/")
    Membership.objects.update(role="manager")
    assert "(s): freeze final" in Pages(later).get("analyses/wave/")
    assert "already has cases" in Pages(manager).get("analyses/wave/")
