"""The folder that `fieldops weigh` writes."""

import json
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as parquet

from fieldops.errors import InvalidInput
from fieldops.exports.dataset import Dataset
from fieldops.exports.formats import FORMATS, find_format
from fieldops.variance.units import Units
from weighting.methods.terms import Floats
from weighting.outputs.datasets import factors_dataset, weights_dataset, with_replicates
from weighting.outputs.programs import EXTENSIONS, WeightFiles, program_lines
from weighting.outputs.report import render_report
from weighting.recipes.engine import SetResult
from weighting.recipes.weighing import ROWS_IN_A_GROUP, Weighing, side_by_side

WEIGHTS_FILE, RECORD_FILE, UNITS_FILE = "weights.csv", "run.json", "variance_units.csv"
DESIGN_FILE, IMPUTED_FILE = "variance_design.csv", "imputed.csv"

Blocks = Callable[[str], Sequence[parquet.ParquetFile]]  # a set's replicates
Writer = Callable[[Path], None]


@dataclass(frozen=True)
class Output:
    """The weights and replicates are always written as CSV, which `estimate` and the programs read."""

    folder: Path
    other_formats: Sequence[str] = ()
    exact: bool = False

    @property
    def formats(self) -> list[str]:
        return [find_format(name).name for name in dict.fromkeys(["csv", *self.other_formats])]


def replicates_file(set_name: str, extension: str = "csv") -> str:
    return f"replicates_{set_name}.{extension}"


def _extension(format: str) -> str:
    """Two formats may share an extension, as in `weights.csv` and `weights.excel.csv`."""
    return ".".join(dict.fromkeys([format, FORMATS[format].extension]))


def write_outputs(
    output: Output,
    weighing: Weighing,
    results: Mapping[str, SetResult],
    record: dict[str, Any],
    inputs: list[Path],
    title: str,
    complete: Callable[[Blocks], None] = lambda blocks: None,
) -> None:
    """All files are written before any takes its place, so that a failure leaves the last run whole.

    `complete` may add to the record once the replicates are made.
    """
    out, record["formats"] = output.folder, output.formats
    published = {name: results[name].weights[:, 0] for name in weighing.recipe.published()}
    paths: dict[str, list[Path]] = {name: [] for name in published}
    opened = ExitStack()

    def blocks(name: str) -> list[parquet.ParquetFile]:
        return [opened.enter_context(parquet.ParquetFile(path)) for path in paths[name]]

    files: dict[str, Writer] = {
        "report.html": _text(lambda: [render_report(record, title)]),
        RECORD_FILE: _text(lambda: [json.dumps(record, indent=2, allow_nan=False), "\n"]),
        **_design_files(weighing, exact=output.exact),
        **_program_files(published, record["replicates"]),
        **_weight_files(output, weighing, results, blocks, title),
    }
    outdated = _earlier_files(out) - set(files)
    for path in inputs:
        if any(path.resolve() == (out / name).resolve() for name in [*files, *outdated]):
            raise InvalidInput(
                "would_overwrite", f"The output would replace {path}.", "Choose another `--out`."
            )
    try:
        out.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=out) as staging, opened:
            for numbers in weighing.blocks():
                for name, table in weighing.block(numbers, published).items():
                    paths[name].append(Path(staging, f"{name}.{numbers[0]}.block"))
                    parquet.write_table(table, paths[name][-1], ROWS_IN_A_GROUP, use_dictionary=False)
            weighing.add_replicate_errors(record, published, blocks)
            complete(blocks)
            for name, write in files.items():
                opened.close()  # or many sets of many blocks would use up the file handles
                write(Path(staging, name))
            for name in outdated:
                (out / name).unlink()
            for name in files:
                Path(staging, name).replace(out / name)
    except OSError as error:
        message = f"The results cannot be written to {out}: {error.strerror or error}."
        raise InvalidInput("unwritable_output", message) from None


def _text(chunks: Callable[[], Iterable[str]]) -> Writer:
    def write(path: Path) -> None:
        with path.open("w", encoding="utf-8", newline="") as file:
            file.writelines(chunks())

    return write


def _weight_files(
    output: Output, weighing: Weighing, results: Mapping[str, SetResult], blocks: Blocks, title: str
) -> dict[str, Writer]:
    case_ids, sets = pa.array(weighing.cases["case_id"], pa.string()), weighing.recipe.published()
    count = sum(map(len, weighing.blocks()))

    def table(columns: Mapping[str, Floats]) -> pa.Table:
        arrays = [pa.array(values, from_pandas=True) for values in columns.values()]
        return pa.table([case_ids, *arrays], names=["case_id", *columns])

    def weights(names: Sequence[str]) -> Dataset:
        columns = {name: results[name].weights[:, 0] for name in names}
        return weights_dataset(table(columns), {name: name for name in names}, title)

    def replicates(name: str) -> Dataset:
        return with_replicates(weights([]), name, count, side_by_side(blocks(name)))

    def factors(name: str) -> Dataset:
        return factors_dataset(table(results[name].factors()), name, title)

    def writer(format: str, dataset: Callable[[], Dataset]) -> Writer:
        return lambda path: FORMATS[format].write(dataset(), path, exact=output.exact)

    files = {f"factors_{name}.csv": writer("csv", partial(factors, name)) for name in results}
    for format in output.formats:
        FORMATS[format].require_room(len(case_ids), 1 + max(count, len(sets)))
        for name in sets if count else ():
            files[replicates_file(name, _extension(format))] = writer(format, partial(replicates, name))
        files[f"weights.{_extension(format)}"] = writer(format, partial(weights, sets))
    return files


def _program_files(sets: Iterable[str], replicates: Mapping[str, Any] | None) -> dict[str, Writer]:
    if not replicates:
        return {}
    return {
        replicates_file(name, EXTENSIONS[program]): _text(partial(list, [lines]))
        for column, name in enumerate(sets, start=2)
        for program, lines in program_lines(
            name, replicates, WeightFiles(WEIGHTS_FILE, column, replicates_file(name))
        ).items()
    }


def _design_files(weighing: Weighing, *, exact: bool) -> dict[str, Writer]:
    def csv(columns: Mapping[str, Any]) -> Writer:
        table = pa.table({name: pa.array(values, from_pandas=True) for name, values in columns.items()})
        return lambda path: FORMATS["csv"].write(Dataset.of(table), path, exact=exact)

    sample, case_ids, files = weighing.sample, {"case_id": weighing.cases["case_id"]}, {}
    if weighing.plan:
        files[UNITS_FILE] = csv(case_ids | _unit_columns(weighing.plan.units))
    if sample.nested:
        files[DESIGN_FILE] = csv(dict(sample.cases[["case_id", "stratum", "psu"]][sample.sampled]))
    if sample.imputations:
        files[IMPUTED_FILE] = csv(case_ids | {name: sample.column(name) for name in sample.imputations})
    return files


def _unit_columns(units: Units) -> dict[str, pa.Array]:
    """Numbers from 1. A sample of cases has no PSUs, and a case that adds no variance has neither."""
    outside = units.of_row < 0
    return {
        "stratum": pa.array(np.append(units.stratum + 1, 0)[units.of_row], mask=outside),
        "psu": pa.array(units.of_row + 1, mask=outside | units.is_case.all()),
    }


def _earlier_files(out: Path) -> set[str]:
    """The last run's files. Left beside new weights, they would pass for theirs."""
    with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
        record = json.loads((out / RECORD_FILE).read_bytes())
        tables = [_extension(format) for format in record.get("formats", ["csv"]) if format in FORMATS]
        extensions = [*tables, *EXTENSIONS.values()] if record.get("replicates") else []
        names = {f"factors_{name}.csv" for name in record["sets"]} | ({UNITS_FILE} if extensions else set())
        names |= {f"weights.{extension}" for extension in tables}
        names |= {replicates_file(name, extension) for name in record["sets"] for extension in extensions}
        names |= {
            name for key, name in [("schools", DESIGN_FILE), ("imputations", IMPUTED_FILE)] if key in record
        }
        return names & {path.name for path in out.iterdir()}
    return set()
