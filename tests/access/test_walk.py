"""Every route and page, with every method, tried by every kind of visitor."""

import re
from collections import defaultdict
from ipaddress import ip_network
from urllib.parse import urlsplit

import pytest
from django.test import override_settings
from django.urls import URLResolver, get_resolver, resolve

from tests.access.api_calls import API_CALLS
from tests.access.calls import FIELD_STAFF, MEMBERS, OWN_TEAM, PUBLIC, USERS, Call
from tests.access.page_calls import ON_THE_FORM, PAGE_CALLS, Page
from tests.access.visitors import Visitors, stored_state, undone
from tests.access.world import PRIVATE, build_world
from tests.support.forms import refusals
from tests.support.receiver import receiving

CALLS = [*API_CALLS, *PAGE_CALLS]
METHODS = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "TRACE"}
OTHER_TEAM = {"north": "south", "south": "north"}

pytestmark = pytest.mark.django_db


def route_of(call):
    return resolve(urlsplit(call.path(defaultdict(lambda: "1"))).path).route


ROUTES = defaultdict(list)
for _call in CALLS:
    ROUTES[route_of(_call)].append(_call)


@pytest.fixture(scope="module")
def visitors(django_db_setup, django_db_blocker):
    """The studies are made once, in a transaction around those of the tests."""
    loopback = override_settings(FIELDOPS_WEBHOOK_NETWORKS=[ip_network("127.0.0.1")])
    with django_db_blocker.unblock(), undone(), receiving() as receiver, loopback:
        names, tokens = build_world(receiver.url)
        yield Visitors(names, tokens)


def routes_in(patterns, prefix=""):
    for each in patterns:
        route = prefix + str(each.pattern)
        yield from routes_in(each.url_patterns, route) if isinstance(each, URLResolver) else [route]


def is_sent_to_sign_in(response):
    return response.status_code in (302, 307) and response["Location"].startswith("/sign-in/?next=")


def assert_refused(who, call, response):
    if who not in USERS:
        assert is_sent_to_sign_in(response) if call.is_page else response.status_code == 401, who
    elif call.in_a_study and who not in MEMBERS:
        assert (who, response.status_code) == (who, 404)
        assert "You have no study" in response.shown, who
    elif call.allowed == OWN_TEAM and who in FIELD_STAFF:
        assert (who, response.status_code) == (who, call.not_found)
        assert "You have no case" in response.shown, who
    elif call.refusal == ON_THE_FORM:
        assert re.search("Only an administrator|This needs the role manager", response.shown), who
    else:
        assert (who, response.status_code) == (who, call.refusal)


def assert_nothing_leaks(who, call, response, names):
    text = f"{response.shown} {response.headers}"
    if who in OTHER_TEAM:
        assert PRIVATE + OTHER_TEAM[who] not in text, who
        asked = f"{call.path(names)} {call.content(names)}"
        assert OTHER_TEAM[who] not in text or OTHER_TEAM[who] in asked, who
    elif who not in ("administrator", "manager"):
        assert PRIVATE not in text, who


def test_the_walk_knows_every_route():
    assert set(ROUTES) == set(routes_in(get_resolver().url_patterns))


@pytest.mark.parametrize("call", CALLS, ids=str)
def test_a_call_serves_those_it_is_for_and_no_others(visitors, call):
    content, before = visitors.content(call), stored_state()
    status = call.status or (302 if call.is_page and call.method == "POST" else 200)
    for who in sorted(call.allowed):
        with undone():
            response = visitors.send(who, call, content=content)
            if who == "administrator":
                has_changed = stored_state() != before
        assert (who, response.status_code) == (who, status), refusals(response.shown) or response.shown[:500]
        assert not is_sent_to_sign_in(response), who
        assert call.method == "GET" or not refusals(response.shown), who
        assert_nothing_leaks(who, call, response, visitors.names)
    assert has_changed == (call.writes and call.method != "GET")

    before = stored_state()  # the refusals come last, when anything that is cached is there
    for who in sorted(PUBLIC - call.allowed):
        response = visitors.send(who, call, content=content)
        assert_refused(who, call, response)
        assert_nothing_leaks(who, call, response, visitors.names)
    assert stored_state() == before


@pytest.mark.parametrize("call", [call for call in PAGE_CALLS if call.method == "GET"], ids=str)
def test_a_part_of_a_page_for_htmx_is_guarded_as_the_page_is(visitors, call, monkeypatch):
    monkeypatch.setitem(visitors.client.defaults, "HTTP_HX_REQUEST", "true")
    for who in ("north", "south", "reader", "outsider", "stranger"):
        response = visitors.send(who, call)
        assert_nothing_leaks(who, call, response, visitors.names)
        if who == "stranger" and call.allowed != PUBLIC:
            assert (response["HX-Refresh"], response.shown) == ("true", "")
        elif who not in call.allowed:
            assert_refused(who, call, response)


@pytest.mark.parametrize("calls", ROUTES.values(), ids=list(ROUTES))
def test_a_route_takes_no_method_that_the_walk_does_not_know(visitors, calls):
    known, before = {call.method: call for call in calls}, stored_state()
    for method in sorted(METHODS - set(known)):
        call = known.get("GET", calls[0])
        for who in ("administrator", "reader", "outsider", "stranger"):
            response = visitors.send(who, call, method=method)
            if method == "HEAD" and "GET" in known and response.status_code != 405:
                assert response.status_code == visitors.send(who, call).status_code, who
            elif who == "stranger" and call.allowed != PUBLIC:
                assert_refused(who, call, response)
            else:
                assert (method, who, response.status_code) == (method, who, 405)
    assert stored_state() == before


# The outsider's own run or webhook, with a second ID that is not theirs.
MIXED = [
    Call("GET runs/{own_run}/comparison/?baseline={run}"),
    Call("GET webhooks/{own_webhook}/deliveries/{delivery}/"),
    Call("POST webhooks/{own_webhook}/deliveries/{delivery}/redeliver/"),
    Call("GET weights/final/?run={run}"),
    Page("GET runs/{own_run}/comparison/?baseline={run}"),
    Page("POST webhooks/{own_webhook}/deliveries/{delivery}/redeliver/"),
]


@pytest.mark.parametrize(
    "call",
    [*(call for call in CALLS if call.in_a_study and (call.names_objects or call.method == "GET")), *MIXED],
    ids=str,
)
def test_a_studys_objects_are_not_found_under_another_studys_slug(visitors, call):
    content, before = visitors.content(call), stored_state()
    for who in ("outsider", "administrator"):
        response = visitors.send(who, call, study="other", content=content)
        assert response.status_code == call.not_found if call.names_objects else response.status_code < 500
        assert "You have no study" not in response.shown
        assert PRIVATE not in response.shown
    assert stored_state() == before


@pytest.mark.parametrize("call", [call for call in PAGE_CALLS if call.method == "POST"], ids=str)
def test_a_form_from_another_site_is_refused(visitors, call, monkeypatch):
    content = visitors.content(call)
    monkeypatch.setattr(visitors.client.handler, "enforce_csrf_checks", True)
    response = visitors.send("administrator", call, content=content)
    assert (response.status_code, "The form is out of date" in response.shown) == (403, True)


@pytest.mark.parametrize("call", [call for call in CALLS if call.allowed == OWN_TEAM], ids=str)
def test_another_teams_case_looks_like_one_that_does_not_exist(visitors, call, monkeypatch):
    content = visitors.content(call)

    def answer():
        sent = content if call.is_page else call.content(visitors.names)
        text = visitors.send("south", call, content=sent).shown
        for name in ("class", "school", "case"):
            text = text.replace(visitors.names[name], "ID")
        return re.sub(r"\w{64}", "", text)  # each page has a new token against forgery

    theirs = answer()
    monkeypatch.setattr(
        visitors, "names", visitors.names | dict.fromkeys(["class", "school", "case"], "nobody")
    )
    assert answer() == theirs


@pytest.mark.parametrize("who", ["outsider", "reader"])
def test_a_new_wave_cannot_take_cases_from_a_study_that_one_does_not_manage(visitors, who):
    username = "manager-other" if who == "outsider" else who
    visitors.send("manager", Call(f"PUT members/{username}/", study="empty"), content={"role": "manager"})
    before = stored_state()
    response = visitors.send(who, Call("POST previous-wave/", study="empty"), content={"study": "field"})
    assert (response.status_code, stored_state()) == (404 if who == "outsider" else 403, before)
    page = visitors.send(who, Page("GET analyses/wave/", study="empty"))
    assert (page.status_code, "(field)" in page.shown) == (200, False)


@pytest.mark.parametrize("who", sorted(USERS))
def test_lists_outside_a_study_hold_only_ones_own(visitors, who):
    tokens, studies = (visitors.send(who, Call(f"GET /{name}/")).json() for name in ("tokens", "studies"))
    ours = {"field", "schools", "empty", "wave"}
    expected = {"administrator": ours | {"other"}, "outsider": {"other"}, "removed": set()}.get(who, ours)
    assert {study["slug"] for study in studies["results"]} == expected
    assert set(re.findall(r'href="/studies/(\w+)/"', visitors.send(who, Page("GET /")).shown)) == expected
    assert (len({token["user"] for token in tokens["results"]}) == 1) == (who != "administrator")


def test_a_supervisors_counts_and_filters_cover_only_their_team(visitors):
    def answer(line, content=None):
        return visitors.send("north", Call(line), content=content).json()

    assert answer("GET rates/")["overall"]["counts"]["cases"] == 60
    batch = {"where": {}, "event": {"disposition": "refused"}, "dry_run": True}
    assert answer("POST events/", batch)["count"] == 60
    for query in ("team=south", "case_id=south-1", f"address={PRIVATE}south-1"):
        assert answer(f"GET cases/?{query}")["results"] == []


def test_a_reader_is_told_that_small_groups_are_left_out(visitors):
    rates = visitors.send("reader", Call("GET rates/?by=address")).json()
    assert (rates["groups"], "not shown" in rates["warnings"][0]) == ([], True)
    assert len(visitors.send("reader", Call("GET rates/?by=sex")).json()["groups"]) == 2


@pytest.mark.parametrize(
    "call",
    [
        *(Call(f"GET {path}") for path in ("cases/?format=csv", "events/?limit=1000", "rates/?by=address")),
        *(Page(f"GET {path}") for path in ("runs/{failed_run}/", "overview/?by=address", "case/?id={case}")),
        Call("GET school-rates/?by=head", study="schools"),
    ],
    ids=str,
)
def test_the_markers_are_there_for_a_manager_to_see(visitors, call):
    assert f"{PRIVATE}north" in visitors.send("manager", call).shown


@pytest.mark.parametrize(
    "call", [call for call in CALLS if call.in_a_study and call.method == "GET"], ids=str
)
def test_nothing_fails_in_a_study_with_no_cases(visitors, call):
    assert visitors.send("manager", call, study="empty").status_code in (200, 302, 400, 404, 409)
