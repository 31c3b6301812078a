"""What is refused from the file alone. None of these tests may touch the database."""

import gzip
import os
import random
import shutil
from zipfile import ZipFile

import pytest

from fieldops.errors import FieldopsError
from server.backups.restoring import restore_backup, verify_backup
from tests.support.backups import FIRST_FORMAT, manifest_of, members_of, resealed

WHOLE = FIRST_FORMAT.read_bytes()
MANIFEST = manifest_of(FIRST_FORMAT)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "backup.zip"


def refusal(path):
    with pytest.raises(FieldopsError) as caught:
        restore_backup(path)
    return caught.value


def places():
    """Both ends, where the headers and the seal are, and some between."""
    return [
        *range(80),
        *random.Random(1).sample(range(len(WHOLE)), 200),
        *range(len(WHOLE) - 200, len(WHOLE)),
    ]


def test_a_whole_backup_passes_and_so_does_one_that_these_tests_reseal(path):
    assert verify_backup(FIRST_FORMAT) == verify_backup(resealed(path))


def test_a_backup_cut_anywhere_is_refused(path):
    for length in places():
        path.write_bytes(WHOLE[:length])
        assert "cut short" in refusal(path).message


def test_a_backup_with_any_bit_changed_is_refused(path):
    for place in places():
        path.write_bytes(WHOLE[:place] + bytes([WHOLE[place] ^ 1 << place % 8]) + WHOLE[place + 1 :])
        assert refusal(path).code == "damaged_backup"


@pytest.mark.parametrize("content", [WHOLE + b"\n", WHOLE * 2, WHOLE.replace(b"\n", b"\r\n")], ids=range(3))
def test_a_backup_with_bytes_added_is_refused(path, content):
    path.write_bytes(content)
    assert refusal(path).code == "damaged_backup"


def test_an_edit_with_a_zip_tool_is_refused_though_it_keeps_the_comment(path):
    shutil.copy(FIRST_FORMAT, path)
    with ZipFile(path, "a") as archive:
        archive.writestr("files/uploads/new", "x")
    assert "has changed since it was written" in refusal(path).message


@pytest.mark.parametrize(
    "content", [b"case_id\n1\n", b"SQLite format 3\0", gzip.compress(WHOLE)], ids=range(3)
)
def test_another_kind_of_file_is_called_so(path, content):
    path.write_bytes(content)
    assert refusal(path).code == "not_a_backup"


def test_a_pipe_is_refused(path):
    os.mkfifo(path)
    writer = os.open(path, os.O_RDWR)
    assert "pipe" in refusal(path).message
    os.close(writer)


def test_a_later_format_is_refused_whatever_else_its_manifest_holds(path):
    error = refusal(resealed(path, format_version=2, tables="elsewhere", cipher="new"))
    assert (error.code, error.hint) == ("newer_format", "Upgrade it first.")


def test_a_later_release_is_refused_by_name(path):
    migrations = [*MANIFEST["migrations"], ["fieldops", "0999_later"]]
    error = refusal(resealed(path, release="9.0", migrations=migrations))
    assert error.code == "newer_release"
    assert "release 9.0" in error.message
    assert "fieldops.0999_later" in error.message


@pytest.mark.parametrize(
    "name", ["../secret_key", "a/../../b", "/tmp/x", "a//b", "a/./b", "a\\..\\b", "C:x", "a/", "a\n", ""]
)
def test_a_name_that_could_leave_the_folder_is_refused(path, name):
    resealed(path, {f"files/{name}": "x"}, files=[*MANIFEST["files"], name])
    assert "is not the name of a stored file" in refusal(path).message


@pytest.mark.parametrize(
    "members", [{"../x": "x"}, {"tables/fieldops_event.jsonl": None}, {f"files/{MANIFEST['files'][0]}": None}]
)
def test_members_are_exactly_those_of_the_manifest(path, members):
    assert f"disagree on {next(iter(members))!r}" in refusal(resealed(path, members)).message


@pytest.mark.parametrize("manifest", [None, "", "[]", "{}", '{"format_version": "1"}'])
def test_a_manifest_that_cannot_be_read_is_refused(path, manifest):
    assert refusal(resealed(path, {"manifest.json": manifest})).code == "damaged_backup"


def test_tables_and_columns_are_those_of_the_migrations(path):
    tables = dict(MANIFEST["tables"])
    tables["fieldops_user"] = tables["fieldops_user"] | {"columns": ['id") --']}
    tables["other"] = tables.pop("fieldops_token")
    token = "tables/fieldops_token.jsonl"
    resealed(path, {token: None, "tables/other.jsonl": members_of(FIRST_FORMAT)[token]}, tables=tables)
    assert "'fieldops_token', 'fieldops_user', 'other'" in refusal(path).message
