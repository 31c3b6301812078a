"""Old backups, targets that are not empty, restores that break off, and work that was under way."""

import io
import json
import os
import signal
import subprocess

import pandas as pd
import pytest
from django.db.migrations.loader import MigrationLoader

from tests.support.backups import (
    FIRST_FORMAT,
    ODD_TEXT,
    STUDY,
    database_of,
    fails,
    manifest_of,
    members_of,
    query,
    resealed,
    rows_of,
    run_after,
    stored_files,
    succeeds,
)
from tests.support.manual import script
from tests.support.processes import FIELDOPS, PATIENCE, installation, wait_for
from tests.support.receiver import receiving

FILES = {name[6:]: content for name, content in members_of(FIRST_FORMAT).items() if name.startswith("files/")}
EVENTS = "tables/fieldops_event.jsonl"
SUMS = [
    2061.116666666667,
    2021.8274999999999,
    1981.0219444444442,
    1818.5019444444445,
    1955.356111111111,
]  # as that release served them
AT_THE_LAST_STEP = "import os\nfrom server.backups import restoring\nrestoring._take_over = lambda *_: {}"


@pytest.fixture(params=["sqlite", "celery"])
def target(request, tmp_path):
    with installation(request.param, tmp_path / "home") as installed:
        yield installed


def users(installed):
    return {name for (name,) in query(installed, "SELECT username FROM fieldops_user")} - {"(command line)"}


def test_a_backup_of_the_first_release_still_gives_its_weights(target):
    succeeds(target, "restore", FIRST_FORMAT)
    assert set(query(target, "SELECT app, name FROM django_migrations")) == set(
        MigrationLoader(None).graph.nodes
    )
    assert target.serve().json("GET", STUDY)["name"] == ODD_TEXT
    text = target.call("GET", f"{STUDY}weights/z/?replicates=true&format=csv").text
    assert pd.read_csv(io.StringIO(text), index_col=0).sum().tolist() == pytest.approx(SUMS, rel=1e-12)
    assert target.finish(target.json("POST", f"{STUDY}draws/d/replay/"))["matches"]
    succeeds(target, "check", "s")


def test_a_backup_does_not_migrate_and_a_restore_migrates_its_rows_forward(target, tmp_path):
    earlier = """
from django.core.management import call_command
from server.backups.schema import applied_migrations, models_at
call_command("migrate", "fieldops", "0002", verbosity=0, skip_checks=True)
models = models_at(applied_migrations(), "")
study = models["fieldops_study"].objects.create(slug="old", rules_document={})
models["fieldops_variable"].objects.create(study=study, name="sex")
"""
    path = tmp_path / "earlier.zip"
    with installation("sqlite", tmp_path / "old") as old:
        assert "holds no Fieldops installation" in fails(old, "backup", path)
        assert run_after(earlier, old, "backup", path).returncode == 0
    assert rows_of(path, "fieldops_variable") == [{"id": 1, "name": "sex", "study_id": 1}]
    succeeds(target, "restore", path)
    assert query(target, "SELECT name, locked FROM fieldops_variable") == [("sex", False)]
    assert query(target, "SELECT count(*) FROM django_content_type WHERE model = 'webhook'") == [(1,)]


def test_data_is_replaced_only_on_request_and_not_under_a_client(target):
    succeeds(target, "user", "add", "ann")
    query(target, "CREATE TABLE theirs (x integer)")
    assert "already holds users or studies" in fails(target, "restore", FIRST_FORMAT)
    with database_of(target) as client:
        client.execute("SELECT * FROM theirs").fetchall()
        assert "is in use" in fails(target, "restore", FIRST_FORMAT, "--replace")
    assert "is whole" in succeeds(target, "restore", FIRST_FORMAT, "--replace", "--verify-only")
    assert (users(target), stored_files(target)) == ({"ann"}, {})
    succeeds(target, "restore", FIRST_FORMAT, "--replace")
    assert (users(target), stored_files(target)) == ({"admin"}, FILES)
    assert query(target, "SELECT * FROM theirs") == []


def test_a_restore_that_fails_or_is_killed_leaves_what_was_there_and_can_be_run_again(target):
    succeeds(target, "user", "add", "ann")
    command = ["restore", FIRST_FORMAT, "--replace"]
    stopped = run_after(AT_THE_LAST_STEP.format("os.kill(os.getpid(), 15)"), target, *command)
    assert (stopped.returncode, users(target), stored_files(target)) == (143, {"ann"}, {})
    killed = run_after(AT_THE_LAST_STEP.format("os.kill(os.getpid(), 9)"), target, *command)
    assert (killed.returncode, users(target)) == (-signal.SIGKILL, {"ann"})
    assert query(target, "SELECT count(*) FROM fieldops_event") == [(0,)]
    succeeds(target, *command)
    assert (users(target), stored_files(target)) == ({"admin"}, FILES)


def test_a_file_left_short_is_written_again_but_a_different_one_is_not_overwritten(tmp_path):
    with installation("sqlite", tmp_path) as target:
        run_after(AT_THE_LAST_STEP.format("os.kill(os.getpid(), 9)"), target, "restore", FIRST_FORMAT)
        assert query(target, "SELECT name FROM sqlite_master") == []
        name = next(iter(FILES))
        (tmp_path / "files" / name).write_bytes(b"another")
        assert name in fails(target, "restore", FIRST_FORMAT)
        assert stored_files(target)[name] == b"another"
        (tmp_path / "files" / name).write_bytes(FILES[name][:100])
        succeeds(target, "restore", FIRST_FORMAT)
        assert stored_files(target) == FILES


def test_a_file_that_was_half_written_at_the_backup_does_not_replace_the_whole_one(tmp_path):
    name = "weights/published-since.parquet"
    path = resealed(tmp_path / "b.zip", {f"files/{name}": b"ha"}, files=[*FILES, name])
    with installation("sqlite", tmp_path / "home") as target:
        (target.home / "files" / name).parent.mkdir(parents=True)
        (target.home / "files" / name).write_bytes(b"half and half")
        for options in ([], ["--replace"]):
            succeeds(target, "restore", path, *options)
            assert stored_files(target) == FILES | {name: b"half and half"}


def test_rows_that_are_sealed_but_unsound_are_refused_and_nothing_stays(target, tmp_path):
    lines = members_of(FIRST_FORMAT)[EVENTS].splitlines(keepends=True)
    actor = manifest_of(FIRST_FORMAT)["tables"]["fieldops_event"]["columns"].index("actor_id")
    orphan = json.loads(lines[-1])
    orphan[actor] = 99
    for last, told in [
        (b"", "1,101 rows of fieldops_event"),
        (b"[1,", "of fieldops_event cannot all be read"),
        (lines[0], "cannot hold a row of fieldops_event"),
        (json.dumps(orphan).encode(), "refers to one that it lacks"),
    ]:
        path = resealed(tmp_path / "spoilt.zip", {EVENTS: b"".join([*lines[:-1], last])})
        assert told in fails(target, "restore", path)
    assert stored_files(target) == {}
    succeeds(target, "restore", FIRST_FORMAT)


def test_text_that_only_sqlite_can_hold_is_refused_by_its_row(tmp_path):
    member = "tables/fieldops_study.jsonl"
    rows = members_of(FIRST_FORMAT)[member].replace(b"Zo", rb"\u0000")
    with installation("celery", tmp_path) as target:
        told = fails(target, "restore", resealed(tmp_path / "nul.zip", {member: rows}))
    assert all(words in told for words in ("fieldops_study", "NUL", "id is 1"))


def test_work_under_way_goes_on_and_webhooks_wait_unless_kept(target, tmp_path):
    under_way = """
from django.contrib.sessions.backends.db import SessionStore
from django.core.files.base import ContentFile
from fieldops.access import act_in
from fieldops.actions import accounts, imports
from fieldops.imports.request import ImportRequest
from fieldops.jobs.running import claim, run_job
from weighting.actions import NewFreeze, freeze_study
from weighting.webhooks import actions
actor = act_in("s", accounts.find_user("admin"))
actions.ping(actor, actions.add_webhook(actor, actions.NewWebhook(url={url!r}, events=["run.failed"])).pk)
run = freeze_study(actor, NewFreeze(name="again")).runs.get().job
run_job(run.pk)
first, second = run.parts.order_by("pk")
run_job(first.pk)
claim(second.pk)
upload = ContentFile(b"case_id,base_weight\\nnew,1\\n", "f.csv")
imports.start_import(actor, upload, ImportRequest(kind="cases"))
SessionStore().create()
"""
    path, settings = (
        tmp_path / "b.zip",
        {"FIELDOPS_WEBHOOK_NETWORKS": "127.0.0.1", "FIELDOPS_LEASE_SECONDS": "3"},
    )
    target.environment |= settings
    with receiving() as receiver:
        with installation("sqlite", tmp_path / "original", **settings) as original:
            succeeds(original, "restore", FIRST_FORMAT)
            done = run_after(under_way.format(url=receiver.url), original, "backup", path)
            assert done.returncode == 0, done.stderr
            ((session,),) = query(original, "SELECT session_key FROM django_session")
            for secret in (session, (original.home / "secret_key").read_text()):
                assert not any(secret.encode() in content for content in members_of(path).values())
            assert "Paused" not in succeeds(original, "restore", path, "--replace", "--keep-webhooks")
            assert query(original, "SELECT active FROM weighting_webhook") == [(True,)]
        told = succeeds(target, "restore", path)
        assert "2 unfinished jobs" in told
        assert "Paused webhook 1 of 's'" in told
        for job in target.serve().json("GET", f"{STUDY}jobs/")["results"]:
            target.finish(job)
        assert target.json("GET", f"{STUDY}cases/new/")["base_weight"] == 1
        assert target.json("GET", f"{STUDY}weights/")["freeze"] == "again"
        assert not receiver.requests
        target.json("PATCH", f"{STUDY}webhooks/1/", json={"active": True})
        assert wait_for(lambda: receiver.requests)[0].payload["type"] == "webhook.ping"


@pytest.mark.parametrize("target", ["sqlite"], indirect=True)
def test_the_manuals_commands_work_as_printed(target, tmp_path):
    succeeds(target, "restore", FIRST_FORMAT)
    subprocess.run(
        ["bash", "-ec", script("operations.md", "bash")],
        cwd=tmp_path,
        env=target.environment | {"PATH": f"{FIELDOPS.parent}{os.pathsep}{os.environ['PATH']}"},
        timeout=PATIENCE,
        check=True,
    )
    assert len(list((tmp_path / "rehearsal" / "files").glob("*/*"))) == len(FILES)
