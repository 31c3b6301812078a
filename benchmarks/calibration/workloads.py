"""Simulated samples with text levels, and controls that factors between 0.5 and 2 are known to meet."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

PSUS = 200
_SIX_MARGINS = (2, 4, 5, 6, 8, 51)
_MARGINS_OF_98_CONTROLS = (24, 10, 6, 6, *[5] * 8, *[4] * 5, 3, 3, 3, 2, 2)  # once the redundant are left out


@dataclass(frozen=True)
class Workload:
    title: str
    rows: int
    margins: tuple[int, ...]  # the number of levels of each
    targets: dict[str, float]  # how many times as fast as each peer
    replicated: bool = False
    bounds: tuple[float, float] | None = None

    def write(self, folder: Path) -> None:
        """`sample.csv`, and `task.json` with the controls, the bounds and the number of replicates."""
        random = np.random.default_rng(self.rows)
        sample = pd.DataFrame(
            {"psu": random.integers(0, PSUS, self.rows), "weight": random.lognormal(6.5, 0.7, self.rows)}
        )
        names, coverage = [f"margin{number}" for number in range(len(self.margins))], np.zeros(self.rows)
        for name, count in zip(names, self.margins, strict=True):
            shares = random.gamma(8, size=count)
            levels = random.choice(count, self.rows, p=shares / shares.sum())
            sample[name] = pd.Categorical.from_codes(levels, [f"L{level:02}" for level in range(count)])
            coverage += random.standard_normal(count)[levels]
        odds = np.exp(1.8 * coverage / np.sqrt(len(names))) / 2
        population = sample["weight"] * (0.5 + 2 * odds) / (1 + odds)
        controls = {name: population.groupby(sample[name], observed=True).sum().to_dict() for name in names}
        task = {"controls": controls, "bounds": self.bounds, "replicates": PSUS * self.replicated}
        sample.to_csv(folder / "sample.csv", index=False)
        (folder / "task.json").write_text(json.dumps(task))


WORKLOADS = {
    "raking": Workload("Raking, 1,000,000 rows", 1_000_000, _SIX_MARGINS, {"svy": 6, "leafblower": 2}),
    "replicates": Workload("Raking, 100,000 rows, 200 replicates", 100_000, _SIX_MARGINS, {"svy": 4}, True),
    "bounded": Workload(
        "Bounded, 20,000 rows, 98 controls, 200 replicates",
        20_000,
        _MARGINS_OF_98_CONTROLS,
        {"R survey": 60},
        True,
        (0.3, 3),
    ),
}
