import re
import socket
import subprocess
import sys

import pytest
from django.core.management import call_command

from tests.support.processes import Installation


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    return Installation(tmp_path_factory.mktemp("home"))


def failure(result):
    assert (result.returncode, result.stdout) == (1, "")
    assert "Traceback" not in result.stderr
    return result.stderr


def test_a_user_gets_a_generated_password_and_a_token_alone_on_its_line(installed):
    assert re.fullmatch(r"Added ana, with the password \S{22}\n", installed.run("user", "add", "ana").stdout)
    assert re.fullmatch(r"fo_\S{43}\n", installed.run("token", "ana").stdout)
    assert "already a user 'ana'" in failure(installed.run("user", "add", "ana"))


@pytest.mark.parametrize(
    ("arguments", "settings", "words"),
    [
        (["token", "nobody"], {}, "no user 'nobody'"),
        (["worker"], {}, "needs REDIS_URL"),
        (["token", "x"], {"DATABASE_URL": "mysql://db"}, "must start with postgresql://"),
        (["weigh", "none.yaml", "none.csv", "--out", "out"], {}, "none.yaml cannot be read"),
    ],
)
def test_bad_input_gets_a_message_and_no_traceback(installed, arguments, settings, words):
    assert words in failure(installed.run(*arguments, **settings))


def test_a_broker_password_that_breaks_its_url_is_refused_and_not_shown(installed):
    told = failure(installed.run("token", "x", REDIS_URL="redis://:S3CR3T/+@127.0.0.1:1/0"))
    assert ("REDIS_URL cannot be read" in told, "S3CR3T" in told) == (True, False)


def test_a_port_in_use_and_a_database_out_of_reach_are_named(installed):
    with socket.socket() as taken:
        taken.bind(("127.0.0.1", 0))
        port = taken.getsockname()[1]
        assert "cannot be used" in failure(
            installed.run("token", "x", DATABASE_URL=f"postgresql://127.0.0.1:{port}/x")
        )
        taken.listen()
        assert "--port" in failure(installed.run("serve", "--port", str(port)))


def test_weigh_needs_no_database_and_lists_every_faulty_row(tmp_path):
    installed = Installation(tmp_path / "home")
    (recipe := tmp_path / "recipe.yaml").write_text("weights: {final: {steps: [nonresponse]}}")
    (sample := tmp_path / "sample.csv").write_text("case_id,disposition\na,responded\nb,xx\nc,\n")
    assert re.findall(r"Row \d", failure(installed.run("weigh", recipe, sample, "--out", tmp_path))) == [
        "Row 3",
        "Row 4",
    ]
    sample.write_text("case_id,disposition\na,responded\nb,refused\n")
    assert installed.run("weigh", recipe, sample, "--out", tmp_path).returncode == 0
    assert (tmp_path / "weights.csv").read_text() == "case_id,final\na,2.0\nb,0.0\n"
    assert not installed.home.exists()


def test_the_public_functions_import_no_django():
    program = "import sys, sampling.methods, weighting.methods; print('django' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "False\n"


def test_the_migrations_match_the_models(db):
    call_command("makemigrations", "--check", "--dry-run")
