"""The settings for production, and the compose file's commands run with no container around them."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from tests.support.processes import PATIENCE, installation, wait_for
from tests.support.services import free_port

DOCKER = Path(__file__).resolve().parents[2] / "docker"
PUBLIC = "https://fieldops.example"


def composed(**given):
    def value(match):
        name, form, rest = match.groups()
        return given[name] if form == "?" else given.get(name, rest)

    return yaml.safe_load(re.sub(r"\$\{(\w+):([?-])([^}]*)\}", value, (DOCKER / "compose.yaml").read_text()))


@pytest.mark.parametrize("missing", ["POSTGRES_PASSWORD", "REDIS_PASSWORD"])
def test_no_password_has_a_default(missing):
    given = {"POSTGRES_PASSWORD": "a", "REDIS_PASSWORD": "b"}
    del given[missing]
    with pytest.raises(KeyError, match=missing):
        composed(**given)


def test_only_the_web_has_a_port_and_only_on_loopback():
    services = composed(POSTGRES_PASSWORD="a", REDIS_PASSWORD="b")["services"]
    ports = {name: service["ports"] for name, service in services.items() if "ports" in service}
    assert ports == {"web": ["127.0.0.1:8000:8000"]}


def test_the_deploy_check_is_clean_with_an_https_address_and_not_without(tmp_path):
    with installation("sqlite", tmp_path) as installed:
        clean = installed.run("check", "--deploy", FIELDOPS_URL=PUBLIC)
        assert clean.returncode == 0, clean.stderr
        plain = installed.run("check", "--deploy")
        assert plain.returncode == 1
        assert "security.W004" in plain.stderr


def test_the_compose_commands_take_a_study_to_its_weights_behind_a_proxy(tmp_path):
    services = composed(POSTGRES_PASSWORD="unused", REDIS_PASSWORD="b" * 32, FIELDOPS_URL=PUBLIC)["services"]
    web_port, redis_port = free_port(), free_port()

    def here(value):
        """With this machine's addresses in place of the containers'."""
        text = json.dumps(value).replace("0.0.0.0", "127.0.0.1").replace("8000", str(web_port))
        return json.loads(text.replace("redis:6379", f"127.0.0.1:{redis_port}"))

    def is_healthy():
        _, _, *arguments = here(services["web"]["healthcheck"]["test"])
        return not subprocess.run(
            [sys.executable, *arguments], capture_output=True, timeout=PATIENCE
        ).returncode

    with installation("celery", tmp_path) as installed:
        database = {"DATABASE_URL": installed.environment["DATABASE_URL"]}
        installed.environment |= here(services["web"]["environment"]) | database
        address = ["--bind", "127.0.0.1", "--port", str(redis_port)]
        with subprocess.Popen([*services["redis"]["command"], *address], cwd=tmp_path) as redis:
            try:
                assert not is_healthy()
                for name in ("web", "worker"):
                    installed.start(*here(services[name]["command"])[1:])
                wait_for(is_healthy)
                installed.sign_in()
                installed.root = f"http://127.0.0.1:{web_port}/api/v1/"
                installed.http.headers["Host"] = "fieldops.example"
                study = installed.new_study()
                cases = "case_id,base_weight,disposition\na,10,responded\nb,30,refused\n"
                job = installed.send_file(study, "cases", cases)
                assert job["url"].startswith(PUBLIC)
                installed.finish(job)
                installed.finish(installed.json("POST", f"{study}freezes/", json={"name": "final"})["run"])
                answer = installed.call(
                    "GET", f"{study}weights/final/", headers={"X-Forwarded-Proto": "https"}
                )
                assert [row["weight"] for row in answer.json()["results"]] == [pytest.approx(40), 0]
                assert answer.headers["Strict-Transport-Security"].startswith("max-age=31536000")
                plain = installed.call(
                    "GET", study, headers={"X-Forwarded-Proto": "http"}, allow_redirects=False
                )
                assert (plain.status_code, plain.headers["Location"]) == (301, f"{PUBLIC}/api/v1/{study}")
                ready = installed.http.get(
                    f"http://127.0.0.1:{web_port}/health/ready/", timeout=PATIENCE
                ).json()
                assert ready["checks"] == dict.fromkeys(["database", "storage", "broker", "jobs"], "ok")
            finally:
                redis.kill()
