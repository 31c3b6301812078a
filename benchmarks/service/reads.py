"""Live rates against a bare GROUP BY, the first and last pages of lists, and the web process's memory.

    .ci/with-services python -m benchmarks.service.reads

The study is simulated. A request is timed over HTTP, to its last byte. The yardstick goes straight to the
database, on an open connection, and on PostgreSQL after a VACUUM ANALYZE. The two take turns, and each figure
is a median. Every update changes a case's disposition, and the rates that follow must match the yardstick's
counts and weights. A last page counts as no slower than the first within a quarter, which is the noise.

For memory, a new web process makes each read once, which also gives its time with nothing kept. Its peak is
reset before each, and "does not grow" is taken as within a quarter from the smallest study to the largest.
"""

import math
import time
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.service.readers import Reader, database_of, new_server, study_number
from benchmarks.service.stand import finished, loaded_study, options, peak_megabytes, service, verdict
from benchmarks.service.study import LEVELS, simulated_cases
from tests.support.processes import Installation

ROUNDS, NOISE, PAGE = 15, 1.25, 50
YARDSTICK = "SELECT disposition, count(*), sum(base_weight) FROM fieldops_case WHERE study_id = {} GROUP BY 1"
TARGETS = {"rates/": 2, "rates/?by=sex": None, "status/": None, "response-curve/": None, "/overview/": None}
FILTERS = {  # for the API, for the dashboard, and in SQL
    "no filter": ("", "", "true"),
    "disposition": ("disposition=refused", "disposition=refused", "disposition = 'refused'"),
    "variable": (
        "variables.region=region3",
        "variable=region&value=region3",
        "variables ->> 'region' = 'region3'",
    ),
}
READS = [
    "rates/",
    "rates/?by=sex",
    "status/",
    "response-curve/",
    "/overview/",
    "/cases/?variable=region&value=region3",
    "cases/?variables.region=region3",
    "events/",
    "ledger/",
    "rates/?as_of=2016-05-01",
    "rates/?freeze=reads",
    "representativeness/?terms=sex,age,region",
    "cases/?format=csv",
    "cases/?format=parquet",
    f"representativeness/?terms={','.join(LEVELS)}",
]


def measure(installed: Installation, study: str, size: int, database: str) -> dict[str, Any]:
    """It adds a few outcomes and a freeze to the study, and two more studies of its size to the database."""
    readers = {
        "manager": Reader(installed, study, "manager", []),
        "supervisor": Reader(installed, study, "supervisor", ["team3", "team4"]),
    }
    with database_of(installed) as connection:
        if database == "postgresql":
            connection.execute("VACUUM ANALYZE")
        rates = {path: after_updates(readers["manager"], connection, path) for path in TARGETS}
        pages = {
            f"{side}, {role}, {name}": first_and_last(reader, connection, side, name)
            for side in ("API", "dashboard")
            for role, reader in readers.items()
            for name in FILTERS
        }
    return {"rates": rates, "pages": pages, "cold": cold_reads(installed, readers["manager"], size)}


def after_updates(reader: Reader, connection: Any, path: str) -> dict[str, float]:
    installed, yardstick = reader.installed, YARDSTICK.format(study_number(connection, reader.study))
    reader.get(path)
    rounds = []
    for case in reader.get(f"cases/?disposition=pending&limit={ROUNDS}").json()["results"]:
        installed.json(
            "POST", f"{reader.study}cases/{case['case_id']}/events/", json={"disposition": "responded"}
        )
        (updated, response), (unchanged, _) = reader.timed(path), reader.timed(path)
        start = time.perf_counter()
        rows = connection.execute(yardstick).fetchall()
        rounds.append((time.perf_counter() - start, updated, unchanged))
        check_rates(path, response, rows)
    return dict(zip(("bare", "updated", "unchanged"), map(median, zip(*rounds, strict=True)), strict=True))


def check_rates(path: str, response: Any, rows: list[Any]) -> None:
    counts, weights = ({row[0]: row[at] for row in rows} for at in (1, 2))
    expected = weights["responded"] / (sum(weights.values()) - weights["ineligible"])
    if path.startswith("/"):
        assert f"{counts['responded']:,} of " in response.text
        return
    if path.startswith("rates/"):
        overall = response.json()["overall"]
        assert {code: count for code, count in overall["counts"]["dispositions"].items() if count} == counts
        rate = overall["weighted"]["response_rate"]
    elif path == "status/":
        rate = response.json()["overall"]["rows"][-1]["weighted_percent"] / 100
    else:
        rate = response.json()["results"][-1]["weighted"]
    assert math.isclose(rate, expected, rel_tol=1e-10), (path, rate, expected)


def first_and_last(reader: Reader, connection: Any, side: str, name: str) -> tuple[float, float]:
    (api, dashboard, condition), study = FILTERS[name], study_number(connection, reader.study)
    teams = f" AND team IN {tuple(reader.teams)}" if reader.teams else ""
    *rows, (_, cursor) = connection.execute(
        f"SELECT case_id, position FROM fieldops_case WHERE study_id = {study} "
        f"AND {condition}{teams} ORDER BY position DESC LIMIT {PAGE + 1}"
    ).fetchall()
    first = f"cases/?limit={PAGE}&{api}" if side == "API" else f"/cases/?show=all&{dashboard}"
    last = f"{first}&cursor={cursor}" if side == "API" else f"{first}&tier=1&after={cursor}"
    reader.get(first)
    page = reader.get(last).text
    assert all(case_id in page for case_id, _ in rows)
    assert ('"next":null' in page) if side == "API" else ("Next page" not in page)
    times = [(reader.timed(first)[0], reader.timed(last)[0]) for _ in range(ROUNDS)]
    return median(each for each, _ in times), median(each for _, each in times)


def cold_reads(installed: Installation, manager: Reader, size: int) -> dict[str, tuple[float, float]]:
    """The seconds and the peak megabytes of each."""
    recipe = {"weights": {"final": {"steps": [{"nonresponse": {"terms": ["sex"]}}]}}}
    installed.json("PUT", f"{manager.study}recipe/", json=recipe)
    finished(installed, installed.json("POST", f"{manager.study}freezes/", json={"name": "reads"})["run"])

    def read(server: Installation, study: str, path: str) -> tuple[float, float]:
        Path(f"/proc/{server.server.pid}/clear_refs").write_text("5")
        seconds, response = manager.at(server, study).timed(path)
        if path.startswith("rates/"):
            assert response.json()["overall"]["counts"]["cases"] == size
        elif path.endswith("csv"):
            assert response.content.count(b"\n") == size + 1
        return seconds, peak_megabytes(server.server.pid)

    with new_server(installed) as server:
        manager.at(server).get("cases/C0000001/")
        found = {path: read(server, manager.study, path) for path in READS}
    cases = simulated_cases(size)[["case_id", "base_weight", "stratum"]]
    with new_server(installed) as server:
        for name, table in (("no PSUs", cases), ("a PSU for each case", cases.assign(psu=cases["case_id"]))):
            study = installed.new_study()
            installed.json("PUT", f"{study}members/{manager.name}/", json={"role": "manager"})
            finished(installed, installed.send_file(study, "cases", table.to_csv(index=False)))
            manager.at(server, study).get("cases/C0000001/")
            found[f"rates/ with {name}"] = read(server, study, "rates/")
    return found


def report(by_size: dict[int, dict[str, Any]]) -> None:
    for size, found in by_size.items():
        print(f"{size:,} cases")
        for path, times in found["rates"].items():
            ratio, idle = times["updated"] / times["bare"], times["unchanged"] / times["bare"]
            most = TARGETS[path]
            print(
                f"  {path}: GROUP BY {1000 * times['bare']:.1f} ms; "
                f"after an update {1000 * times['updated']:.1f} ms, {ratio:.2f} times that"
                + (f" (target {most}: {verdict(ratio <= most)})" if most else "")
                + f"; unchanged {1000 * times['unchanged']:.1f} ms, {idle:.2f}"
                + (f" (target 0.5: {verdict(idle <= 0.5)})" if most else "")
            )
        for name, (first, last) in found["pages"].items():
            print(
                f"  {name}: first page {1000 * first:.1f} ms, last {1000 * last:.1f} ms, "
                f"{last / first:.2f} (target 1: {verdict(last <= NOISE * first)})"
            )
        for path, (seconds, peak) in found["cold"].items():
            print(f"  {path} with nothing kept: {seconds:.2f} s, peak {peak:.0f} MB")
    if len(by_size) > 1:
        report_growth(by_size[min(by_size)], by_size[max(by_size)], max(by_size) / min(by_size))


def report_growth(small: dict[str, Any], large: dict[str, Any], times: float) -> None:
    most = 1.2 * times
    print(f"With {times:g} times the cases (targets: {most:g} times the time, and the same memory)")
    for path in small["rates"]:
        ratio = large["rates"][path]["updated"] / small["rates"][path]["updated"]
        print(f"  {path} after an update: time {ratio:.2f} ({verdict(ratio <= most)})")
    ratio = max(max(large["pages"][name]) / max(small["pages"][name]) for name in small["pages"])
    print(f"  the page of a list that slows most: time {ratio:.2f} ({verdict(ratio <= most)})")
    for path in small["cold"]:
        slower, larger = (
            new / old for new, old in zip(large["cold"][path], small["cold"][path], strict=True)
        )
        print(
            f"  {path} with nothing kept: time {slower:.2f} ({verdict(slower <= most)}), "
            f"memory {larger:.2f} ({verdict(larger <= NOISE)})"
        )


if __name__ == "__main__":
    chosen, figures = options(__doc__), {}
    for count in chosen.cases:
        with service(chosen.database) as running:
            figures[count] = measure(running, loaded_study(running, count), count, chosen.database)
    report(figures)
