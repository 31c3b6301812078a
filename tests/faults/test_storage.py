"""Writes that fail at the start, and in the middle."""

import resource
from contextlib import contextmanager

import pytest

from tests.support.fieldwork import CASES, cases


@contextmanager
def unwritable(site, name):
    """A file stands in the folder's place, since permissions would not stop root."""
    folder, aside = site.home / "files" / name, site.home / "aside"
    folder.mkdir(exist_ok=True)
    folder.rename(aside)
    folder.touch()
    try:
        yield
    finally:
        folder.unlink()
        aside.rename(folder)


@contextmanager
def room_for(site, process, size):
    """The kernel cuts each file off at that size, as it does on a full disk."""
    family, usual = site.family(process), resource.getrlimit(resource.RLIMIT_FSIZE)
    for each in family:
        resource.prlimit(each.pid, resource.RLIMIT_FSIZE, (size, usual[1]))
    try:
        yield
    finally:
        for each in family:
            resource.prlimit(each.pid, resource.RLIMIT_FSIZE, usual)


def assert_no_stray_files(site, field):
    field.wait_for(lambda: site.files() == site.named_files())


@pytest.mark.parametrize("folder", ["snapshots", "weights", "replicates"])
def test_a_run_that_cannot_write_says_so_and_can_be_started_again(site, field, folder):
    with unwritable(site, folder):
        error = field.ended(field.freeze())["error"]
    assert "a write to the file storage failed" in error["message"]
    assert str(site.home) not in str(error)
    assert_no_stray_files(site, field)
    assert not field.served
    field.post("freezes/final/runs/", {})
    field.assert_nothing_is_lost(failures=["cannot_write"])


def test_a_draw_that_runs_out_of_room_selects_no_one(site, field):
    with room_for(site, site.worker, 1000):
        assert "File too large" in field.ended(field.draw("d"))["error"]["message"]
    assert field.get("cases/?nrfu=selected")["results"] == field.get("draws/")["results"] == []
    assert_no_stray_files(site, field)
    field.draw("d")
    field.assert_nothing_is_lost(failures=["cannot_write"])


@pytest.mark.parametrize(("route", "fields"), [("imports/", {"kind": "cases"}), ("frames/", {})])
def test_an_upload_that_runs_out_of_room_is_refused_whole_and_can_be_resent(site, field, route, fields):
    content = cases(range(CASES, 10 * CASES))
    request = {"data": fields, "files": {"file": ("f.csv", content)}, "headers": {"Idempotency-Key": route}}
    with room_for(site, site.server, len(content) // 2):
        refusal = field.send("POST", route, **request)
    assert (refusal.status_code, refusal.json()["code"]) == (409, "cannot_write")
    assert_no_stray_files(site, field)
    assert field.send("POST", route, **request).ok
    field.assert_nothing_is_lost()
