"""The examples of docs/integrators.md, run as they are printed against a real server."""

import json
import os
import shutil
import subprocess
import sys

import pandas as pd
import pytest

from tests.support import clustered
from tests.support.exports import read_with_pandas, require_r
from tests.support.manual import example
from tests.support.processes import FIELDOPS, PATIENCE, installation

RECIPE = {"weights": {"final": {"steps": [{"calibrate": {"controls": "totals"}}]}}, "replicates": {}}
needs_curl = pytest.mark.skipif(
    not all(map(shutil.which, ["bash", "curl", "sha256sum"])), reason="needs bash, curl and sha256sum"
)


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    """The settings that the page asks for, and the weights as JSON gives them. The ledger has moved on."""
    with installation("sqlite", tmp_path_factory.mktemp("home")) as service:
        study = service.serve().new_study()
        service.finish(service.send_file(study, "cases", clustered.cases().to_csv()))
        service.finish(service.send_file(study, "controls", clustered.TOTALS, name="totals"))
        service.json("PUT", f"{study}recipe/", json=RECIPE)
        run = service.json("POST", f"{study}freezes/", json={"name": "first"})["run"]
        service.finish(run)
        service.json("POST", f"{study}cases/0/events/", json={"disposition": "refused"})
        settings = {
            "API": service.root.rstrip("/"),
            "STUDY": study.split("/")[1],
            "TOKEN": service.http.headers["Authorization"].split()[1],
            "RUN": str(run["id"]),
            "PATH": f"{FIELDOPS.parent}{os.pathsep}{os.environ['PATH']}",
            "FIELDOPS_HOME": str(tmp_path_factory.mktemp("elsewhere") / "unused"),
            "no_proxy": "127.0.0.1",
        }
        weights = pd.DataFrame(service.json("GET", f"{study}weights/final/?replicates=true")["results"])
        yield service.environment | settings, weights


def run(served, folder, *command):
    done = subprocess.run(
        command, cwd=folder, env=served[0], capture_output=True, text=True, timeout=PATIENCE
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@needs_curl
def test_an_outcome_that_is_sent_twice_is_recorded_once(served, tmp_path):
    lines = example("integrators.md", "Send outcomes", "bash")
    first, second = (json.loads(run(served, tmp_path, "bash", "-ec", lines)) for _ in range(2))
    assert first == second
    history = 'curl -fsS -H "Authorization: Bearer $TOKEN" "$API/studies/$STUDY/cases/101/events/"'
    events = json.loads(run(served, tmp_path, "bash", "-ec", history))["results"]
    assert [event["mode"] for event in events].count("telephone") == 1


@needs_curl
def test_curl_fetches_the_weights_once_and_again_if_our_copy_is_damaged(served, tmp_path):
    def status():
        printed = run(served, tmp_path, "bash", "-ec", example("integrators.md", "With curl", "bash"))
        assert "Freeze first, behind the ledger: true" in printed
        assert read_with_pandas(tmp_path / "weights.csv", "csv").equals(served[1][["case_id", "weight"]])
        return (tmp_path / "headers.txt").read_text().split()[1]

    assert [status(), status()] == ["200", "304"]
    (tmp_path / "weights.csv").write_text("case_id,weight\n")
    assert status() == "200"


def test_python_gets_the_weights_and_replicates(served, tmp_path):
    lines = example("integrators.md", "With Python", "python")
    printed = run(served, tmp_path, sys.executable, "-c", f"{lines}weights.to_parquet('found.parquet')")
    assert "Cases have changed since the freeze first" in printed
    found = pd.read_parquet(tmp_path / "found.parquet")
    assert found[["case_id", "weight"]].equals(served[1][["case_id", "weight"]])
    assert found.iloc[:, 2:].to_numpy().tolist() == served[1]["replicates"].tolist()


def test_r_gets_a_design_that_gives_r_s_own_error(served, tmp_path):
    require_r("httr", "digest", "haven", "survey")
    clustered.cases().to_csv(tmp_path / "cases.csv")
    (tmp_path / "script.R").write_text(
        example("integrators.md", "With R", "r")
        + 'design$variables$income <- read.csv("cases.csv")$income\n'
        + "found <- survey::svymean(~income, design, na.rm = TRUE)\n"
        + "cat(format(c(coef(found), survey::SE(found), survey::degf(design)), digits = 15))"
    )
    expected = clustered.R["raked"]["mean"]
    found = [float(word) for word in run(served, tmp_path, "Rscript", "script.R").split()]
    assert found == pytest.approx([expected["estimate"], expected["se"], 9], rel=1e-9)


@needs_curl
def test_a_bundle_rebuilds_the_weights_with_no_database(served, tmp_path):
    lines = example("integrators.md", "Archive and rebuild a run", "bash")
    printed = run(served, tmp_path, "bash", "-ec", lines)
    assert "The weights and replicates of run" in printed
    assert "identical to those published" in printed
    assert read_with_pandas(tmp_path / "rebuilt/weights.csv", "csv")["final"].equals(served[1]["weight"])
    assert not os.path.lexists(served[0]["FIELDOPS_HOME"])
