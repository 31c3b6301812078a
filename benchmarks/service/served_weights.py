"""Timing each route that serves a run's weights, with the web process's memory."""

import json
import statistics
import tempfile
import time
from datetime import datetime
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import numpy as np
import pandas as pd
import pyarrow.parquet as parquet
from pyarrow import csv

from benchmarks.service.stand import finished, peak_megabytes
from benchmarks.service.weighted_study import check_file, download, share_and_error
from tests.support.processes import Installation

PAGE, TRIES = 1000, 5


def serve_weights(installed: Installation, study: str, run: int, cases: pd.DataFrame) -> dict[str, Any]:
    """`cases` are those of the run before, and marks as `late` the ones that have responded since.

    A page's time is the median of five. A file is fetched once.
    """
    cases = cases.assign(respondent=cases["respondent"] | cases["late"])
    traced, weights = np.flatnonzero(cases["respondent"])[-1], f"{study}weights/final/"
    last = f"cursor={len(cases) - PAGE}&limit={PAGE}"
    pages = {
        "first page of weights": f"{weights}?limit={PAGE}",
        "last page of weights": f"{weights}?{last}",
        "last page of replicates": f"{weights}?{last}&replicates=true",
        "last page of factors": f"{weights}factors/?{last}",
        "a case's trace": f"{weights}cases/{cases['case_id'][traced]}/",
        "report": f"{study}runs/{run}/report/",
    }
    others = {
        "comparison of two freezes": f"{study}runs/{run}/comparison/",
        "weights as CSV": f"{weights}?format=csv",
        "factors as CSV": f"{weights}factors/?format=csv",
        "replicates as Parquet": f"{weights}?format=parquet&replicates=true",
        "replicates as CSV": f"{weights}?format=csv&replicates=true",
        "bundle": f"{study}runs/{run}/bundle/",
    }
    served, files = {}, {}
    with tempfile.TemporaryDirectory() as folder:
        for name, route in (pages | others).items():
            seconds = []
            for _ in range(TRIES if name in pages else 1):
                start = time.perf_counter()
                files[name] = download(installed, route, Path(folder))
                seconds.append(time.perf_counter() - start)
            served[name] = statistics.median(seconds), peak_megabytes(installed.server.pid)
        shares = check_file(files["replicates as Parquet"], cases)
        _check_the_rest(files, traced, int(cases["late"].sum()))
    return {"served": served, "estimate": _estimate(installed, study, shares)}


def _check_the_rest(files: dict[str, Path], traced: int, late: int) -> None:
    def answer(name: str) -> Any:
        return json.loads(files[name].read_bytes())

    expected = parquet.read_table(files["replicates as Parquet"], columns=["case_id", "weight", "rep_100"])
    for name, columns in [("weights as CSV", 2), ("factors as CSV", 2), ("replicates as CSV", 3)]:
        wanted = expected.select(range(columns))
        options = csv.ConvertOptions(include_columns=wanted.column_names)
        assert csv.open_csv(files[name], convert_options=options).read_all().equals(wanted), name
    rows = expected.select(["case_id", "weight"])
    assert answer("first page of weights")["results"] == rows[:PAGE].to_pylist()
    assert answer("last page of weights")["results"] == rows[-PAGE:].to_pylist()
    last_replicate = [
        (row["replicates"] or [None])[-1] for row in answer("last page of replicates")["results"]
    ]
    assert last_replicate == expected["rep_100"][-PAGE:].to_pylist()
    assert [row["weight"] for row in answer("last page of factors")["results"]] == rows[1][-PAGE:].to_pylist()
    assert answer("a case's trace")["weight"] == rows["weight"][traced].as_py()
    assert answer("comparison of two freezes")["sets"][0]["gained"]["count"] == late > 0
    assert "jackknife" in files["report"].read_text()
    with ZipFile(files["bundle"]) as bundle:
        assert len(json.loads(bundle.read("published/replicates.json"))["final"]) == 100


def _estimate(installed: Installation, study: str, shares: np.ndarray) -> float:
    """The seconds that its job took."""
    job = installed.json("POST", f"{study}estimates/", json={"proportion": "education"})
    found = finished(installed, job)["estimates"][0]
    np.testing.assert_allclose([found["estimate"], found["se"]], share_and_error(shares), rtol=1e-7)
    start, end = (datetime.fromisoformat(installed.job(job)[key]) for key in ("created_at", "finished_at"))
    return (end - start).total_seconds()
