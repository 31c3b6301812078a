import os
import time
from datetime import timedelta

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import F
from django.utils import timezone

from fieldops import storage
from fieldops.jobs.leftovers import mark_of, remove_leftovers
from fieldops.models import Job, Snapshot, StagedUpload

pytestmark = pytest.mark.usefixtures("four_cases")


def aged(name):
    os.utime(default_storage.path(name), (time.time() - 25 * 3600,) * 2)
    return name


def left_by(job):
    with storage.files_marked(mark_of(job)):
        return storage.save_file(ContentFile(b"x"), "weights", ".parquet")["file"]


def a_day_passes():
    Job.objects.update(finished_at=F("finished_at") - timedelta(hours=25))


def kept(*names):
    remove_leftovers()
    return [default_storage.exists(name) for name in names]


def test_an_unnamed_file_goes_once_both_it_and_the_end_of_its_job_are_a_day_old(manager):
    manager.record("a", "responded")
    manager.freeze()
    run = Job.objects.get(kind="weighting")
    files = aged(left_by(run)), left_by(run), aged(Snapshot.objects.get().file)
    assert mark_of(run) in files[2]
    assert kept(*files) == [True, True, True]
    a_day_passes()
    assert kept(*files) == [False, True, True]


def test_a_parts_file_stays_while_its_whole_is_unfinished(manager):
    part = Job.objects.get()
    Job.objects.filter(pk=part.pk).update(parent=manager.send_file("cases", "case_id\nz\n")["id"])
    a_day_passes()
    assert kept(aged(left_by(part))) == [True]


def test_the_files_of_another_database_stay():
    """Its jobs have the same IDs, and were made at other times."""
    theirs = Job(pk=Job.objects.get().pk, created_at=Job.objects.get().created_at - timedelta(days=9))
    frame = storage.save_file(ContentFile(b"x"), "frames")["file"]
    a_day_passes()
    assert kept(aged(left_by(theirs)), aged(frame)) == [True, True]


def test_an_old_upload_goes_unless_a_job_or_a_preview_waits_for_it(manager):
    queued = Job.objects.get(pk=manager.send_file("cases", "case_id\nz\n")["id"])
    staged, old, new = (storage.save_upload(ContentFile(b"x")) for _ in range(3))
    StagedUpload.objects.create(study=queued.study, actor=manager.user, name="f", file=staged, options={})
    assert kept(aged(queued.upload), aged(staged), aged(old), new) == [True, True, False, True]


@pytest.mark.parametrize("how", ["restored", "cloned"])
def test_a_copy_of_the_database_removes_nothing_that_the_original_wrote(manager, monkeypatch, how):
    """As after a move to PostgreSQL: both have the job, and only one has the rows that name the files."""
    files = aged(left_by(Job.objects.get())), aged(storage.save_upload(ContentFile(b"x")))
    a_day_passes()
    if how == "restored":
        MigrationRecorder.Migration.objects.update(applied=timezone.now())
    else:
        monkeypatch.setitem(connection.settings_dict, "NAME", "clone")
    assert kept(*files) == [True, True]
