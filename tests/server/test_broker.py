"""Workers, the web and the health check all read REDIS_URL alike, and take their broker from it alone."""

import shutil
import socket
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import pytest

from tests.support.processes import PATIENCE, installation, wait_for
from tests.support.services import free_port

pytestmark = pytest.mark.skipif(
    not (shutil.which("redis-server") and shutil.which("openssl")), reason="needs redis-server and openssl"
)

_SEND_AND_PROBE = """
from server.startup import open_database
open_database()
from django.test import Client
from server.celery import send_job
try:
    send_job(1)
    print("sent")
except Exception as error:
    print("untrusted" if "CERTIFICATE_VERIFY_FAILED" in str(error) else error)
print(Client().get("/health/ready/").json()["checks"]["broker"])
"""


@pytest.fixture(scope="module")
def broker():
    """A Redis on a Unix socket, and on a TLS port with a certificate that it signed itself."""
    with tempfile.TemporaryDirectory() as folder:  # pytest's own can be too long for a socket's path
        port, path = free_port(), Path(folder, "socket")
        certify = (
            "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert "
            "-subj /CN=broker -addext subjectAltName=IP:127.0.0.1"
        )
        subprocess.run(certify.split(), cwd=folder, check=True, capture_output=True)
        serve = (
            f"redis-server --bind 127.0.0.1 --port 0 --unixsocket {path} "
            f"--tls-port {port} --tls-cert-file cert --tls-key-file key --tls-auth-clients no"
        )
        process = subprocess.Popen([*serve.split(), "--save", ""], cwd=folder, stdout=subprocess.DEVNULL)

        def listens():
            assert process.poll() is None, "Redis did not start."
            with suppress(OSError), socket.socket(socket.AF_UNIX) as probe:
                probe.connect(str(path))
                return True
            return False

        try:
            wait_for(listens)
            yield {
                "tls": f"rediss://127.0.0.1:{port}/0",
                "socket": f"redis+socket://{path}",
                "folder": folder,
            }
        finally:
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    with installation("sqlite", tmp_path_factory.mktemp("home")) as made:
        yield made


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("{tls}", ["untrusted", "failed"]),
        ("{tls}?ssl_ca_certs={folder}/cert", ["sent", "ok"]),
        ("{tls}?ssl_cert_reqs=CERT_NONE", ["sent", "ok"]),
        ("{socket}?virtual_host=2", ["sent", "ok"]),
    ],
)
def test_the_health_check_agrees_with_sending_and_tls_checks_the_certificate(
    broker, installed, url, expected
):
    done = subprocess.run(
        [sys.executable, "-c", _SEND_AND_PROBE],
        env=installed.environment | {"REDIS_URL": url.format(**broker)},
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )
    assert done.stdout.splitlines() == expected, done.stderr


def test_a_worker_ignores_the_variables_of_another_celery_app(broker, installed):
    nowhere = f"redis+socket://{broker['folder']}/absent"
    foreign = dict.fromkeys(["BROKER_URL", "CELERY_BROKER_URL", "CELERY_BROKER_READ_URL"], nowhere)
    worker = installed.start(
        "worker", "--concurrency", "1", REDIS_URL=broker["socket"], APP="shop", **foreign
    )

    def said(*texts):
        return any(text in worker.log.read_text() for text in texts)

    wait_for(lambda: said("The worker is ready", "Cannot connect") or worker.poll() is not None)
    assert said("The worker is ready"), worker.log.read_text()
