import errno
import hashlib
import os
import stat
from pathlib import Path

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from fieldops.access import act_in
from fieldops.actions.imports import start_import
from fieldops.errors import FieldopsError
from fieldops.imports.request import ImportRequest
from fieldops.jobs.running import run_waiting_jobs
from fieldops.models import Case, Job, Study, User
from fieldops.storage import save_file
from sampling.models import Frame
from server.backups import saving
from server.backups.archive import open_backup
from server.backups.restoring import verify_backup
from server.backups.saving import save_backup
from server.backups.unpacking import files_to_write, files_written
from tests.support.backups import FIRST_FORMAT, members_of, rows_of

EARLIER = FIRST_FORMAT.read_bytes()


@pytest.fixture(autouse=True)
def storage_without_paths(settings):
    settings.STORAGES = settings.STORAGES | {
        "default": {"BACKEND": "django.core.files.storage.InMemoryStorage"}
    }


@pytest.fixture
def path(manager, tmp_path):
    return tmp_path / "backup.zip"


@pytest.fixture
def frame(manager):
    stored = save_file(ContentFile(b"id\n1\n"), "frames")
    return Frame.objects.create(study=Study.objects.get(), actor=User.objects.first(), size=5, **stored)


def refusal(path, **options):
    with pytest.raises(FieldopsError) as caught:
        save_backup(path, **options)
    return caught.value


def waiting_import():
    request = ImportRequest.parse({"kind": "cases"}, "request")
    return start_import(act_in("s", User.objects.first()), ContentFile(b"case_id\na\n", "f.csv"), request)


def before_each_file(monkeypatch, act):
    save = saving._save_file
    monkeypatch.setattr(saving, "_save_file", lambda archive, name: (act(), save(archive, name))[1])


def test_it_is_private_whatever_the_umask_and_its_seal_is_as_the_manual_says(path):
    umask = os.umask(0)
    try:
        save_backup(path)
    finally:
        os.umask(umask)
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    assert list(path.parent.iterdir()) == [path]
    assert hashlib.sha256(path.read_bytes()[:-64]).hexdigest().encode() == path.read_bytes()[-64:]


@pytest.mark.parametrize("earlier", [EARLIER, b""], ids=["backup", "empty"])
def test_an_earlier_backup_is_replaced_only_on_request(path, earlier):
    path.write_bytes(earlier)
    assert "--replace" in refusal(path).hint
    assert path.read_bytes() == earlier
    assert save_backup(path, replace=True) == verify_backup(path)


@pytest.mark.parametrize("content", ["x", "SQLite format 3" * 100], ids=["short", "long"])
def test_nothing_but_a_backup_is_ever_replaced(path, content):
    path.write_text(content)
    assert "not a Fieldops backup" in refusal(path, replace=True).message
    assert path.read_text() == content


@pytest.mark.parametrize("has_links", [True, False])
def test_a_name_that_is_taken_meanwhile_is_not_overwritten(path, frame, monkeypatch, has_links):
    def no_links(*_):
        raise PermissionError

    if not has_links:
        monkeypatch.setattr(Path, "hardlink_to", no_links)
    assert save_backup(path.with_name("free.zip")) == verify_backup(path.with_name("free.zip"))
    before_each_file(monkeypatch, lambda: path.write_text("theirs"))
    assert refusal(path).code == "file_exists"
    assert path.read_text() == "theirs"


def test_a_full_disk_leaves_the_earlier_backup_and_nothing_else(path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path.write_bytes(EARLIER)
    monkeypatch.setattr(saving, "save_rows", full)
    with pytest.raises(OSError, match="No space"):
        save_backup(path, replace=True)
    assert [each.read_bytes() for each in path.parent.iterdir()] == [EARLIER]


def test_a_folder_that_is_missing_or_is_being_saved_is_refused(path, settings):
    assert refusal(path / "x.zip").message.startswith(f"Cannot write in {path}:")
    stored = {"BACKEND": "fieldops.storage.DurableStorage", "OPTIONS": {"location": path.parent}}
    settings.STORAGES = settings.STORAGES | {"default": stored}
    assert "among the stored files" in refusal(path).message


def test_a_database_of_a_later_release_is_refused_since_its_tables_are_unknown(path):
    MigrationRecorder(connection).record_applied("fieldops", "0999_later")
    assert refusal(path).code == "newer_release"


@pytest.mark.parametrize("changed", [True, False])
def test_a_damaged_file_stops_it_unless_allowed_and_is_then_on_record(path, frame, changed):
    default_storage.delete(frame.file)
    if changed:
        default_storage.save(frame.file, ContentFile(b"id\n2\n"))
    assert frame.file in refusal(path).message
    assert not list(path.parent.iterdir())
    save_backup(path, allow_damaged=True)
    assert verify_backup(path).damaged == [frame.file]

    default_storage.delete(frame.file)
    default_storage.save(frame.file, ContentFile(b"id\n1\n"))
    with open_backup(path) as backup:
        assert files_to_write(backup, [frame.file], replace=True) == []


def test_files_go_out_and_come_back_through_any_storage_and_strays_stay_behind(path, frame):
    default_storage.save("frames/.DS_Store", ContentFile(b"x"))
    assert save_backup(path).files == [frame.file]
    default_storage.delete(frame.file)
    with open_backup(path) as backup, files_written(backup, files_to_write(backup, [], replace=False)):
        assert b"".join(frame.chunks()) == b"id\n1\n"


def test_an_unfinished_job_is_saved_with_its_upload(path):
    job = waiting_import()
    save_backup(path)
    assert members_of(path)[f"files/{job.upload}"] == b"case_id\na\n"


def test_a_job_that_ends_and_deletes_its_upload_meanwhile_makes_it_start_again(path, monkeypatch):
    job, starts, save = waiting_import(), [], saving._save
    before_each_file(monkeypatch, lambda: (run_waiting_jobs(), default_storage.delete(job.upload)))
    monkeypatch.setattr(saving, "_save", lambda *given: (starts.append(1), save(*given))[1])
    assert save_backup(path).files == []
    assert len(starts) == 2
    assert [row["state"] for row in rows_of(path, "fieldops_job")] == ["succeeded"]
    assert Case.objects.count() == len(rows_of(path, "fieldops_case")) == 1


def test_an_upload_that_the_original_has_lost_too_does_not_stop_it(path):
    default_storage.delete(waiting_import().upload)
    assert save_backup(path).tables["fieldops_job"].rows == 1


def test_it_gives_up_if_it_is_overtaken_for_ever(path, monkeypatch):
    def another():
        for job in Job.objects.all():
            default_storage.delete(job.upload)
        waiting_import()

    another()
    monkeypatch.setattr(saving, "MOST_STARTS", 2)
    before_each_file(monkeypatch, another)
    assert refusal(path).code == "busy"
    assert not list(path.parent.iterdir())
