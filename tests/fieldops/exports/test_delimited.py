import csv
import io

import numpy as np
import pyarrow as pa
import pytest

from fieldops.exports.dataset import Dataset
from fieldops.tables.formulas import guard
from fieldops.tables.reading import read_table
from tests.support.exports import written


def cells(path, **options):
    return list(csv.reader(io.StringIO(path.read_bytes().decode("utf-8-sig"), newline=""), **options))


def random_texts(count):
    random = np.random.default_rng(3)
    return [
        "".join(random.choice(list("=+-@'\",;\t\r\n 019.eaé/"), random.integers(0, 6))) for _ in range(count)
    ]


def test_floats_are_spelt_as_python_spells_them(tmp_path):
    random = np.random.default_rng(1)
    any_bits = random.integers(0, 2**64, 20_000, dtype=np.uint64).view(float)
    edges = [0.0, -0.0, 1e-4, 9.9e-5, 1e10, 9999999999.0, 1e16, 5e-324, np.inf, -np.inf]
    values = [*any_bits[np.isfinite(any_bits)], *random.lognormal(0, 9, 20_000), *edges, *range(-5, 5)]
    table = pa.table({"x": pa.array(values, pa.float64())})
    assert cells(written(Dataset.of(table), "csv", tmp_path))[1:] == [[repr(float(x))] for x in values]


@pytest.mark.parametrize("exact", [False, True])
def test_any_text_is_read_back_by_the_csv_module(exact, tmp_path):
    texts = random_texts(3000)
    table = pa.table({"=a": texts, "b": texts[::-1]})
    rows = [("=a", "b"), *zip(texts, texts[::-1], strict=True)]
    expected = [[text if exact else guard(text) for text in row] for row in rows]
    assert cells(written(Dataset.of(table), "csv", tmp_path, exact=exact)) == expected


@pytest.mark.parametrize("format", ["csv", "excel"])
def test_no_cell_can_start_a_formula(format, tmp_path):
    path = written(Dataset.of(pa.table({"@text": random_texts(3000)})), format, tmp_path)
    for delimiter in ",;\t":
        rows = cells(path, delimiter=delimiter)
        assert {len(row) for row in rows} == {1}
        for signed in (cell for (cell,) in rows if cell.lstrip("\t").startswith(tuple("=+-@"))):
            assert np.isfinite(float(signed))


def test_for_excel_text_that_would_turn_into_a_number_or_a_date_has_a_tab_and_imports_unchanged(tmp_path):
    marked = [
        "001017",
        "12.0",
        "1e5",
        "3/4",
        "MAR1",
        "1-2",
        "+15551234",
        "123456789012",
        "50%",
        "1,234",
        "5 pm",
    ]
    plain = ["1017", "-5", "0", "NA", "A/7", "march", "é1"]
    case_ids = [*marked, *plain, "=1+1"]
    path = written(Dataset.of(pa.table({"case_id": case_ids, "w": [0.5] * len(case_ids)})), "excel", tmp_path)
    assert path.read_bytes().startswith(b'\xef\xbb\xbfcase_id,w\r\n"\t001017",0.5\r\n')
    assert [row[0] for row in cells(path)[1:]] == [*(f"\t{text}" for text in marked), *plain, "'=1+1"]
    assert read_table(path.read_bytes(), "f.csv", required=["case_id"]).text("case_id") == case_ids


def test_no_row_is_lost_between_slices_or_for_being_empty(tmp_path):
    table = pa.table({"n": [None, *range(600_000)]})
    parts = [table[:7], table[7:7], table[7:]]
    path = written(Dataset(table.schema, len(table), parts), "csv", tmp_path)
    assert path.read_text().split() == ["n", '""', *map(str, range(600_000))]
