import errno
import os
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pyarrow as pa
import pytest
from django.core.files.storage import default_storage

from fieldops import memory, storage
from fieldops.errors import Conflict
from fieldops.models import Snapshot

TABLE = pa.table({"x": np.random.default_rng(1).random(1000)})


@pytest.fixture
def stored():
    return Snapshot(**storage.save_table(TABLE, "tests"))


@pytest.fixture
def hashings(monkeypatch, stored):
    """With files that count as old enough to be remembered."""
    calls, real = [], storage._sha256
    monkeypatch.setattr(storage, "_sha256", lambda content: calls.append(1) or real(content))
    monkeypatch.setattr(storage, "_CLOCK_TICK_SECONDS", -1)
    return calls


def flip_a_bit(stored):
    """The file keeps its size and its time of modification."""
    path = Path(default_storage.path(stored.file))
    before, content = path.stat(), bytearray(path.read_bytes())
    content[4000] ^= 1
    while path.stat().st_ctime_ns == before.st_ctime_ns:
        path.write_bytes(content)
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def test_a_file_is_hashed_once_and_then_again_after_ten_minutes(stored, hashings, monkeypatch):
    assert stored.read() == stored.read() == TABLE
    assert len(hashings) == 1
    later = memory.monotonic() + 601
    monkeypatch.setattr(memory, "monotonic", lambda: later)
    stored.read()
    assert len(hashings) == 2


def test_a_file_so_new_that_a_write_might_not_show_is_hashed_each_time(stored, hashings, monkeypatch):
    monkeypatch.setattr(storage, "_CLOCK_TICK_SECONDS", 3600)
    assert stored.read() == stored.read()
    assert len(hashings) == 2


@pytest.mark.usefixtures("hashings")
def test_a_write_after_the_hashing_is_found(stored):
    stored.read()
    flip_a_bit(stored)
    with pytest.raises(Conflict, match="has changed since it was sealed"), stored.verified():
        pass
    with pytest.raises(Conflict, match="has changed since it was sealed"):
        list(stored.chunks())


def test_damage_that_the_file_system_does_not_see_is_found_in_the_page_that_is_read(stored, monkeypatch):
    monkeypatch.setattr(storage, "_state_of", lambda content: (content.name,))
    stored.read()
    flip_a_bit(stored)
    with pytest.raises(Conflict, match="has changed since it was sealed"):
        stored.read()


@pytest.mark.usefixtures("hashings")
def test_a_remembered_file_does_not_pass_for_another_hash(stored):
    stored.read()
    with pytest.raises(Conflict):
        Snapshot(file=stored.file, sha256="0" * 64).read()


def test_the_oldest_is_forgotten_first():
    texts = memory.Memory(seconds=60, size=2)
    for key in "abac":
        texts.keep(key, key.upper())
    assert [texts.recall(key) for key in "abc"] == ["A", None, "C"]


def test_a_file_and_the_folders_above_it_are_synced(monkeypatch):
    synced = []
    monkeypatch.setattr(os, "fsync", lambda descriptor: synced.append(os.fstat(descriptor).st_ino))
    path = Path(default_storage.path(storage.save_table(TABLE, "new")["file"]))
    assert synced == [each.stat().st_ino for each in (path, *path.parents[:3])]


def test_a_write_that_fails_only_when_it_is_synced_leaves_no_file(monkeypatch):
    monkeypatch.setattr(os, "fsync", Mock(side_effect=OSError(errno.EIO, "Input/output error")))
    with pytest.raises(Conflict, match="a write to the file storage failed: Input/output error"):
        storage.save_table(TABLE, "failing")
    assert default_storage.listdir("failing") == ([], [])
