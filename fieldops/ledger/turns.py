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


_held = ContextVar[list[Line] | None]("held", default=None)


@contextmanager
def turn_at(study_id: int | None) -> Iterator[None]:
    """A turn lasts until the outermost call ends, so a transaction that may write later opens with None.

    Otherwise it would give up its place while it held the lock, and then wait behind those who wait for it.
    """
    outer = _held.get()
    token = _held.set(held := [] if outer is None else outer)
    try:
        if not held and (line := _line_for(study_id)):
            line.enter()
            held.append(line)
        yield
    finally:
        _held.reset(token)
        if held and outer is None:
            held[0].leave()


def _line_for(study_id: int | None) -> Line | None:
    """PostgreSQL locks each study alone, and SQLite everything from the start of any transaction."""
    if connection.vendor == "sqlite":
        return None if connection.in_atomic_block else _line_for_sqlite
    return None if study_id is None else _lines[study_id]
