"""Making what later versions are held to. All the data is simulated."""

import gzip
import json
import shutil
import tempfile
from ipaddress import ip_network
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.test import override_settings

import fieldops
from tests.access.api_calls import API_CALLS
from tests.access.world import build_world
from tests.promises.release_files import write_designs, write_recipes
from tests.promises.releases import RELEASED, answers_to
from tests.promises.surface import surface
from tests.support.backups import succeeds
from tests.support.processes import installation, wait_for
from tests.support.receiver import receiving
from weighting.models import Delivery

# The first three give no JSON. A restore switches webhooks off, and says so in the audit trail.
NOT_KEPT = ("format=csv", "/report/", "/bundle/", "/webhooks/", "/audit/")


def make_release():
    if (final := RELEASED / fieldops.__version__).exists():
        raise SystemExit(f"{final} exists, and is never made again. Raise the version first.")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "release")
        write_recipes(folder / "recipes")
        write_designs(folder / "designs")
        _write_surface(folder / "surface.json")
        _write_studies(folder)
        shutil.copytree(folder, final)


def _write_surface(path):

    lines = (f"{json.dumps(name)}: {json.dumps(thing)}" for name, thing in surface().items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def _write_studies(folder):
    """The studies of the access tests hold one of everything."""

    call_command("migrate", verbosity=0)
    with receiving() as receiver, override_settings(FIELDOPS_WEBHOOK_NETWORKS=[ip_network("127.0.0.1")]):
        names, _ = build_world(receiver.url)
        with installation("sqlite", settings.FIELDOPS_HOME, FIELDOPS_WEBHOOK_NETWORKS="127.0.0.1") as service:
            service.serve()
            wait_for(lambda: not Delivery.objects.filter(state="queued").exists())
            connection.close()
            reads = [call.path(names) for call in API_CALLS if call.method == "GET" and call.in_a_study]
            paths = [path.removeprefix("/api/v1/") for path in reads if not any(map(path.count, NOT_KEPT))]
            answers = json.dumps(answers_to(service, paths)).encode()
            (folder / "answers.json.gz").write_bytes(gzip.compress(answers))
            bundle = service.call("GET", f"studies/field/runs/{names['run']}/bundle/")
            (folder / "bundle.zip").write_bytes(bundle.content)
            succeeds(service, "backup", folder / "backup.zip")
