"""The main job and its races, through a real server and real job processes."""

import json
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pandas as pd
import pytest

from tests.support import gss
from tests.support.client import table
from tests.support.processes import installation


@pytest.fixture(scope="module", params=["sqlite", "celery"])
def service(request, tmp_path_factory):
    with installation(request.param, tmp_path_factory.mktemp("home")) as installed:
        yield installed.serve()


@pytest.fixture
def study(service):
    study = service.new_study()
    rows = [(n, "responded" if n < 20 else "pending") for n in range(60)]
    service.finish(service.send_file(study, "cases", table("case_id,disposition", rows)))
    return study


def at_once(times, call):
    start = Barrier(times)

    def go(number):
        start.wait()
        return call(number)

    with ThreadPoolExecutor(times) as pool:
        return list(pool.map(go, range(times)))


def test_gss_2018_from_file_to_weights_matches_r_and_the_weigh_command(service, shared_data, tmp_path):
    study, cohort = service.new_study(), gss.cohort(shared_data)
    service.finish(
        service.send_file(
            study, "cases", cohort, columns=json.dumps(gss.COLUMNS), codes=json.dumps(gss.CODES)
        )
    )
    service.json("PUT", f"{study}recipe/", json=gss.RECIPE)
    service.finish(service.json("POST", f"{study}freezes/", json={"name": "final"})["run"])
    served = gss.check(
        service.json("GET", f"{study}rates/")["overall"],
        service.call("GET", f"{study}weights/final/?format=csv").text,
    )

    (tmp_path / "sample.csv").write_text(cohort)
    (tmp_path / "recipe.json").write_text(
        json.dumps(gss.RECIPE | {"columns": gss.COLUMNS, "codes": gss.CODES})
    )
    service.run("weigh", tmp_path / "recipe.json", tmp_path / "sample.csv", "--out", tmp_path)
    weighed = pd.read_csv(tmp_path / "weights.csv", dtype={"case_id": str}).set_index("case_id")["final"]
    pd.testing.assert_series_equal(served, weighed, check_names=False, rtol=1e-12, atol=0)


def test_jobs_sent_without_waiting_run_in_order_and_a_seed_draws_the_same_cases_everywhere(service):
    study = service.new_study()
    case_ids = ["b", "A", "a", "_c", "B", "é", "A/7", "10", "9", "Z"]
    service.send_file(study, "cases", table("case_id", [[case_id] for case_id in case_ids]))
    service.send_file(study, "events", "case_id,disposition\nZ,responded\n")
    service.finish(service.json("POST", f"{study}draws/", json={"name": "d", "n": 3, "seed": 7}))
    pool = service.json("GET", f"{study}draws/d/pool/")["results"]
    assert [row["case_id"] for row in pool] == sorted(case_ids[:-1])
    assert [row["case_id"] for row in pool if row["status"] == "selected"] == ["9", "B", "b"]
    assert service.json("GET", f"{study}cases/A%2F7/")["case_id"] == "A/7"


def test_of_eight_who_save_one_version_at_once_one_succeeds(service, study):
    body = {"disposition": "refused", "version": 2}
    answers = at_once(8, lambda _: service.call("POST", f"{study}cases/30/events/", json=body))
    assert sorted(answer.status_code for answer in answers) == [201] + [409] * 7


@pytest.mark.parametrize(
    ("path", "body", "listing", "count"),
    [
        ("cases/30/events/", {"disposition": "refused"}, "cases/30/events/", 3),
        ("draws/", {"name": "d", "n": 5}, "jobs/", 2),
        ("freezes/", {"name": "f"}, "jobs/", 2),
    ],
)
def test_twins_at_the_same_instant_have_one_effect_and_one_reply(service, study, path, body, listing, count):
    answers = at_once(
        6, lambda _: service.json("POST", study + path, json=body, headers={"Idempotency-Key": study})
    )
    assert all(answer == answers[0] for answer in answers)
    assert len(service.json("GET", study + listing)["results"]) == count


def test_a_freeze_amid_updates_holds_exactly_the_events_up_to_its_number(service, study):
    def work(number):
        for case_id in range(20 + number, 60, 5):
            service.json("POST", f"{study}cases/{case_id}/events/", json={"disposition": "responded"})
            if case_id == 40:
                service.json("POST", f"{study}freezes/", json={"name": "f"})

    at_once(5, work)
    freeze = service.json("GET", f"{study}freezes/f/")
    service.finish(freeze["run"])
    events = service.json("GET", f"{study}events/?limit=1000")["results"]
    assert [event["sequence"] for event in events] == list(range(1, 162))
    in_time = {
        event["case_id"] for event in events[: freeze["sequence"]] if event["disposition"] == "responded"
    }
    assert {
        row["case_id"] for row in service.json("GET", f"{study}weights/final/")["results"] if row["weight"]
    } == in_time
    assert "Sound: 161 events, 60 cases" in service.run("check", study.split("/")[1]).stdout


def test_the_api_page_has_its_assets(service):
    asset = service.root.replace(
        "/api/v1/", "/static/drf_spectacular_sidecar/swagger-ui-dist/swagger-ui-bundle.js"
    )
    assert "SwaggerUIBundle" in service.http.get(asset).text


def test_a_school_study_from_frame_to_weights_with_class_lists_sent_at_once(service):
    study = service.new_study()
    frame = table("school_id,county,g9,black,hispanic", [(f"s{n}", n // 5, 60, 9, 0) for n in range(20)])
    service.json("POST", f"{study}frames/", files={"file": ("schools.csv", frame)})
    design = {"schools": {"grades": [9], "psus": 2, "small_psus": 1}}
    service.finish(
        service.json("POST", f"{study}samples/", json={"name": "a", "frame": "schools", "design": design})
    )
    listed = {"classes": [{"name": name, "grade": 9, "students": 30} for name in "AB"]}
    for school in (case["case_id"] for case in service.json("GET", f"{study}cases/")["results"]):
        route = f"{study}schools/{school}/class-draws/"
        service.json("POST", f"{study}cases/{school}/events/", json={"disposition": "responded"})
        answers = at_once(3, lambda _, route=route: service.call("POST", route, json=listed).status_code)
        assert sorted(answers) == [201, 409, 409]
        route, records = f"{study}classes/{school}-c1/students/", {"records": [{}] * 8}
        at_once(3, lambda _, route=route, records=records: service.json("POST", route, json=records))
    assert service.json("GET", f"{study}school-rates/")["overall"]["unweighted"] == 24 / 30
    service.finish(service.json("POST", f"{study}freezes/", json={"name": "final"})["run"])
    weights = service.json("GET", f"{study}weights/final/?limit=1000")["results"]
    assert sum(row["weight"] or 0 for row in weights) == pytest.approx(20 * 60)
    assert service.finish(service.json("POST", f"{study}samples/a/replay/"))["matches"]
