import pandas as pd
import pytest

from weighting.attrition.comparing import compare_models
from weighting.attrition.spec import Comparison
from weighting.files import read_sample


@pytest.fixture
def compare():
    """On a data frame, or on CSV rows parted by white space."""

    def run(sample, tables=None, **written):
        content = sample.to_csv() if isinstance(sample, pd.DataFrame) else "\n".join(sample.split())
        comparison = Comparison.parse(written, "comparison")
        cases, _ = read_sample(content.encode(), "sample.csv", comparison.recipe())
        return compare_models(comparison, cases, comparison.study, tables or {})

    return run
