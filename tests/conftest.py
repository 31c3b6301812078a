import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytest.register_assert_rewrite("tests.support")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("FIELDOPS_TEST_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"No test may skip here. {report.longrepr[2]}"
    return report


@pytest.fixture(autouse=True)
def _whole_allowances():
    """Otherwise, on a fast machine, one test's requests would use up the next one's rate limit."""
    if throttling := sys.modules.get("api.http.throttling"):
        throttling.users.buckets.clear()
        throttling.strangers.buckets.clear()


@pytest.fixture(scope="session")
def shared_data():
    """Public survey data that is kept beside the checkout, not in it."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir() and not os.environ.get("CI"):
        pytest.skip("the public survey data is not in ../shared/data")
    return folder


@pytest.fixture
def manager(db):
    """The manager, and no more, of an empty study `s` whose status date is 3 March 2016."""
    from tests.support.studies import new_study

    return new_study()


@pytest.fixture
def four_cases(manager):
    manager.load(
        "cases", "case_id,base_weight,team,sex\na,10,north,F\nb,20,north,M\nc,30,south,F\nd,40,south,M\n"
    )


@pytest.fixture(scope="session")
def run_r():
    """Runs lines in a folder, and gives the numbers that they print."""
    if (
        not shutil.which("Rscript")
        or subprocess.run(["Rscript", "-e", "library(survey)"], capture_output=True).returncode
    ):
        pytest.skip("needs R and its survey package")

    def run(lines, folder):
        (folder / "script.R").write_text(lines)
        done = subprocess.run(["Rscript", "script.R"], cwd=folder, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return [float(word) for word in done.stdout.split()]

    return run
