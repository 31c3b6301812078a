"""Status updates from 32 clients, against a bare DRF view that inserts one row.

    .ci/with-services python -m benchmarks.service.updates

The study is simulated. Rounds of the two alternate, and each figure is the median round. Every update is of a
case picked at random, and each one that was acknowledged must then be in the ledger's feed under its number.

Then each client sends two updates a second through a freeze, an NRFU draw and an import of as many cases
again, while one more client reads a case.
"""

import json
import random
import subprocess
import sys
import threading
import time
import uuid
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import islice, takewhile
from statistics import median
from typing import Any

from benchmarks.service.clients import Answer, Call, send_all
from benchmarks.service.stand import finished, loaded_study, options, service, verdict
from benchmarks.service.study import simulated_cases
from tests.support.processes import Installation

CLIENTS, ROUNDS, CALLS_IN_A_ROUND = 32, 5, 1000


def updates(size: int, *, keyed: bool = False) -> Iterator[Call]:
    while True:
        body = {"disposition": random.choice(["noncontact", "refused", "responded"]), "mode": "phone"}
        yield Call(f"cases/C{random.randrange(size):07d}/events/", body, uuid.uuid4().hex if keyed else "")


@contextmanager
def bare_server(installed: Installation) -> Iterator[str]:
    command = [sys.executable, "-m", "benchmarks.service.bare_view"]
    with subprocess.Popen(command, env=installed.environment, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield f"http://127.0.0.1:{int(process.stdout.readline())}/"
        finally:
            process.kill()


def measure(installed: Installation, study: str, size: int, database: str) -> dict[str, Any]:
    """It changes the study, so it goes after those that only read."""
    token, acknowledged = installed.http.headers["Authorization"], []
    head = installed.json("GET", f"{study}ledger/?limit=1")["head"]

    def rate(root: str, *, keyed: bool = False) -> float:
        start = time.perf_counter()
        answers = send_all(root, islice(updates(size, keyed=keyed), CALLS_IN_A_ROUND), token, CLIENTS)
        seconds = time.perf_counter() - start
        assert {answer.status for answer in answers} == {201}, Counter(answer.status for answer in answers)
        acknowledged.extend(answers if root.endswith(study) else [])
        return len(answers) / seconds

    with bare_server(installed) as bare:
        ours = installed.root + study
        rounds = [(rate(bare), rate(ours), rate(ours, keyed=True)) for _ in range(ROUNDS)]
    figures = dict(zip(("bare", "ours", "keyed"), map(median, zip(*rounds, strict=True)), strict=True))
    return figures | {"sent": len(acknowledged), "lost": lost(installed, study, head, acknowledged)}


def lost(installed: Installation, study: str, after: int, acknowledged: list[Answer]) -> int:
    missing = {
        (json.loads(content)["event"]["sequence"], call.path.split("/")[1], call.body["disposition"])
        for call, _, content, _ in acknowledged
    }
    numbered_twice = len(acknowledged) - len({sequence for sequence, *_ in missing})
    while events := installed.json("GET", f"{study}ledger/?after={after}&limit=10000")["results"]:
        missing -= {(event["sequence"], event["case_id"], event["disposition"]) for event in events}
        after = events[-1]["sequence"]
    return len(missing) + numbered_twice


def measure_beside_jobs(installed: Installation, study: str, size: int, database: str) -> dict[str, Any]:
    """It doubles the study, so it goes last."""
    more = (
        simulated_cases(size, seed=3).assign(case_id=lambda cases: "N" + cases["case_id"]).to_csv(index=False)
    )
    draw = {"name": "beside", "n": size // 100, "seed": 1}
    jobs = {
        "freeze": lambda: installed.json("POST", f"{study}freezes/", json={"name": "beside"})["run"],
        "draw": lambda: installed.json("POST", f"{study}draws/", json=draw),
        "import": lambda: installed.send_file(study, "cases", more),
    }
    return {name: beside(installed, study, size, start) for name, start in jobs.items()}


def beside(installed: Installation, study: str, size: int, start: Callable[[], Any]) -> dict[str, Any]:
    done, token = threading.Event(), installed.http.headers["Authorization"]

    def keep_sending(calls: Iterator[Call], clients: int, pause: float) -> list[Answer]:
        calls = takewhile(lambda _: not done.is_set(), calls)
        return send_all(installed.root + study, calls, token, clients, pause)

    with ThreadPoolExecutor() as pool:
        writing = pool.submit(keep_sending, updates(size), CLIENTS, 0.5)
        reading = pool.submit(keep_sending, iter(lambda: Call("cases/C0000001/"), None), 1, 0.1)
        began = time.perf_counter()
        try:
            finished(installed, start())
        finally:
            done.set()
    writes, reads = writing.result(), reading.result()
    refused = [answer for answer in writes if answer.status != 201]
    assert all(answer.status == 503 and json.loads(answer.content)["code"] == "busy" for answer in refused)
    assert {answer.status for answer in reads} == {200}
    return {
        "seconds": time.perf_counter() - began,
        "recorded": len(writes) - len(refused),
        "refused": len(refused),
        "wait": median(answer.seconds for answer in refused) if refused else 0,
        "slowest_read": max(answer.seconds for answer in reads),
    }


def report(by_size: dict[int, dict[str, Any]]) -> None:
    for size, found in by_size.items():
        share = found["ours"] / found["bare"]
        print(
            f"{size:,} cases: {found['ours']:.0f} updates a second, bare view {found['bare']:.0f}: "
            f"{share:.2f} of its rate (target 0.5: {verdict(share >= 0.5)}). "
            f"With an Idempotency-Key {found['keyed']:.0f}, or {found['keyed'] / found['bare']:.2f}. "
            f"Lost {found['lost']} of {found['sent']:,} ({verdict(not found['lost'])})."
        )
    if len(by_size) > 1:
        small, large = by_size[min(by_size)], by_size[max(by_size)]
        ratio = (large["ours"] / large["bare"]) / (small["ours"] / small["bare"])
        print(f"Beside the bare view, the largest study's rate is {ratio:.2f} of the smallest's (target 1).")


def report_beside_jobs(by_size: dict[int, dict[str, Any]]) -> None:
    for size, jobs in by_size.items():
        for name, found in jobs.items():
            print(
                "{size:,} cases, during the {name} ({seconds:.0f} s): {recorded:,} updates recorded, "
                "{refused:,} told to retry after a median {wait:.3f} s; "
                "slowest read {slowest_read:.2f} s.".format(size=size, name=name, **found)
            )


if __name__ == "__main__":
    chosen, alone, with_jobs = options(__doc__), {}, {}
    for cases in chosen.cases:
        with service(chosen.database) as running:
            route = loaded_study(running, cases)
            alone[cases] = measure(running, route, cases, chosen.database)
            with_jobs[cases] = measure_beside_jobs(running, route, cases, chosen.database)
    report(alone)
    report_beside_jobs(with_jobs)
