"""The simulated study's recipe and controls, and what its weights must then be like."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.parquet as parquet

from benchmarks.service.study import LEVELS, simulated_cases
from tests.support.processes import Installation

MARGINS = ["sex", "age", "race", "region"]
RECIPE: dict[str, Any] = {
    "weights": {
        "final": {
            "steps": [
                {"nonresponse": {"terms": list(LEVELS), "upper": 5}},
                {"calibrate": {"terms": MARGINS, "controls": "totals", "lower": 0.3, "upper": 3}},
            ]
        }
    },
    "outcomes": ["education"],
    "replicates": {"method": "jackknife"},
}


def control_totals(cases: pd.DataFrame) -> pd.DataFrame:
    """A population in which the levels of each margin go from 0.9 to 1.1 times their share of the sample."""
    total, rows = cases["base_weight"].sum(), []
    for name in MARGINS:
        tilted = cases.groupby(name)["base_weight"].sum() * np.linspace(0.9, 1.1, LEVELS[name])
        rows += [(name, level, each) for level, each in (total * tilted / tilted.sum()).items()]
    return pd.DataFrame(rows, columns=["variable", "level", "total"])


def download(installed: Installation, route: str, folder: Path) -> Path:
    with (
        installed.call("GET", route, stream=True) as response,
        tempfile.NamedTemporaryFile(dir=folder, delete=False) as file,
    ):
        assert response.ok, response.text
        file.writelines(response.iter_content(2**20))
    return Path(file.name)


def check_weights(installed: Installation, route: str, cases: pd.DataFrame) -> None:
    with tempfile.TemporaryDirectory() as folder:
        check_file(download(installed, route, Path(folder)), cases)


def check_file(path: Path, cases: pd.DataFrame) -> np.ndarray:
    """Hold a Parquet file of weights against the cases. Gives each column's share of `education0`."""
    file, controls = parquet.ParquetFile(path), control_totals(simulated_cases(len(cases)))
    assert file.read(["case_id"])[0].to_pylist() == cases["case_id"].tolist()
    codes = {name: pd.factorize(cases[name], sort=True)[0] for name in [*LEVELS, "psu"]}
    responded, dropped, shares = cases["respondent"].to_numpy(), [], []
    for name in file.schema_arrow.names[1:]:
        weights = np.nan_to_num(file.read([name])[0].to_numpy())
        totals = np.concatenate([np.bincount(codes[margin], weights) for margin in MARGINS])
        np.testing.assert_allclose(totals, controls["total"], rtol=1e-6)
        empty = np.bincount(codes["psu"], weights) == 0
        assert empty.sum() == (name != "weight")
        assert ((weights > 0) == (responded & ~empty[codes["psu"]])).all()
        dropped += np.flatnonzero(empty).tolist()
        shares.append(weights[codes["education"] == 0].sum() / weights.sum())
    assert len(set(dropped)) == len(shares) - 1
    return np.array(shares)


def share_and_error(shares: np.ndarray) -> tuple[float, float]:
    """With two PSUs in each stratum, every replicate's coefficient is a half."""
    return shares[0], np.sqrt(np.square(shares[1:] - shares[0]).sum() / 2)
