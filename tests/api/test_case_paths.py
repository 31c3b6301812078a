"""Case IDs that look like parts of a route."""

from urllib.parse import quote, urlsplit

import pytest

from tests.support.client import table
from tests.support.processes import installation

IDS = [
    "a",
    "b",
    "a/events",
    "a/corrections",
    "a/events/events",
    "a/events/",
    "/events",
    "a/../b",
    "é %2F/events",
]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A real server, since only it has the path as the client wrote it."""
    with installation("sqlite", tmp_path_factory.mktemp("site")) as installed:
        installed.study = installed.serve().new_study()
        cases = table("case_id", [[each] for each in IDS])
        installed.finish(installed.send_file(installed.study, "cases", cases))
        yield installed


@pytest.mark.parametrize("case_id", IDS)
def test_an_encoded_id_reaches_its_own_case_on_every_route(site, case_id):
    path = f"{site.study}cases/{quote(case_id, safe='')}/"
    assert site.json("GET", path)["case_id"] == case_id
    answers = [
        site.json("PATCH", path, json={"variables": {"phone": "1"}}),
        site.json("POST", f"{path}events/", json={"disposition": "refused"}),
        site.json("POST", f"{path}corrections/", json={"disposition": "responded", "reason": "A slip"}),
    ]
    assert [(each["case_id"], each["version"]) for each in answers] == [(case_id, n) for n in (2, 3, 4)]
    following = site.json("GET", f"{path}events/?limit=1")["next"]
    assert urlsplit(following).path.endswith(f"{path}events/")
    assert [event["case_id"] for event in site.http.get(following).json()["results"]] == [case_id]


def test_an_outcome_posted_to_such_a_case_itself_is_not_recorded_for_another(site):
    answer = site.call("POST", f"{site.study}cases/a%2Fevents/", json={"disposition": "refused"})
    assert answer.status_code == 405
