"""Celery, which delivers job IDs to workers. The jobs themselves are rows: see `fieldops.jobs`."""

import logging
import os
import ssl
import threading

from celery import Celery, signals
from celery.utils.log import get_multiprocessing_logger
from django.conf import settings
from kombu import Connection
from kombu.transport.redis import Channel

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "server.settings")

TIME_LIMIT = 6 * 3600

# Celery prefers these to what it is told here, so another program's would lead it away from REDIS_URL.
_CELERYS_VARIABLES = ("APP", "BROKER_URL", "CONFIG_MODULE", "LOADER", "RESULT_BACKEND")
for _name in [name for name in os.environ if name in _CELERYS_VARIABLES or name.startswith("CELERY_")]:
    del os.environ[_name]

logger = logging.getLogger(__name__)

# Resending is the sweeper's work, so kombu neither tracks messages (`ack_emulation`) nor puts them back.
# If Redis goes during a task, kombu 5.7 tries both on a connection that it has closed, and the worker dies.
Channel.do_restore = False

app = Celery("fieldops", broker=settings.REDIS_URL)
app.conf.update(
    task_default_queue="fieldops",
    task_ignore_result=True,
    task_acks_late=True,  # with a prefetch of 1, a busy worker then takes no job that an idle one could
    task_soft_time_limit=TIME_LIMIT,
    task_time_limit=TIME_LIMIT + 60,
    task_publish_retry=False,  # a request must not hang on Redis; the sweeper resends
    worker_prefetch_multiplier=1,
    worker_enable_remote_control=False,
    worker_hijack_root_logger=False,
    worker_cancel_long_running_tasks_on_connection_loss=False,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    # Left to itself, kombu takes any certificate. `ssl_` options in the URL replace this.
    broker_use_ssl=settings.REDIS_URL.startswith("rediss://") and {"ssl_cert_reqs": ssl.CERT_REQUIRED},
    broker_transport_options={
        "ack_emulation": False,
        "socket_connect_timeout": 2,
        "socket_timeout": 30,  # or a Redis that vanishes without closing the connection is waited on for ever
    },
)


@app.task(name="fieldops.run_job")
def run_job(job_id: int) -> None:
    from fieldops.jobs import running

    running.run_job(job_id)


def send_job(job_id: int) -> None:
    with _impatient_connection(seconds=2) as connection:
        run_job.apply_async((job_id,), connection=connection)


def ping_broker() -> None:
    """Through kombu, as a job is sent, since redis-py reads the options of a URL differently."""
    with _impatient_connection(seconds=1) as connection:
        connection.ensure_connection(max_retries=0)


def _impatient_connection(seconds: int) -> Connection:
    options = {"max_retries": 0, "socket_connect_timeout": seconds, "socket_timeout": seconds}
    return app.connection_for_write(settings.REDIS_URL, transport_options=options)


@signals.setup_logging.connect
def keep_our_logging(**_: object) -> None:
    """Celery sets up no logging of its own if this signal has a receiver."""
    get_multiprocessing_logger().propagate = True  # which tells of a pool process that died


@signals.worker_ready.connect
def start_loops(**_: object) -> None:
    """In the worker's main process, so that they go on even while every pool process is busy."""
    from server.jobs import deliver_for_ever, sweep_for_ever

    for loop in (sweep_for_ever, deliver_for_ever):
        threading.Thread(target=loop, daemon=True).start()
    logger.info("The worker is ready.")
