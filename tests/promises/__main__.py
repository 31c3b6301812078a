"""`python -m tests.promises` writes this version's folder in `released/`."""

import os

import django
from django.test.utils import setup_test_environment

os.environ.pop("FIELDOPS_TEST_DATABASE_URL", None)
os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()
setup_test_environment()

from tests.promises.making import make_release  # noqa: E402

make_release()
