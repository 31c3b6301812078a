import re
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.db.models import F
from django.test import Client

from fieldops.actions import accounts, passwords
from fieldops.models import User
from tests.support.browser import PASSWORD, Pages
from tests.support.client import Api
from tests.support.studies import member, new_study, new_user


@pytest.fixture
def user(manager):
    passwords.set_password(manager.user, manager.user, PASSWORD)
    return manager.user


def sign_in(password, name="manager-s", client=None, **more):
    return (client or Client()).post("/sign-in/", {"username": name, "password": password, **more})


def link_in(text):
    return re.search(r"/password/[\w-]+/", text)[0]


def test_an_empty_installation_says_how_to_add_its_first_user(db):
    accounts.command_line_user()
    assert "fieldops user add NAME --admin" in Client().get("/sign-in/").text
    new_user("first")
    assert "fieldops user add" not in Client().get("/sign-in/").text


def test_five_failures_lock_that_name_out_for_a_quarter_of_an_hour(user):
    accounts.add_user(accounts.command_line_user(), accounts.NewUser(username="other"), PASSWORD)
    assert [sign_in("wrong").status_code for _ in range(5)] == [200, 200, 200, 200, 429]
    assert b"Wait 15 minutes" in sign_in(PASSWORD).content
    assert sign_in(PASSWORD, "other").status_code == 302
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=14))
    assert sign_in(PASSWORD).status_code == 429
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=2))
    assert sign_in(PASSWORD).status_code == 302


def test_an_unknown_name_is_treated_as_a_known_one(user):
    assert [sign_in("wrong", "nobody").status_code for _ in range(5)] == [200, 200, 200, 200, 429]


@pytest.mark.parametrize("name", ["a\0b", "x" * 5000, ""])
def test_an_impossible_name_is_refused(user, name):
    assert sign_in("wrong", name).status_code == 200


def test_a_link_sets_a_password_once_lifts_the_lockout_and_ends_other_sessions(user, manager):
    session, admin = Pages(manager), Pages(Api(new_user("root", admin=True)))
    for _ in range(5):
        sign_in("wrong")
    link = link_in(admin.post("/users/", {"user": user.username, "change": "link"}))
    visitor, new = Client(), "another long password"
    assert (
        b"too common" in visitor.post(link, {"key": "k", "password": "password", "again": "password"}).content
    )
    assert b"differ" in visitor.post(link, {"key": "k", "password": new, "again": "x"}).content
    assert visitor.post(link, {"key": "k", "password": new, "again": new}).status_code == 302
    assert visitor.get(link).status_code == 404
    assert sign_in(new).status_code == 302
    assert "Sign in" in session.get("overview/")


@pytest.mark.parametrize("key", ["1-abc", "x", "9" * 30 + "-a", "\N{SUPERSCRIPT TWO}-a"])
def test_a_made_up_link_is_refused(user, key):
    assert Client().get(f"/password/{key}/").status_code == 404


def test_a_manager_gets_no_link_or_token_for_an_account_that_exists(manager):
    other, pages = new_study("other"), Pages(manager)
    for kind in ("person", "program"):
        text = pages.post("people/", {"kind": kind, "username": "Manager-Other", "role": "reader"})
        assert "There is already a user" in text
        assert 'class="secret"' not in text
    pages.post("/users/", {"user": other.user.username, "change": "link"}, 403)
    assert "Copy the new token" in pages.post(
        "/account/", {"name": "n", "user": other.user.username}, prefix="token"
    )
    assert other.user.tokens.count() == 1


def test_a_refused_member_leaves_no_account_behind(manager):
    text = Pages(manager).post("people/", {"kind": "person", "username": "new", "role": "supervisor"})
    assert "Choose at least one team" in text
    assert not User.objects.filter(username="new").exists()


def test_changing_a_password_needs_the_current_one(user, manager):
    pages, new = Pages(manager), {"password": "another long password", "again": "another long password"}
    assert "is not right" in pages.post("/account/", {"current": "wrong", **new}, prefix="password")
    assert "is changed" in pages.post("/account/", {"current": PASSWORD, **new}, prefix="password")
    assert sign_in(new["password"]).status_code == 302


def test_shutting_someone_out_ends_their_session(manager):
    reader = Pages(member(manager, "reader"))
    assert "Sign in" not in reader.get("overview/")
    Pages(Api(new_user("root", admin=True))).post("/users/", {"user": "reader", "change": "shut-out"})
    assert "Sign in" in reader.get("overview/")


def test_signing_in_never_leads_to_another_site(user):
    assert sign_in(PASSWORD, next="https://elsewhere.example/").url == "/"
    assert sign_in(PASSWORD, next="/studies/s/cases/").url == "/studies/s/cases/"


@pytest.mark.usefixtures("four_cases")
def test_a_post_without_the_csrf_token_changes_nothing(manager):
    pages = Pages(manager)
    pages.client.handler.enforce_csrf_checks = True
    fields = {"version": 1, "disposition": "refused"}
    assert "out of date" in pages.post("case/?id=a", fields, 403)
    fields["csrfmiddlewaretoken"] = re.search(r'csrfmiddlewaretoken" value="(\w+)', pages.get("case/?id=a"))[
        1
    ]
    pages.post("case/?id=a", fields, 403, headers={"Origin": "https://elsewhere.example"})
    assert manager.get("cases/a/")["version"] == 1
    assert "Recorded Refused" in pages.post("case/?id=a", fields)


def test_a_session_does_not_open_the_api_nor_a_token_the_pages(manager):
    Pages(manager).get("/api/v1/me/", 401)
    assert (
        Client().get("/studies/s/overview/", headers={"Authorization": f"Bearer {manager.token}"}).status_code
        == 302
    )


def test_cookies_and_headers_are_set_safely(user):
    client = Client()
    cookie = sign_in(PASSWORD, client=client).cookies["fieldops_session"]
    assert (cookie["httponly"], cookie["samesite"], cookie["max-age"]) == (True, "Lax", 12 * 3600)
    headers = client.get("/studies/s/overview/").headers
    assert "no-store" in headers["Cache-Control"]
    policy = dict(rule.split(" ", 1) for rule in headers["Content-Security-Policy"].split("; "))
    assert set(policy.values()) == {"'self'", "'none'"}
    assert policy["default-src"] == policy["frame-ancestors"] == "'none'"


def test_a_missing_page_is_a_page_for_a_browser_and_json_for_a_program(db):
    accept = {"Accept": "text/html"}
    assert b"There is no such page" in Client().get("/nowhere/", headers=accept).content
    assert Client().get("/api/v1/nowhere/", headers=accept).json()["code"] == "not_found"
