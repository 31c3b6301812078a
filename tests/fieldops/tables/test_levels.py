import numpy as np
import pandas as pd
import pytest

from fieldops.tables.levels import LevelIndex, Levels, code_levels, cross_levels


def test_spellings_merge_and_levels_sort_naturally():
    levels = code_levels(pd.Series(["a10", "", "10", "A2", "a2 ", "2.0", "2", None]))
    assert levels.labels == ["2", "10", "A2", "a10", ""]
    assert levels.codes.tolist() == [3, 4, 1, 2, 2, 0, 0, 4]
    assert levels.merged_spellings == [["2", "2.0"], ["A2", "a2"]]


@pytest.mark.parametrize(
    ("labels", "value", "position"),
    [(["01", "02"], 2, 1), (["1", "01"], "01", 1), (["1", "01"], "001", None), (["é"], "E\u0301", 0)],
)
def test_a_level_is_found_only_where_no_other_could_be_meant(labels, value, position):
    assert LevelIndex(labels).find(value) == position


@pytest.mark.parametrize("rows", [0, 1, 8, 40, 1000])
def test_a_crossing_numbers_its_cells_in_order_however_sparse_it_is(rows):
    random = np.random.default_rng(rows)
    columns = [Levels(random.integers(0, 4, rows), list("abcde"), []) for _ in range(3)]
    for some in (columns[:1], columns):
        of_rows = list(zip(*([each.labels[code] for code in each.codes] for each in some), strict=True))
        codes, cells = cross_levels(some, rows)
        assert (cells, [cells[code] for code in codes]) == (sorted(set(of_rows)), of_rows)


def test_a_crossing_has_only_the_cells_that_occur():
    codes, cells = cross_levels([code_levels(pd.Series(list(text))) for text in ("MFMF", "bbab")], 4)
    assert (codes.tolist(), cells) == ([2, 0, 1, 0], [("F", "b"), ("M", "a"), ("M", "b")])
