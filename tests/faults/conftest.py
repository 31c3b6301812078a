from contextlib import closing

import pytest

from tests.support.fieldwork import Fieldwork
from tests.support.site import site_with_services


@pytest.fixture(scope="module")
def site(request, tmp_path_factory):
    lease = getattr(request.module, "LEASE_SECONDS", 4)
    with site_with_services(tmp_path_factory.mktemp("home"), lease) as site:
        yield site


@pytest.fixture
def field(site):
    site.mend()
    with closing(Fieldwork(site)) as field:
        field.let_updates_flow()
        yield field
