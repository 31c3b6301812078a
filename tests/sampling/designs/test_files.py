import csv

from sampling.designs.files import draw_files


def test_no_cell_of_a_sample_starts_a_formula_where_excel_splits_at_semicolons(tmp_path):
    (tmp_path / "design.yaml").write_text("stages: [{method: simple_random, n: 2}]")
    (tmp_path / "frame.csv").write_text('street,case_id\n"a;=1+1","b;=2"\n=3,c\n')
    draw_files(tmp_path / "design.yaml", tmp_path / "frame.csv", 1, tmp_path / "sample.csv", None)
    text = (tmp_path / "sample.csv").read_text()
    assert [part for part in ('"a;=1+1"', '"b;=2"', "'=3") if part not in text] == []
    assert [row["street"] for row in csv.DictReader(text.splitlines())] == ["a;=1+1", "'=3"]
