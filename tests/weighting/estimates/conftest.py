import json

import pandas as pd
import pytest

from fieldops.tables.table import FileOptions
from tests.support import clustered
from weighting.estimates.files import estimate_file
from weighting.estimates.questions import Questions
from weighting.files import weigh_files


@pytest.fixture
def write(tmp_path):
    def write(data, name="data.csv"):
        text = data.to_csv() if isinstance(data, pd.DataFrame) else "\n".join(data.split())
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


@pytest.fixture
def ask(write):
    """Estimates from a data frame, or from CSV rows parted by white space. Gives the rows."""

    def ask(data, weights=(), run=None, **questions):
        parsed = Questions.parse({"stratum": None, "psu": None} | questions, "request")
        ask.answer = estimate_file(write(data), parsed, weights, FileOptions(), run)
        return ask.answer["estimates"]

    return ask


@pytest.fixture
def weighed(write, tmp_path):
    """The folder that `weigh` writes."""

    def weighed(data, sets=None, replicates=None):
        (tmp_path / "totals.csv").write_text(clustered.TOTALS)
        recipe = {"weights": sets or {"final": {}}, "replicates": replicates}
        (tmp_path / "recipe.json").write_text(json.dumps(recipe))
        weigh_files(tmp_path / "recipe.json", write(data, "sample.csv"), tmp_path / "out")
        return tmp_path / "out"

    return weighed
