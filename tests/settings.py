"""The real settings, on a throwaway data folder and with no broker.

FIELDOPS_TEST_DATABASE_URL puts the suite on PostgreSQL. DATABASE_URL is ignored, to keep tests off live data.
"""

import atexit
import os
import shutil
import tempfile

os.environ["FIELDOPS_HOME"] = tempfile.mkdtemp(prefix="fieldops-tests-")
atexit.register(shutil.rmtree, os.environ["FIELDOPS_HOME"], ignore_errors=True)
os.environ["DATABASE_URL"] = os.environ.get("FIELDOPS_TEST_DATABASE_URL", "")
for name in (
    "REDIS_URL",
    "FIELDOPS_URL",
    "FIELDOPS_LOG_LEVEL",
    "FIELDOPS_LEASE_SECONDS",
    "FIELDOPS_WEBHOOK_NETWORKS",
    "FIELDOPS_REQUESTS_PER_MINUTE",
):
    os.environ.pop(name, None)

from server.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
