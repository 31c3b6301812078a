import io
import random
from itertools import pairwise

import pyarrow as pa
import pyarrow.parquet as parquet
import pytest

from fieldops.tables.row_groups import find_row, regrouped, row_groups

IDS = ["b", "a", "Z", "é", "z", "🙂", "\uffee", "10", "9", "x" * 200]
TABLE = pa.table({"number": range(len(IDS)), "id": IDS})


def stored(table=TABLE, **options):
    parquet.write_table(table, file := io.BytesIO(), row_group_size=3, **options)
    return parquet.ParquetFile(file)


def test_any_stretch_of_rows_is_that_slice_of_the_table():
    file = stored()
    for start in range(12):
        for stop in [None, *range(start, 13)]:
            found = [each for part in row_groups(file, ["id"], start, stop) for each in part[0].to_pylist()]
            assert found == IDS[start:stop]


def test_only_the_groups_that_are_needed_are_read(monkeypatch):
    file, groups = stored(TABLE.sort_by("id")), []
    read = file.read_row_group
    monkeypatch.setattr(file, "read_row_group", lambda n, *a, **k: groups.append(n) or read(n, *a, **k))
    list(row_groups(file, None, 3, 6))
    assert groups == [1]
    assert find_row(file, "id", "é")["number"].to_pylist() == [3]
    assert set(groups[1:]) == {2}


@pytest.mark.parametrize("size", [1, 4, 5, 10, 11])
def test_regrouping_keeps_the_rows_and_evens_the_parts(size):
    cuts = [0, *sorted(random.Random(size).choices(range(11), k=5)), 10]
    parts = list(regrouped((TABLE[start:stop] for start, stop in pairwise(cuts)), size))
    assert pa.concat_tables(parts).equals(TABLE)
    assert [len(part) for part in parts] == [min(size, 10 - start) for start in range(0, 10, size)]


@pytest.mark.parametrize("statistics", [True, False])
def test_a_row_is_found_whatever_the_order_of_the_texts(statistics):
    file = stored(write_statistics=statistics)
    assert [find_row(file, "id", text).to_pylist()[0] for text in IDS] == TABLE.to_pylist()
    assert [find_row(file, "id", text) for text in ("", "c", "B", "🙃")] == [None] * 4
