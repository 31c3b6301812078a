"""A manager sets a study up and watches it, in Chromium."""

import uuid

import requests
from playwright.sync_api import expect

from tests.support.browser import PASSWORD, follow, inspect, press
from tests.support.client import table


def test_creates_a_study_adds_people_and_assigns_cases(site, study, visitors):
    slug = uuid.uuid4().hex[:8]
    page = visitors().sign_in("manager")
    inspect(page, "studies")
    follow(page, "New study")
    page.get_by_label("Name", exact=True).fill("Spring survey")
    page.get_by_label("Short name").fill(study.slug)
    page.get_by_label("Status date").fill("2020-01-31")
    page.get_by_label("Time zone").select_option("Europe/Oslo")
    press(page, "Create the study")
    expect(page.get_by_role("alert")).to_contain_text("is taken")
    inspect(page, "new-study")
    page.get_by_label("Short name").fill(slug)
    press(page, "Create the study")
    assert site.json("GET", f"studies/{slug}/")["time_zone"] == "Europe/Oslo"

    for entry in page.locator(".menu a").all_inner_texts():
        with page.expect_navigation():
            page.locator(".menu").get_by_text(entry, exact=True).click()
        expect(page.locator(".menu [aria-current]")).to_have_text(entry)
        inspect(page, f"empty-{entry.lower()}")

    site.finish(site.send_file(f"studies/{slug}/", "cases", "case_id,town\na,Bergen\nb,Bergen\nc,Oslo\n"))
    follow(page, "People")
    page.get_by_label("Username").fill(f"west-{slug}")
    page.get_by_label("Or a new team").fill("west")
    press(page, "Add to the study")
    invitation = page.locator(".secret").inner_text()
    inspect(page, "people")
    page.get_by_label("A program").check()
    page.get_by_label("Username").fill(f"warehouse-{slug}")
    page.get_by_label("Role").select_option("reader")
    press(page, "Add to the study")
    with requests.Session() as program:
        program.trust_env = False
        program.headers["Authorization"] = f"Bearer {page.locator('.secret').inner_text()}"
        assert [
            program.get(f"{site.root}studies/{slug}/{path}").status_code for path in ("rates/", "cases/")
        ] == [200, 403]

    page.goto(f"/studies/{slug}/cases/?variable=town&value=Bergen")
    follow(page, "Assign to a team")
    page.get_by_label("Team").fill("west")
    inspect(page, "assign")
    press(page, "Preview")
    press(page, "Update 2 cases")

    newcomer = visitors("phone")
    newcomer.page.goto(invitation)
    newcomer.page.get_by_label("New password").fill(PASSWORD)
    newcomer.page.get_by_label("The same again").fill(PASSWORD)
    inspect(newcomer.page, "set-password")
    press(newcomer.page, "Set the password")
    inspect(newcomer.page, "sign-in")
    newcomer.sign_in(f"west-{slug}")
    expect(newcomer.page.locator("table.pick td:first-child")).to_have_text(["a", "b"])
    assert newcomer.page.goto(invitation).status == 404


def test_the_overview_refreshes_itself(visit, study):
    study.load(
        "cases", table("case_id,base_weight,sex", [(n, 10 + 20 * (n % 2), "FM"[n % 2]) for n in range(20)])
    )
    study.load(
        "events",
        table(
            "case_id,disposition,occurred_at",
            [(n, "responded", f"2020-01-{n + 1:02}") for n in range(0, 10, 2)],
        ),
    )
    page = visit("manager")
    page.get_by_label("Break down by").select_option(label="sex")
    press(page, "Show")
    expect(page.locator(".stats dd").first).to_have_text("12.5%")  # 5 * 10 of 400
    study.api("POST", "cases/1/events/", json={"disposition": "responded"})
    expect(page.locator(".stats dd").first).to_have_text("20.0%")
    expect(page.get_by_role("row", name="M 10 1 10.0% 10.0%")).to_be_visible()
    assert page.get_by_role("img", name="rose to 30.0%").locator("path.line").count() >= 2
    inspect(page, "overview")


def test_a_recipe_starts_from_an_example_and_its_faults_are_shown_at_their_lines(visit, study):
    study.load("cases", "case_id,sex\na,F\n")
    page = visit("manager", "recipe/")
    follow(page, "add_health")
    press(page, "Check only")
    expect(page.locator(".errorlist li").first).to_contain_text("Line ")
    inspect(page, "recipe")
    text = "weights:\n  final:\n    steps:\n      - undated_deaths\n      - nonresponse: {terms: [sexx]}\n"
    page.get_by_label("The recipe, in YAML").fill(text)
    press(page, "Save the recipe")
    expect(page.locator(".errorlist")).to_contain_text("Did you mean 'sex'?")
    page.get_by_role("button", name="Line 5").click()
    page.keyboard.type("      - nonresponse: {terms: [sex]}")
    press(page, "Save the recipe")
    assert study.api("GET", "recipe/")["weights"]["final"]["steps"][1] == {"nonresponse": {"terms": ["sex"]}}


def test_issues_and_revokes_a_token_and_signs_out(site, visit):
    page = visit("reader")
    follow(page, "reader")
    page.get_by_label("What it is for").fill("Nightly pull")
    press(page, "Issue a token")
    header = {"Authorization": f"Bearer {page.locator('.secret').inner_text()}"}
    inspect(page, "account")
    assert site.call("GET", "me/", headers=header).json()["username"] == "reader"
    press(page, "Revoke")
    assert site.call("GET", "me/", headers=header).status_code == 401
    press(page, "Sign out")
    page.goto("/account/")
    expect(page.get_by_role("heading")).to_have_text("Sign in")


def test_the_api_page_works_under_its_policy(visitors):
    page = visitors().page
    page.goto("/api/v1/docs/")
    expect(page.get_by_text("Freeze the data and start a weighting run")).to_be_visible()
