import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from fieldops.memory import Shelf
from fieldops.queries import editions
from fieldops.queries.editions import Edition, Known
from tests.support.processes import wait_for

STUDY = SimpleNamespace(pk=1)


def test_a_shelf_drops_what_was_used_longest_ago_and_refuses_the_huge():
    shelf = Shelf(100)
    for key in "abc":
        shelf.put(key, key.upper(), 30)
    shelf.get("a")
    shelf.put("d", "D", 30)
    shelf.put("c", "too large", 51)
    assert ([shelf.get(key) for key in "abcd"], shelf.bytes) == (["A", None, None, "D"], 60)


@pytest.fixture
def busy(monkeypatch):
    """A study in which something is recorded between any two looks at it."""
    looks = []

    def edition_of(_):
        looks.append(None)
        return Edition(len(looks), "", 0)

    monkeypatch.setattr(editions, "edition_of", edition_of)
    monkeypatch.setattr(editions, "_shelf", Shelf(10**6))
    return looks


@pytest.mark.parametrize(("private", "expected"), [(False, [1, 2, 2, 2, 2]), (True, [1, 2, 3, 4, 5])])
def test_those_who_wait_share_one_run_that_began_after_they_asked(busy, monkeypatch, private, expected):
    """But not in a transaction, which has a view of its own."""
    monkeypatch.setattr(editions, "in_transaction", lambda: private)
    runs, release = [], threading.Event()

    def work(_):
        runs.append(None)
        release.wait()
        return Known(Edition(0, "", 0), len(runs), 1)

    with ThreadPoolExecutor(5) as pool:
        asked = [pool.submit(editions.remembered, STUDY, "q", work)]
        try:
            wait_for(lambda: runs)
            asked += [pool.submit(editions.remembered, STUDY, "q", work) for _ in range(4)]
            wait_for(lambda: len(busy) == 5)
        finally:
            release.set()
    assert sorted(each.result() for each in asked) == expected


@pytest.mark.usefixtures("busy")
def test_a_failure_is_not_kept_and_holds_no_one_up():
    with pytest.raises(ZeroDivisionError):
        editions.remembered(STUDY, "q", lambda _: 1 / 0)
    assert editions.remembered(STUDY, "q", lambda known: Known(Edition(0, "", 0), [known], 1)) == [None]
