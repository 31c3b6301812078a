"""`/health/live/` and `/health/ready/`, for whatever restarts the server or sends it traffic."""

import logging
import uuid
from collections.abc import Callable
from datetime import timedelta

from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db.models import Q
from django.http import HttpRequest, HttpResponse, HttpResponseNotAllowed, JsonResponse
from django.utils import timezone

from fieldops.jobs.queue import ready_jobs
from fieldops.models import Job, Study

LEASES_UNTIL_STALLED = 5

logger = logging.getLogger(__name__)


def answer_probes(answer: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """Middleware, since a probe comes by plain HTTP to a bare address, and the rest would turn it away."""

    def middleware(request: HttpRequest) -> HttpResponse:
        probe = _PROBES.get(request.path)
        if probe is None:
            return answer(request)
        response = probe() if request.method in ("GET", "HEAD") else HttpResponseNotAllowed(["GET", "HEAD"])
        response["Cache-Control"], response["Content-Length"] = "no-store", len(response.content)
        return response

    return middleware


def _live() -> HttpResponse:
    return JsonResponse({"status": "ok"})


def _ready() -> HttpResponse:
    """Field work needs only the database. A server that can still take it must not be cut off."""
    checks = {"database": _passes(_database_answers), "storage": _passes(_storage_takes_a_file)}
    if settings.REDIS_URL:
        checks["broker"] = _passes(_broker_answers)
    if checks["database"]:
        checks["jobs"] = _passes(_jobs_are_taken)
    status = "ok" if all(checks.values()) else "degraded" if checks["database"] else "unavailable"
    shown = {name: "ok" if passed else "failed" for name, passed in checks.items()}
    return JsonResponse({"status": status, "checks": shown}, status=200 if checks["database"] else 503)


def _passes(check: Callable[[], bool]) -> bool:
    try:
        return check()
    except Exception as error:
        logger.warning("The check %s failed: %s", check.__name__.lstrip("_"), error)
        return False


def _database_answers() -> bool:
    Study.objects.exists()
    return True


def _storage_takes_a_file() -> bool:
    default_storage.delete(default_storage.save(f"probes/{uuid.uuid4().hex}", ContentFile(b"probe")))
    return True


def _broker_answers() -> bool:
    from server.celery import ping_broker  # a server without Redis never loads Celery

    ping_broker()
    return True


def _jobs_are_taken() -> bool:
    """False if a job has waited long, though no worker is busy or lately was."""
    since = timezone.now() - timedelta(seconds=LEASES_UNTIL_STALLED * settings.FIELDOPS_LEASE_SECONDS)
    if not ready_jobs().filter(created_at__lt=since).exists():
        return True
    if Job.objects.filter(Q(state=Job.State.RUNNING, due_at__gt=since) | Q(finished_at__gt=since)).exists():
        return True
    logger.warning("A job has waited %s leases, and no worker has worked meanwhile.", LEASES_UNTIL_STALLED)
    return False


_PROBES = {"/health/live/": _live, "/health/ready/": _ready}
