"""From a freeze to published weights with 100 replicates, and then all that serves those weights.

The recipe has a bounded nonresponse model on five variables, bounded calibration to four margins, a key
outcome, and a jackknife of the simulated study's 100 PSUs. The study is frozen twice: with one Celery
worker, and after some updates with two. Each has one process, and has first weighted a small study, so that
its libraries are loaded. Times are those that the jobs record. The replicates' is from the handing out of
the blocks to the end of the last. On SQLite the server's one job process does both runs.

Memory is a process's peak resident size. The web process is started afresh, so that no upload has swollen it.

Checks: updates that are sent during the first run are missing from its weights and present in the second's;
the respondents are those of the live case list; every replicate meets every control and drops one PSU;
and pages, the trace, the CSV file and the estimate agree with the Parquet file.
"""

import sqlite3
import tempfile
import time
from contextlib import closing
from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd
import psycopg

from benchmarks.service.served_weights import serve_weights
from benchmarks.service.stand import (
    descendants,
    finished,
    loaded_study,
    options,
    peak_megabytes,
    service,
    verdict,
)
from benchmarks.service.study import LEVELS, simulated_cases
from benchmarks.service.weighted_study import RECIPE, check_weights, control_totals, download
from tests.support.processes import Installation, wait_for

MOST_WORKER_MEGABYTES = 2e9 / 2**20
LEAST_SPEED_UP, MOST_TIME_PER_CASE, MOST_WEB_GROWTH = 1.6, 1.2, 1.25
UPDATES, SMALL_STUDY = 50, 5000


def measure(installed: Installation, study: str, size: int, database: str) -> dict[str, Any]:
    small = loaded_study(installed, SMALL_STUDY)
    _prepare(installed, small, SMALL_STUDY, {"block_size": 10})
    _prepare(installed, study, size, {})
    with tempfile.TemporaryDirectory() as folder:
        cases = pd.read_parquet(
            download(installed, f"{study}cases/?format=parquet", Path(folder)),
            columns=["case_id", "psu", "respondent", "disposition", *LEVELS],
        )
    late = cases["case_id"][cases["disposition"] == "pending"][:UPDATES].tolist()
    _restart(installed)

    workers, runs = [], []
    for name, updated in (("first", late), ("second", [])):
        if database == "postgresql":
            if not workers:
                installed.kill(installed.runner)
            workers.append(installed.start("worker", "--concurrency", "1"))
            wait_for(lambda: "The worker is ready." in workers[-1].log.read_text())
        _run(installed, small, name, [])
        runs.append(_run(installed, study, name, updated))
    peaks = [peak_megabytes(pid) for each in workers or [installed.server] for pid in descendants(each)]

    figures = serve_weights(installed, study, runs[1]["id"], cases.assign(late=cases["case_id"].isin(late)))
    check_weights(installed, f"{study}weights/final/?run={runs[0]['id']}&format=parquet", cases)
    peak = max(peak_megabytes(pid) for each in workers or [installed.server] for pid in descendants(each))
    for worker in workers:
        installed.kill(worker)
    if workers:
        installed.runner = installed.start_worker()
    return {"runs": runs, "workers": len(workers), "run_peak": max(peaks), "worker_peak": peak, **figures}


def _prepare(installed: Installation, study: str, size: int, replicates: dict[str, Any]) -> None:
    totals = control_totals(simulated_cases(size)).to_csv(index=False)
    finished(installed, installed.send_file(study, "controls", totals, name="totals"))
    installed.json("PUT", f"{study}recipe/", json=RECIPE | {"replicates": RECIPE["replicates"] | replicates})


def _restart(installed: Installation) -> None:
    for process in {installed.server, installed.runner}:
        installed.kill(process)
    installed.serve()


def _run(installed: Installation, study: str, name: str, updated: list[str]) -> dict[str, Any]:
    job = installed.json("POST", f"{study}freezes/", json={"name": name})["run"]
    for case_id in updated:
        installed.json("POST", f"{study}cases/{case_id}/events/", json={"disposition": "responded"})
    while installed.job(job)["state"] in ("queued", "running"):
        time.sleep(1)  # seldom, because two workers need both cores
    assert finished(installed, job)["replicates"] == 100
    (start, end), *parts = _times(installed, job["id"])
    handed_out, done = min(each for each, _ in parts), max(each for _, each in parts)
    return {
        "id": job["id"],
        "whole": end - start,
        "full sample": handed_out - start,
        "replicates": done - handed_out,
    }


def _times(installed: Installation, job_id: int) -> list[list[float]]:
    """When a job and then each of its parts was made and ended. The API does not show parts."""
    query = f"SELECT created_at, finished_at FROM fieldops_job WHERE {job_id} IN (id, parent_id) ORDER BY id"
    url = installed.environment["DATABASE_URL"]
    connection = psycopg.connect(url) if url else sqlite3.connect(next(installed.home.glob("*.sqlite3")))
    with closing(connection):
        rows = connection.execute(query).fetchall()
    return [[datetime.fromisoformat(str(moment)).timestamp() for moment in row] for row in rows]


def report(figures_by_size: dict[int, dict[str, Any]]) -> None:
    for size, found in figures_by_size.items():
        first, second = found["runs"]
        print(f"\nFreeze to published weights, {size:,} cases, 100 replicates")
        for label, run in [("one worker", first), ("two workers", second)][: found["workers"] or 1]:
            print(
                f"  {label:12} {run['whole']:6.1f} s, of which snapshot and full sample "
                f"{run['full sample']:.1f} s, and replicates {run['replicates']:.1f} s"
            )
        if found["workers"]:
            ratio = first["replicates"] / second["replicates"]
            print(
                f"  Two workers are {ratio:.2f} times as fast on the replicates; "
                f"target {LEAST_SPEED_UP} at 1,000,000 cases: {verdict(ratio >= LEAST_SPEED_UP)}"
            )
        print(
            f"  A worker's peak is {found['run_peak']:,.0f} MiB, and {found['worker_peak']:,.0f} MiB after "
            f"an estimate of {found['estimate']:.1f} s; target under 2 GB: "
            f"{verdict(found['worker_peak'] < MOST_WORKER_MEGABYTES)}"
        )
        for name, (seconds, megabytes) in found["served"].items():
            print(f"  {name:28} {seconds:7.3f} s, web process's peak so far {megabytes:,.0f} MiB")
    if len(figures_by_size) > 1:
        _report_growth(figures_by_size)


def _report_growth(figures_by_size: dict[int, dict[str, Any]]) -> None:
    few, many = min(figures_by_size), max(figures_by_size)
    small, large = (
        {"freeze to weights": found["runs"][0]["whole"], "estimate": found["estimate"]}
        | {name: seconds for name, (seconds, _) in found["served"].items()}
        for found in (figures_by_size[few], figures_by_size[many])
    )
    most = MOST_TIME_PER_CASE * many / few
    print(f"\nFrom {few:,} to {many:,} cases")
    for name in small:
        ratio = large[name] / small[name]
        print(f"  {name:28} {ratio:5.1f} times the time; target {most:g}: {verdict(ratio <= most)}")
    before, after = (
        max(peak for _, peak in figures_by_size[size]["served"].values()) for size in (few, many)
    )
    print(
        f"  The web process's peak goes from {before:,.0f} to {after:,.0f} MiB, {after / before:.2f} times; "
        f"target {MOST_WEB_GROWTH}: {verdict(after / before <= MOST_WEB_GROWTH)}"
    )


def main() -> None:
    chosen = options(__doc__)

    def measured(size: int) -> dict[str, Any]:
        with service(chosen.database) as installed:
            return measure(installed, loaded_study(installed, size), size, chosen.database)

    report({size: measured(size) for size in chosen.cases})


if __name__ == "__main__":
    main()
