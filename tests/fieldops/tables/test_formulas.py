import pyarrow as pa
import pytest

from fieldops.exports.dataset import Dataset
from fieldops.tables.formulas import guard
from fieldops.tables.reading import read_table
from tests.support.exports import written


@pytest.mark.parametrize("text", ["=1+1", "+1 555", "-A", "@home", "'=x"])
def test_formulas_are_guarded(text):
    assert guard(text) == f"'{text}"


@pytest.mark.parametrize("text", ["-5", "+1.5e3", "001017", "NA", "A/7", "12.0", "'tis"])
def test_numbers_and_plain_text_are_not(text):
    assert guard(text) == text


def test_text_survives_a_round_trip(tmp_path):
    ids = ["=1+1", "'=1+1", "''@a", '="007"', "-5", "'-5", "'a", 'a,"b"', "a\nb", "001017", "é"]
    content = written(Dataset.of(pa.table({"case_id": ids})), "csv", tmp_path).read_bytes()
    assert read_table(content, "f.csv", required=["case_id"]).text("case_id") == ids
