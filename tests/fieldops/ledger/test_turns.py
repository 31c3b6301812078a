import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from fieldops.errors import Busy
from fieldops.ledger import turns
from fieldops.ledger.turns import Line
from tests.support.processes import wait_for


def test_a_line_that_stands_still_turns_writers_away_until_it_moves(monkeypatch):
    monkeypatch.setattr(turns, "PATIENCE_SECONDS", 0.05)
    line = Line(places=2)
    line.enter()
    line.enter()
    for _ in range(2):
        with pytest.raises(Busy, match="Nothing was changed"):
            line.enter()
    line.leave()
    line.enter()
    with pytest.raises(Busy):  # those who gave up have left no place behind
        line.enter()


def test_writers_go_in_the_order_in_which_they_came(monkeypatch):
    monkeypatch.setattr(turns, "PATIENCE_SECONDS", 600)
    line, order = Line(places=1), []

    def write(number):
        line.enter()
        order.append(number)
        line.leave()

    line.enter()
    with ThreadPoolExecutor(6) as pool:
        for number in range(6):
            pool.submit(write, number)
            wait_for(lambda number=number: len(line._waiting) > number)
        line.leave()
    assert order == list(range(6))


def test_no_place_is_lost_or_made_when_writers_give_up_just_as_they_are_called(monkeypatch):
    monkeypatch.setattr(turns, "PATIENCE_SECONDS", 0.0002)
    line, inside, most, refused = Line(places=3), set(), [], []

    def write(number):
        try:
            line.enter()
        except Busy:
            refused.append(number)
            return
        inside.add(number)
        threading.Event().wait(0.0005)
        most.append(len(inside))
        inside.remove(number)
        line.leave()

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(write, range(2000)))
    assert refused
    assert max(most) <= 3
    assert (line._free, len(line._waiting)) == (3, 0)


def test_a_transaction_keeps_its_one_turn_from_its_first_write_to_its_end(monkeypatch):
    line = Line(places=2)
    monkeypatch.setattr(turns, "_line_for", lambda study_id: study_id and line)
    with turns.turn_at(None):
        assert line._free == 2
        for _ in range(2):
            with turns.turn_at(1):
                assert line._free == 1
            assert line._free == 1
    assert line._free == 2
