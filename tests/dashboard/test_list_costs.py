"""Every page of a case list takes the same queries, in the API and the dashboard, and no case is missed."""

import html
import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from dashboard.views.cases import listing
from tests.support.browser import Pages
from tests.support.client import table
from tests.support.markup import Markup
from tests.support.studies import member


@pytest.fixture
def people(manager, monkeypatch):
    monkeypatch.setattr(listing, "PAGE_SIZE", 3)
    rows = [(f"c{n}", "nse"[n % 3], "FfM"[n % 5 % 3], "refused" if n % 4 else "responded") for n in range(48)]
    manager.load("cases", table("case_id,team,sex,disposition", rows))
    manager.job("draws/", {"name": "d", "n": 12, "seed": 1})
    return {"manager": manager, "supervisor": member(manager, "supervisor", "n", "s")}


def walked(first, fetch):
    """The IDs on all the pages, and the numbers of queries that a page took once the list had been seen."""
    fetch(first)
    path, case_ids, queries = first, [], []
    while path:
        with CaptureQueriesContext(connection) as captured:
            found, path = fetch(path)
        case_ids += found
        queries.append(len(captured))
    assert len(queries) > 2
    return case_ids, set(queries)


def shown(pages, path):
    text = pages.get(path)
    following = re.search(r'href="([^"]*)">Next page', text)
    return [row[0] for row in Markup(text).rows[1:]], following and f"cases/{html.unescape(following[1])}"


@pytest.mark.parametrize("role", ["manager", "supervisor"])
def test_each_page_takes_the_same_queries(people, role):
    api, pages = people[role], Pages(people[role])

    def of_api(path):
        page = api.get(path)
        return [case["case_id"] for case in page["results"]], page["next"]

    for where, chosen in [("", ""), ("disposition=refused",) * 2, ("sex=f", "variable=sex&value=f")]:
        cases = api.all(f"cases/?{where}")
        case_ids, queries = walked(f"cases/?limit=3&{where}", of_api)
        assert (case_ids, len(queries)) == ([case["case_id"] for case in cases], 1)
        cases.sort(key=lambda case: ["selected", None, "not_selected"].index(case["nrfu"]))
        case_ids, queries = walked(f"cases/?show=all&{chosen}", lambda path: shown(pages, path))
        assert (case_ids, len(queries)) == ([case["case_id"] for case in cases], 1)
        assert f"<strong>{len(cases)} cases" in pages.get(f"cases/?show=all&{chosen}")


def test_after_an_outcome_no_read_goes_through_the_cases_again(people):
    manager, pages = people["manager"], Pages(people["manager"])

    def read():
        for path in ("cases/?variable=sex&value=f", "cases/?find=c", "overview/?by=sex"):
            pages.get(path)
        return pages.get("cases/?variable=sex&value=f")

    assert "<strong>28 cases" in read()
    manager.record("c1", "responded")
    with CaptureQueriesContext(connection) as captured:
        assert "<strong>27 cases" in read()
    assert not [each for each in captured if re.search(r"GROUP BY|DISTINCT|COUNT\(", each["sql"])]


@pytest.mark.usefixtures("four_cases")
def test_a_filter_finds_new_spellings_and_counts_odd_fields(manager):
    pages = Pages(manager)
    assert shown(pages, "cases/?variable=sex&value=f")[0] == manager.ids("sex=f") == ["a", "c"]
    assert (
        shown(pages, "cases/?variable=version&value=2")[0]
        == shown(pages, "cases/?variable=sex&value=x")[0]
        == []
    )
    manager.patch("cases/b/", {"variables": {"sex": "f"}})
    assert shown(pages, "cases/?variable=sex&value=f")[0] == manager.ids("sex=f") == ["a", "b", "c"]
    assert shown(pages, "cases/?variable=version&value=2")[0] == ["b"]


@pytest.mark.parametrize(
    ("query", "where"),
    [
        ("show=selected&variable=nrfu&value=not_selected", None),
        ("show=selected&variable=nrfu&value=Selected", "nrfu=selected"),
        ("show=all&team=n&variable=team&value=s", None),
        ("show=all&team=n&variable=team&value=n", "team=n"),
    ],
)
def test_a_second_filter_on_a_field_narrows_the_first(people, query, where):
    manager, pages = people["manager"], Pages(people["manager"])
    count = len(manager.ids(where)) if where else 0
    assert f"<strong>{count} cases" in pages.get(f"cases/?{query}")
    assert len(pages.get(f"cases/download/?{query}").splitlines()) == 1 + count


@pytest.mark.usefixtures("four_cases")
@pytest.mark.parametrize("column", ["phase", "version", "base_weight", "nrfu_probability"])
def test_a_number_that_no_case_can_have_finds_none_after_an_update_too(manager, column):
    pages = Pages(manager)
    for case_id in "ab":
        assert shown(pages, f"cases/?show=all&variable={column}&value=300") == ([], None)
        manager.record(case_id, "refused")
