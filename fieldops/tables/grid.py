"""The rows below a header, held as Arrow text so that a cell costs a few bytes and no object."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from fieldops.tables import limits
from fieldops.tables.formats import Format
from fieldops.tables.formulas import unguard
from fieldops.tables.headers import Record

Numbers = NDArray[np.int64]

_SPACES = "".join(filter(str.isspace, map(chr, range(0x3001))))  # as str.strip has them


@dataclass(frozen=True)
class Block:
    """Some rows that are not empty."""

    rows: Numbers  # as a spreadsheet would number them
    lengths: Numbers  # how many cells each had in the file
    spans: Numbers  # the place of its last cell that is filled, from 1
    cells: pa.StringArray  # column after column, as many as the header has

    def column(self, position: int) -> pa.StringArray:
        return self.cells.slice(position * len(self.rows), len(self.rows))

    @classmethod
    def of_records(cls, records: Sequence[Record], width: int) -> "Block":
        padded = (cells if len(cells) == width else (cells + [""] * width)[:width] for _, cells in records)
        spans = [
            len(cells) if cells[-1] else next(at for at in range(len(cells), 0, -1) if cells[at - 1])
            for _, cells in records
        ]
        return cls(
            np.array([row for row, _ in records], dtype=np.int64),
            np.array([len(cells) for _, cells in records], dtype=np.int64),
            np.array(spans, dtype=np.int64),
            pa.array(list(chain.from_iterable(zip(*padded, strict=True))), pa.string()),
        )

    @classmethod
    def of_cells(
        cls, cells: pa.StringArray, rows: Numbers, width: int, name: str, *, guarded: bool
    ) -> "Block":
        """From untidy cells, column after column. With `guarded`, some may be protected from spreadsheets."""
        sizes = pc.binary_length(cells).to_numpy()
        for at in np.flatnonzero(sizes > limits.MOST_CELL_CHARACTERS).tolist():
            if len(cells[at].as_py()) > limits.MOST_CELL_CHARACTERS:
                raise limits.long_cell(name, rows[at % len(rows)])
        cells = _tidied(cells, sizes, guarded=guarded)
        filled = pc.binary_length(cells).to_numpy().reshape(-1, len(rows)) > 0
        kept = filled.any(axis=0)
        spans = len(filled) - filled[::-1].argmax(axis=0)
        cells = cells.slice(0, width * len(rows))
        if not kept.all():
            cells = cells.filter(np.tile(kept, width))
        return cls(rows[kept], np.full(kept.sum(), len(filled)), spans[kept], cells)


def _tidied(cells: pa.StringArray, sizes: NDArray[np.int32], *, guarded: bool) -> pa.StringArray:
    """Most files need neither step, which the first and last byte of each cell show at little cost."""
    if not sizes.any():
        return cells
    offsets = np.frombuffer(cells.buffers()[1], np.int32)[cells.offset : cells.offset + len(cells) + 1]
    text = np.frombuffer(cells.buffers()[2], np.int8)  # signed, so that what is not ASCII is below a space
    first, last = text.take(offsets[:-1], mode="clip"), text.take(offsets[1:] - 1, mode="clip")
    if trimmed := (((first <= 32) | (last <= 32)) & (sizes > 0)).any():
        cells = pc.utf8_trim(cells, _SPACES)
    if guarded and (trimmed or ((first == ord("=")) | (first == ord("'"))).any()):
        marked = pc.or_(pc.starts_with(cells, "="), pc.starts_with(cells, "'"))
        if plain := [unguard(cell) for cell in cells.filter(marked).to_pylist()]:
            cells = pc.replace_with_mask(cells, marked, pa.array(plain, pa.string()))
    return cells


@dataclass(frozen=True)
class Opened:
    """A file whose header has been found. The rest is read as `blocks` is consumed."""

    format: Format
    header_row: int  # 0 where the format holds the names apart from the rows
    header: list[str]
    width: int
    blocks: Iterator[Block]
    notes: list[str]
    delimiter: str = ""
    sheets: list[str] = field(default_factory=list)
    unsettled: list[int] = field(default_factory=list)  # columns whose numbers do not show their text's style


class Grid:
    def __init__(self, blocks: Sequence[Block]) -> None:
        self._blocks = blocks
        self.rows, self.lengths, self.spans = (
            np.concatenate([np.zeros(0, np.int64), *(getattr(block, part) for block in blocks)])
            for part in ("rows", "lengths", "spans")
        )
        self._ends = np.cumsum([len(block.rows) for block in blocks])
        self._start = 0

    def __len__(self) -> int:
        return len(self.rows)

    def keep(self, start: int, stop: int) -> None:
        self._start += start
        self.rows, self.lengths, self.spans = (
            part[start:stop] for part in (self.rows, self.lengths, self.spans)
        )

    def row(self, at: int) -> list[str]:
        at += self._start
        index = int(np.searchsorted(self._ends, at, side="right"))
        block = self._blocks[index]
        place = at - self._ends[index] + len(block.rows)
        return list(block.cells.take(np.arange(place, len(block.cells), len(block.rows))).to_pylist())

    def cells_of_several_lines(self) -> Iterator[tuple[int, str]]:
        """Each with its row."""
        for block in (block for block in self._blocks if len(block.cells)):
            if ord("\n") in np.frombuffer(block.cells.buffers()[2] or b"", np.uint8):
                found = np.flatnonzero(pc.match_substring(block.cells, "\n"))
                rows = block.rows[found % len(block.rows)].tolist()
                yield from zip(rows, block.cells.take(found).to_pylist(), strict=True)

    def column(self, position: int) -> pa.ChunkedArray:
        whole = pa.chunked_array([block.column(position) for block in self._blocks], pa.string())
        return whole.slice(self._start, len(self))
