"""A few numbers that stand for a replicate, since the replicates of a large study would fill gigabytes.

A hash tells whether two columns are the same in every bit. Another machine's linear algebra may round
otherwise, so there are also sums of the weights times fixed multipliers that are uniform on [-1, 1).
If two columns differ by the vector d, each such sum differs by about |d| / sqrt(3).
"""

import hashlib
from collections.abc import Iterable

import numpy as np
import pyarrow.parquet as parquet
from pydantic import BaseModel, Field

from fieldops.tables.row_groups import regrouped, row_groups
from weighting.bundles.manifest import Sha256
from weighting.methods.terms import Floats

_SUMS = 4
_ROWS_AT_ONCE = 20_000  # a multiple of 8, so that the bits of the empty cases fill whole bytes


class Fingerprint(BaseModel):
    sha256: Sha256
    empty_sha256: Sha256  # of which cases have no weight
    norm: float = Field(allow_inf_nan=False)
    sums: list[float] = Field(min_length=_SUMS, max_length=_SUMS)

    def distance(self, other: "Fingerprint") -> float:
        """Roughly the length of the difference of the two columns, relative to their own."""
        if self.empty_sha256 != other.empty_sha256:
            return 1.0
        apart = np.abs(np.subtract([self.norm, *self.sums], [other.norm, *other.sums])).max()
        return float(apart / (max(self.norm, other.norm) or 1))


def fingerprints(blocks: Iterable[parquet.ParquetFile]) -> list[Fingerprint]:
    """Of each replicate in these blocks of one set, from a few thousand rows at a time."""
    found = []
    for block in blocks:
        columns, start = [_Running() for _ in block.schema_arrow], 0
        for part in regrouped(row_groups(block), _ROWS_AT_ONCE):
            multipliers = _multipliers(start, len(part), block.metadata.num_rows)
            for running, column in zip(columns, part.columns, strict=True):
                running.add(column.to_numpy(), multipliers)
            start += len(part)
        found += [running.finished() for running in columns]
    return found


def _multipliers(start: int, count: int, rows: int) -> Floats:
    """From raw bits, which NumPy promises never to change. They are part of the bundle's format.

    The stream gives each sum in turn one for each of the `rows`.
    """
    bits = [np.random.PCG64(1).advance(number * rows + start).random_raw(count) for number in range(_SUMS)]
    return (np.stack(bits) >> np.uint64(11)) * 2.0**-52 - 1


class _Running:
    def __init__(self) -> None:
        self._digest, self._mask = hashlib.sha256(), bytearray()
        self._squares, self._sums = 0.0, np.zeros(_SUMS)

    def add(self, column: Floats, multipliers: Floats) -> None:
        empty = np.isnan(column)
        values = np.where(empty, 0.0, column) + 0.0  # one spelling for missing, and one for zero
        self._digest.update(values.astype("<f8").tobytes())
        self._mask += np.packbits(empty).tobytes()
        self._squares += float(np.square(values).sum())
        self._sums += (values * multipliers).sum(axis=1)

    def finished(self) -> Fingerprint:
        self._digest.update(self._mask)
        return Fingerprint(
            sha256=self._digest.hexdigest(),
            empty_sha256=hashlib.sha256(self._mask).hexdigest(),
            norm=self._squares**0.5,
            sums=self._sums.tolist(),
        )
