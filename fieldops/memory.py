"""What a process remembers between requests, to spare work that it could always do again."""

from collections import OrderedDict
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from threading import Lock
from time import monotonic
from typing import Any
from weakref import WeakValueDictionary


class Memory:
    """The latest few texts, each for some seconds."""

    def __init__(self, seconds: float, size: int = 10_000) -> None:
        self._seconds, self._size = seconds, size
        self._texts: OrderedDict[Hashable, tuple[float, str]] = OrderedDict()
        self._lock = Lock()

    def recall(self, key: Hashable) -> str | None:
        with self._lock:
            until, text = self._texts.get(key, (0.0, None))
        return text if monotonic() < until else None

    def keep(self, key: Hashable, text: str) -> None:
        with self._lock:
            self._texts[key] = monotonic() + self._seconds, text
            self._texts.move_to_end(key)
            if len(self._texts) > self._size:
                self._texts.popitem(last=False)


class Shelf:
    """The things that were last used, up to a number of bytes in all."""

    def __init__(self, most_bytes: int) -> None:
        self._most_bytes, self.bytes = most_bytes, 0
        self._things: OrderedDict[Hashable, tuple[int, Any]] = OrderedDict()
        self._turns: WeakValueDictionary[Hashable, Lock] = WeakValueDictionary()
        self._lock = Lock()

    def get(self, key: Hashable) -> Any:
        with self._lock:
            if key not in self._things:
                return None
            self._things.move_to_end(key)
            return self._things[key][1]

    def put(self, key: Hashable, thing: object, size: int) -> None:
        """A thing that would take over half of the shelf is not kept."""
        with self._lock:
            self.bytes -= self._things.pop(key, (0, None))[0]
            if size <= self._most_bytes // 2:
                self._things[key] = size, thing
                self.bytes += size
            while self.bytes > self._most_bytes:
                self.bytes -= self._things.popitem(last=False)[1][0]

    @contextmanager
    def turn(self, key: Hashable) -> Iterator[None]:
        """One thread at a time for each key, so that the others can take what the first one makes."""
        with self._lock:
            turn = self._turns.setdefault(key, Lock())
        with turn:
            yield
