"""A simulated study in the field, which goes on while something breaks, and what must hold afterwards."""

import io
import itertools
import threading
import time
import uuid
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
import requests

from tests.support.client import table
from tests.support.processes import PATIENCE, wait_for

CASES, REPLICATES, CLERKS = 400, 6, 3
RECIPE = {
    "weights": {"final": {"steps": [{"calibrate": {"terms": ["region"], "controls": "frame"}}]}},
    "replicates": {"method": "bootstrap", "count": REPLICATES, "block_size": 2},
}
WEIGHTS = "weights/final/?replicates=true&format=csv"


def cases(numbers):
    """A quarter have responded. Each has the weight 10."""
    rows = [(f"c{n}", 10, "EW"[n // 4 % 2], "refused" if n % 4 else "responded") for n in numbers]
    return table("case_id,base_weight,region,disposition", rows)


class Fieldwork:
    """Clerks record outcomes, resending as the API tells them to, and a reader polls for weights."""

    def __init__(self, service):
        self.service, self.study = service, service.new_study()
        self.slug = self.study.split("/")[1]
        service.finish(self.import_cases(range(CASES)))
        service.json("PUT", f"{self.study}recipe/", json=RECIPE)
        self.acknowledged, self.served, self.polls, self.resent = {}, set(), 0, 0
        self._numbers, self._done, self._abandoned = itertools.count(), threading.Event(), False
        self._pool = ThreadPoolExecutor(CLERKS + 1)
        self._loops = [self._pool.submit(self._repeat, act) for act in [self._poll, *[self._record] * CLERKS]]

    def import_cases(self, numbers):
        return self.service.send_file(self.study, "cases", cases(numbers))

    def freeze(self, name="final"):
        return self.post("freezes/", {"name": name})["run"]

    def draw(self, name):
        return self.post("draws/", {"name": name, "n": 40})

    def post(self, path, body):
        response = self.send("POST", path, json=body, headers={"Idempotency-Key": uuid.uuid4().hex})
        assert response.ok, response.text
        return response.json()

    def get(self, path):
        response = self.send("GET", path)
        assert response.ok, response.text
        return response.json()

    def send(self, method, path, **options):
        """The first answer that is not a broken connection or a 503."""
        deadline = time.monotonic() + PATIENCE
        with requests.Session() as http:
            http.trust_env, http.headers = False, self.service.http.headers
            while not self._abandoned and time.monotonic() < deadline:
                try:
                    response = http.request(
                        method, self.service.root + self.study + path, timeout=PATIENCE, **options
                    )
                except (requests.ConnectionError, requests.exceptions.ChunkedEncodingError):
                    pass
                else:
                    if response.status_code != 503:
                        return response
                    assert response.headers["Retry-After"]
                self.resent += 1
                time.sleep(0.2)
        raise AssertionError(f"{method} {path} was never answered.")

    def wait_for(self, condition):
        """As the plain one, but a clerk's or the reader's failure ends the wait."""
        return wait_for(lambda: [loop.result() for loop in self._loops if loop.done()] or condition())

    def let_the_reader_look(self):
        polls = self.polls
        self.wait_for(lambda: self.polls > polls + 1)

    def let_updates_flow(self):
        count = len(self.acknowledged)
        self.wait_for(lambda: len(self.acknowledged) > count + CLERKS)

    def ended(self, job):
        path = job["url"].partition(self.study)[2]
        self.wait_for(lambda: self.get(path)["state"] in ("succeeded", "failed"))
        return self.get(path)

    def ledger(self):
        page = self.get("ledger/?limit=10000")
        assert [event["sequence"] for event in page["results"]] == list(range(1, page["head"] + 1))
        return page["results"]

    def assert_nothing_is_lost(self, failures=()):
        """Wait for every job, and end the field work. `failures` are the codes of the jobs that must fail."""
        jobs = [self.ended(job) for job in reversed(self.get("jobs/")["results"])]
        errors = [job["error"] for job in jobs if job["state"] == "failed"]
        assert [error["code"] for error in errors] == list(failures), errors
        assert all(error["message"] for error in errors)

        self.let_updates_flow()
        self.let_the_reader_look()
        self._done.set()
        for loop in self._loops:
            loop.result()
        ledger = self.ledger()
        recorded = [(event["note"], event["sequence"]) for event in ledger if event["note"]]
        assert sorted(recorded) == sorted(self.acknowledged.items())

        succeeded = [job for job in jobs if job["state"] == "succeeded"]
        writers = [job["id"] for job in succeeded if job["kind"] in ("import", "draw")]
        assert {event["job"] for event in ledger} == {None, *writers}
        audited = Counter(entry["details"].get("job") for entry in self.get("audit/?limit=1000")["results"])
        assert [audited[job_id] for job_id in writers] == [1] * len(writers)

        whole = {self._whole_weights(job, ledger) for job in succeeded if job["kind"] == "weighting"}
        assert self.served <= whole
        assert bool(self.served) == bool(whole)

        check = self.service.run("check", self.slug)
        assert (check.returncode, check.stderr) == (0, ""), check.stdout
        assert f"Sound: {len(ledger):,} events" in check.stdout

    def close(self):
        self._abandoned = True
        self._done.set()
        self._pool.shutdown()

    def _whole_weights(self, run, ledger):
        """They have every replicate, and weight just those who had responded at the freeze's number."""
        text = self.send("GET", f"{WEIGHTS}&run={run['id']}").text
        weights = pd.read_csv(io.StringIO(text), index_col="case_id")
        events = ledger[: self.get(f"freezes/{run['result']['freeze']}/")["sequence"]]
        assert list(weights) == ["weight", *(f"rep_{n + 1}" for n in range(REPLICATES))]
        assert list(weights.index) == [event["case_id"] for event in events if event["kind"] == "created"]
        assert weights.notna().all(axis=None)
        assert weights["weight"].sum() == pytest.approx(10 * len(weights))
        respondents = {event["case_id"] for event in events if event["disposition"] == "responded"}
        assert set(weights.index[weights["weight"] > 0]) == respondents
        return text

    def _repeat(self, act):
        while not self._done.wait(0.15):
            act()

    def _record(self):
        """Only half of the cases ever respond, so that a draw always has a pool."""
        number = next(self._numbers)
        outcome = {"disposition": "responded", "note": f"update {number}"}
        event = self.post(f"cases/c{(4 * number + 1) % CASES}/events/", outcome)["event"]
        self.acknowledged[outcome["note"]] = event["sequence"]

    def _poll(self):
        response = self.send("GET", WEIGHTS)
        if response.ok:
            self.served.add(response.text)
        else:
            assert (response.status_code, response.json()["code"]) == (404, "no_weights"), response.text
        self.polls += 1
