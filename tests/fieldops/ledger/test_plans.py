"""A study that PostgreSQL's statistics do not yet know must not be read through for each case."""

import pytest
from django.db import connection

from fieldops.models import Study
from fieldops.soundness import check_study
from tests.support.client import table
from tests.support.studies import new_study

CASES = 300


def rows_read(act):
    def so_far():
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT sum(seq_tup_read + idx_tup_fetch) FROM pg_stat_xact_user_tables "
                "WHERE relname IN ('fieldops_event', 'fieldops_case')"
            )
            return cursor.fetchone()[0]

    before = so_far()
    act()
    return so_far() - before


def test_an_update_reads_one_case_and_the_check_each_a_few_times(manager):
    if connection.vendor != "postgresql":
        pytest.skip("needs PostgreSQL")
    second = new_study("second")
    for api, count in ((manager, 20_000), (second, CASES)):  # only the first is large enough to be analysed
        api.load("cases", table("case_id", [[f"case{number:07}"] for number in range(count)]))
    assert 0 < rows_read(lambda: second.record("case0000007", "refused")) < 20
    assert rows_read(lambda: check_study(Study.objects.get(slug="second"))) < 30 * CASES
