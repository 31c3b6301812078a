import io
import re

import numpy as np
import pandas as pd
import pytest

from tests.support.processes import installation


def test_both_variants_sum_to_their_populations_under_the_thresholds_that_it_prints(tmp_path):
    with installation("sqlite", tmp_path) as service:
        printed = service.run("demo", "telephone", "--port", "8001").stdout
        assert "None of the data is real" in printed
        assert set(re.findall(r"http://[^/]+", printed)) == {"http://127.0.0.1:8001"}
        service.http.headers["Authorization"] = f"Bearer {re.search(r'fo_[^ ]{43}', printed)[0]}"
        service.serve()
        served = [
            pd.read_csv(io.StringIO(service.call("GET", f"studies/{slug}/weights/final/?format=csv").text))
            for slug in ("telephone-national", "telephone-metro")
        ]
    for table, dialled, total in zip(served, [5350, 4229], [229_683_833, 54_768_758], strict=True):
        weights = table["weight"][table["weight"] > 0]
        assert (len(table), weights.sum()) == (dialled, pytest.approx(total, rel=1e-12))
        assert f"The weights sum to {total:,}," in printed
        threshold = np.sqrt(10 * (weights**2).mean())
        assert weights.max() <= threshold
        assert f"The threshold is {threshold:,.0f}," in printed
        trimmed = table["case_id"][table["weight"] == weights.max()]
        assert len(trimmed) >= 5
        assert all(case_id in printed for case_id in trimmed)
    rows = re.findall(
        r"^Use public transport +[\d.]+ +[\d.]+ +[\d.]+ +([\d.]+) +([\d.]+) +([\d.]+)$", printed, re.M
    )
    assert [float(low) < float(truth) < float(high) for low, high, truth in rows] == [True, True]
