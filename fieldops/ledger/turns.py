"""Keeping a server's threads from all waiting behind one long job, which would stop reading too.

Only a few writers to a study go to the database at once. The rest wait here, in order, while that line moves.
"""

import threading
import time
from collections import defaultdict, deque
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.db import connection

from fieldops.errors import Busy

PATIENCE_SECONDS = 2.0

_has_turn = ContextVar("has_turn", default=False)


class Line:
    def __init__(self, places: int) -> None:
        self._free = places
        self._moved_at = 0.0
        self._waiting = deque[threading.Event]()
        self._lock = threading.Lock()

    def enter(self) -> None:
        with self._lock:
            if self._free:
                self._free, self._moved_at = self._free - 1, time.monotonic()
                return
            self._waiting.append(called := threading.Event())
        while not called.wait(self._patience_left()):
            with self._lock:
                if not called.is_set() and self._patience_left() <= 0:
                    self._waiting.remove(called)
                    message = (
                        "The study is busy with a long job, such as an import or a draw. Nothing was changed."
                    )
                    raise Busy("busy", message, "Try again in a moment.")

    def leave(self) -> None:
        with self._lock:
            self._moved_at = time.monotonic()
            if self._waiting:
                self._waiting.popleft().set()
            else:
                self._free += 1

    def _patience_left(self) -> float:
        return self._moved_at + PATIENCE_SECONDS - time.monotonic()


_line_for_sqlite = Line(places=1)
_lines = defaultdict[int, Line](lambda: Line(places=3))


@contextmanager
def turn_at(study_id: int | None) -> Iterator[None]:
    """PostgreSQL locks each study alone, and SQLite everything from the start of any transaction."""
    line = None if study_id is None else _lines[study_id]
    if connection.vendor == "sqlite":
        line = None if connection.in_atomic_block else _line_for_sqlite
    if line is None or _has_turn.get():
        yield
        return
    line.enter()
    had = _has_turn.set(True)
    try:
        yield
    finally:
        _has_turn.reset(had)
        line.leave()
