from unittest.mock import Mock

import pytest
from django.db import OperationalError

from fieldops.jobs import queue
from server import jobs


def rounds_that_take_back(monkeypatch, connects, sweeps):
    rounds = {"ensure_connection.side_effect": connects, "close.side_effect": [None, None, SystemExit]}
    monkeypatch.setattr(jobs, "connection", Mock(**rounds))
    monkeypatch.setattr(jobs, "time", Mock(**{"monotonic.return_value": 0}))
    monkeypatch.setattr("fieldops.jobs.leftovers.remove_leftovers", Mock())
    monkeypatch.setattr(queue, "sweep", sweep := Mock(side_effect=sweeps))
    with pytest.raises(SystemExit):
        jobs.sweep_for_ever()
    return [call.kwargs["take_back"] for call in sweep.call_args_list]


def test_living_jobs_get_a_round_to_renew_after_the_database_was_away(monkeypatch):
    assert rounds_that_take_back(monkeypatch, [OperationalError, None, None], None) == [False, True]


def test_dead_jobs_are_taken_back_although_the_housekeeping_keeps_failing(monkeypatch):
    assert rounds_that_take_back(monkeypatch, None, PermissionError) == [True] * 3
