"""Drawing from a file, with no database: what `fieldops draw` does."""

import hashlib
import json
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import pyarrow as pa

import fieldops
from fieldops.errors import InvalidInput
from fieldops.exports.dataset import Dataset
from fieldops.exports.formats import FORMATS
from fieldops.tables.documents import read_document
from fieldops.tables.reading import read_bytes
from sampling.designs.design import Design
from sampling.designs.drawn import Drawn
from sampling.designs.listing import Source
from sampling.designs.running import run_design
from sampling.designs.stages.plan import ALGORITHM_VERSION

RECORD_FILE, FORMAT_VERSION = "draw.json", 1

Writer = Callable[[Path], object]


def draw_files(
    design_path: Path,
    frame_path: Path,
    seed: int | None,
    out: Path | None,
    folder: Path | None,
    *,
    exact: bool = False,
) -> Drawn:
    """Write the sample to `out`, and the other tables and a record of the draw into `folder`."""
    inputs: dict[Path, str] = {}

    def read(role: str, path: Path) -> Source:
        content = read_bytes(path, role)
        inputs[path] = hashlib.sha256(content).hexdigest()
        return Source(path.name, content)

    notes: list[str] = []
    design = Design.parse(
        read_document(read("design", design_path).content, design_path.name, notes), "design"
    )
    drawn = run_design(
        design, read("frame", frame_path), lambda name: read("design's", design_path.parent / name), seed
    )
    drawn.warnings[:0] = notes
    files: list[tuple[Path, Writer]] = []
    for name, table in drawn.tables.items():
        if path := (out if name == "sample" else folder and folder / f"{name}.csv"):
            dataset = Dataset.of(pa.Table.from_pandas(table, preserve_index=False))
            files.append((path, partial(FORMATS["csv"].write, dataset, exact=exact)))
    if folder:
        record = {
            "format_version": FORMAT_VERSION,
            "fieldops": fieldops.__version__,
            "algorithm_version": ALGORITHM_VERSION,
            "seed": seed,
            "design": design.document(),
            "inputs": [{"name": path.name, "sha256": sha256} for path, sha256 in inputs.items()],
            "counts": drawn.counts,
            "warnings": drawn.warnings,
        }
        files.append(
            (folder / RECORD_FILE, lambda path: path.write_text(f"{json.dumps(record, indent=2)}\n"))
        )
    _write_all(files, list(inputs))
    return drawn


def _write_all(files: list[tuple[Path, Writer]], inputs: list[Path]) -> None:
    """All are written before any takes its place."""
    taken = {path.resolve() for path in inputs}
    for path, _ in files:
        if path.resolve() in taken or path.is_dir():
            message = f"The output would replace {path}."
            raise InvalidInput("would_overwrite", message, "Choose another `--out` or `--tables`.")
        taken.add(path.resolve())
    with ExitStack() as stack:
        staged = {}
        for path, write in files:
            path.parent.mkdir(parents=True, exist_ok=True)
            staged[path] = Path(stack.enter_context(tempfile.TemporaryDirectory(dir=path.parent)), path.name)
            write(staged[path])
        for path, written in staged.items():
            written.replace(path)
