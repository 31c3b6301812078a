"""Importing cases beside a bare load of the same rows, and what the other large writes cost.

Each size has an installation of its own, whose workers have already imported a small file. A job is timed
from the start of its request, with the file in memory, until the API says that it has succeeded.

The yardstick takes the case rows that the import stored. On PostgreSQL they are ready as COPY text, and go
into `CREATE TABLE ... (LIKE fieldops_case INCLUDING ALL)`. On SQLite they are ready as tuples, and go into a
table with the same indexes by `executemany`. Either is one transaction, and the fastest of three counts. The
import also reads and checks the file, and writes a ledger row for each case.

A second connection looks every 20 ms whether the study is locked, and the longest stretch is reported. Memory
is the peak so far of the largest process that runs jobs. The change of rules runs in the server, whose peak
is given instead. The stored cases are compared with the simulated files, and at last with the ledger.
"""

import math
import time
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from functools import partial
from typing import Any

import pandas as pd

from benchmarks.service.bare_load import bare_load_seconds, connect, longest_lock
from benchmarks.service.stand import descendants, finished, options, peak_megabytes, service, verdict
from benchmarks.service.study import simulated_cases, simulated_events
from tests.support.processes import Installation

MOST_OVER_BARE, MOST_OVER_LINEAR = 4, 1.2
JOBS = {"cases": "Cases file", "events": "Events file", "draw": "NRFU draw", "rules": "Change of rules"}


def measure_imports(installed: Installation, study: str, size: int, database: str) -> dict[str, Any]:
    """Takes an empty study, and leaves it as `loaded_study` would."""
    warming = [
        installed.send_file(installed.new_study(), "cases", simulated_cases(2000).to_csv(index=False))
        for _ in range(2)
    ]
    for job in warming:
        finished(installed, job)
    cases, events = simulated_cases(size), simulated_events(size)
    figures: dict[str, Any] = {}
    for kind, table in (("cases", cases), ("events", events)):
        content = table.to_csv(index=False).encode()
        figures[kind], result = _timed_job(installed, partial(installed.send_file, study, kind, content))
        assert result["events_added"] == len(table), result
        if kind == "cases":
            figures["bare"] = min(bare_load_seconds(installed, _slug(study), size, tries=3))
    _check(installed, study, cases, events)
    return figures


def measure(installed: Installation, study: str, size: int, database: str) -> dict[str, Any]:
    """Draws a tenth of a loaded study for follow-up, and changes what its pending cases count as."""
    body = {"name": "follow-up", "n": size // 10, "strata": ["region"], "sort": ["psu"], "seed": 1}
    draw, _ = _timed_job(installed, lambda: installed.json("POST", f"{study}draws/", json=body))
    statuses = dict(_stored(installed, study, "nrfu, COUNT(*)", "GROUP BY nrfu"))
    outcomes = simulated_events(size)["disposition"]
    done = outcomes.isin(["responded", "ineligible"]).sum()
    assert (statuses["selected"], statuses[""]) == (size // 10, done), statuses

    change = {"presume_eligible": False}
    rules, answer = _timed(installed, lambda: installed.http.patch(installed.root + study, json=change))
    assert answer.ok, answer.text
    rules["megabytes"] = peak_megabytes(installed.server.pid)
    assert _stored(installed, study, "COUNT(*)", "AND eligibility = 'unknown'") == [(size - len(outcomes),)]

    started, check = time.perf_counter(), installed.start("check", _slug(study))
    assert check.wait() == 0, check.log.read_text()
    return {"draw": draw, "rules": rules, "check": time.perf_counter() - started}


def _timed_job(installed: Installation, start: Callable[[], Any]) -> tuple[dict[str, float], Any]:
    figures, result = _timed(installed, lambda: finished(installed, start()))
    return figures | {"megabytes": max(map(peak_megabytes, descendants(installed.runner)))}, result


def _timed(installed: Installation, work: Callable[[], Any]) -> tuple[dict[str, float], Any]:
    with longest_lock(installed) as lock:
        started = time.perf_counter()
        result = work()
        seconds = time.perf_counter() - started
    return {"seconds": seconds, "locked": lock.seconds}, result


def _slug(study: str) -> str:
    return study.split("/")[1]


def _stored(installed: Installation, study: str, columns: str, rest: str) -> list[Any]:
    own = f"study_id = (SELECT id FROM fieldops_study WHERE slug = '{_slug(study)}')"
    with closing(connect(installed)) as connection:
        return list(connection.execute(f"SELECT {columns} FROM fieldops_case WHERE {own} {rest}"))


def _check(installed: Installation, study: str, cases: pd.DataFrame, events: pd.DataFrame) -> None:
    groups = ["team", "education", "disposition"]
    cases = cases.assign(disposition=events["disposition"].reindex(cases.index, fill_value="pending"))
    columns = "team, variables ->> 'education', disposition, COUNT(*), SUM(base_weight)"
    stored = _stored(installed, study, columns, "GROUP BY 1, 2, 3")
    assert {row[:3]: row[3] for row in stored} == Counter(cases[groups].itertuples(index=False, name=None))
    weights = cases.groupby(groups)["base_weight"].sum()
    assert all(math.isclose(row[4], weights[row[:3]], rel_tol=1e-9) for row in stored)


def report(figures_by_size: dict[int, dict[str, Any]]) -> None:
    for size, figures in figures_by_size.items():
        print(f"{size:,} simulated cases")
        for job in (job for job in JOBS if job in figures):
            line = "{seconds:.1f} s, locked for {locked:.1f} s, peak memory {megabytes:,.0f} MB"
            print(f"  {JOBS[job]}: {line.format(**figures[job])}")
        if "check" in figures:
            print(f"  `fieldops check`, which takes no lock: {figures['check']:.1f} s")
        if "bare" in figures:
            ratio = figures["cases"]["seconds"] / figures["bare"]
            print(
                f"  Cases file over a bare load of {figures['bare']:.2f} s: {ratio:.2f}, "
                f"target at most {MOST_OVER_BARE}: {verdict(ratio <= MOST_OVER_BARE)}"
            )
    small, large = min(figures_by_size), max(figures_by_size)
    for job in (job for job in JOBS if small < large and job in figures_by_size[small]):
        ratio = figures_by_size[large][job]["seconds"] / figures_by_size[small][job]["seconds"]
        most = MOST_OVER_LINEAR * large / small
        print(
            f"{JOBS[job]}, {large / small:g} times the cases: {ratio:.1f} times the time, "
            f"target at most {most:g}: {verdict(ratio <= most)}"
        )


def main() -> None:
    chosen, figures = options(__doc__), {}
    for size in chosen.cases:
        with service(chosen.database) as installed:
            arguments = installed, installed.new_study(), size, chosen.database
            figures[size] = measure_imports(*arguments) | measure(*arguments)
    report(figures)


if __name__ == "__main__":
    main()
