"""Noticing that a study gives each case a PSU of its own, which is the same design as giving none."""

from array import array
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from fieldops.tables.levels import level_key


class OwnUnits:
    """Shown the cases that have a weight, a batch at a time. It holds eight bytes for each."""

    def __init__(self) -> None:
        self._hashes = array("q")
        self._with_psu, self._without = set[str](), set[str]()
        self._stratum_key = lru_cache(10_000)(level_key)
        self._shared = False

    def see(self, cases: Iterable[tuple[str, str]]) -> bool:
        """From each case's stratum and PSU. False once some of this batch, or an earlier one, share a PSU."""
        hashes = []
        for stratum, psu in cases:
            outer, inner = self._stratum_key(stratum), psu and level_key(psu)
            (self._with_psu if inner else self._without).add(outer)
            if inner:
                hashes.append(hash((outer, inner)))
        self._hashes.extend(hashes)
        self._shared |= len(set(hashes)) < len(hashes)
        return not self._shared

    @property
    def has_psus(self) -> bool:
        return bool(self._hashes)

    def hold(self) -> bool:
        """Whether there are PSUs, and they can be left out. Two that hash alike only cost that saving."""
        if self._shared or not self.has_psus or self._with_psu & self._without:
            return False
        hashes = np.frombuffer(self._hashes, np.int64)
        hashes.sort()
        return bool((hashes[1:] != hashes[:-1]).all())
