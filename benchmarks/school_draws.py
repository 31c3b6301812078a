"""The school design on the public lists: its cost, and whether repeated draws bear out its probabilities.

    python -m benchmarks.school_draws FOLDER [RUNS]

FOLDER holds the lists that `school_designs` names.
"""

import json
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy.stats import binom

from benchmarks import school_designs as designs
from benchmarks.replicate_costs import cost
from sampling.designs.findings import Findings
from sampling.designs.listing import Load, Source
from sampling.designs.schools.frame import build_frame
from sampling.designs.schools.selection import SchoolPlan, plan_schools
from sampling.designs.schools.spec import SchoolDesign
from sampling.designs.schools.tables import school_table


@dataclass(frozen=True)
class Repeated:
    row_counts: np.ndarray  # of each grade of each school
    school_counts: np.ndarray
    school_probabilities: np.ndarray
    relative_biases: np.ndarray  # of the weighted enrolment, by race and grade
    z_scores: np.ndarray


def shared_files(folder: Path) -> Load:
    return lambda name: Source(name, (folder / name).read_bytes())


def plan_of(document: dict[str, Any], frame: str, folder: Path) -> SchoolPlan:
    design, load = SchoolDesign.parse(document, "design"), shared_files(folder)
    return plan_schools(build_frame(design, load(frame), load, Findings()).schools, design, Findings())


def repeated_draws(plan: SchoolPlan, runs: int) -> Repeated:
    students = plan.by_grade() * np.array([np.ones(len(plan.small)), *map(plan.by_grade, plan.design.races)])
    weights, in_grade = 1 / plan.factors.prod(axis=1), np.eye(len(plan.design.grades))[plan.grade_of_row]
    row_counts, school_counts, estimates = np.zeros(len(weights)), np.zeros(len(plan.schools)), []
    for seed in range(runs):
        rows = plan.select(seed)[1]
        row_counts[rows] += 1
        school_counts[np.unique(plan.school_of_row[rows])] += 1
        estimates.append(students[:, rows] * weights[rows] @ in_grade[rows])
    truth = students @ in_grade
    biases = np.mean(estimates, axis=0) - truth
    stated = school_table(plan, np.arange(len(weights)))["probability"].to_numpy()
    return Repeated(
        row_counts, school_counts, stated, biases / truth, biases / np.std(estimates, axis=0) * runs**0.5
    )


def report_draws(name: str, plan: SchoolPlan, runs: int) -> None:
    found = repeated_draws(plan, runs)
    low, high = binom.interval(0.99, runs, found.school_probabilities)
    inside = (low <= found.school_counts) & (found.school_counts <= high)
    print(
        f"{name}, {runs:,} draws: {inside.mean():.1%} of {len(inside):,} schools within their 99% range; "
        f"weighted enrolment by grade and race off by {np.abs(found.relative_biases).max():.2%} at most, "
        f"largest z {np.abs(found.z_scores).max():.1f}"
    )


def report_costs(folder: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        for file in folder.iterdir():
            (work / file.name).symlink_to(file.resolve())

        def draw(design: dict[str, Any]) -> tuple[float, float]:
            (work / "design.json").write_text(json.dumps(design))
            return cost(
                work, "draw", "design.json", designs.NATIONAL_FRAME, "--seed", "1", "--out", "sample.csv"
            )

        least = draw({"columns": {"case_id": "ncessch"}, "stages": [{"method": "srs", "n": 200}]})
        lists = [designs.PUBLIC, designs.PRIVATE, designs.SECOND]
        for title, design in {
            "two lists": designs.NATIONAL,
            "three": designs.NATIONAL | {"lists": lists},
        }.items():
            seconds, megabytes = draw({"schools": design})
            print(
                f"National, {title}: {seconds:.1f} s and {megabytes:.0f} MB, which is "
                f"{seconds / least[0]:.1f} and {megabytes / least[1]:.1f} times "
                "a simple random sample of the public list"
            )


if __name__ == "__main__":
    data, count = Path(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 20_000
    report_costs(data)
    report_draws("New York", plan_of(designs.NEW_YORK, designs.NEW_YORK_FRAME, data), count)
    report_draws("National", plan_of(designs.NATIONAL, designs.NATIONAL_FRAME, data), count)
