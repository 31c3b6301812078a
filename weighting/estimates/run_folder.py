"""Reading back the folder that `fieldops weigh` wrote."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
from pydantic import BaseModel, Field, ValidationError

from fieldops.errors import InvalidInput, listing, suggest
from fieldops.tables.formulas import unguard
from fieldops.tables.reading import read_bytes, read_table
from fieldops.tables.table import FileOptions
from fieldops.variance.design import Design
from fieldops.variance.units import Units
from weighting.methods.estimation import Replicates
from weighting.methods.terms import Floats
from weighting.outputs.folder import (
    DESIGN_FILE,
    IMPUTED_FILE,
    RECORD_FILE,
    UNITS_FILE,
    WEIGHTS_FILE,
    replicates_file,
)
from weighting.recipes.recipe import SetName
from weighting.recipes.record import FORMAT_VERSION
from weighting.recipes.weighing import replicate_names

_OTHER_CASES = f"does not have the cases of {WEIGHTS_FILE}, in their order"
_REMEDY = "Run `fieldops weigh` again, and leave its files as they are."


class _Replication(BaseModel):
    coefficients: list[Annotated[float, Field(gt=0, le=1)]] = Field(min_length=2)
    degrees_of_freedom: int = Field(ge=1)


class _Set(BaseModel):
    published: bool


class _Recipe(BaseModel):
    columns: dict[str, str] = {}


class _Record(BaseModel):
    """What is needed here of run.json."""

    format_version: int = Field(le=FORMAT_VERSION)
    recipe: _Recipe
    sets: dict[SetName, _Set]
    replicates: _Replication | None = None
    schools: dict[str, int] | None = None
    imputations: dict[str, Any] = {}


class RunFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            self._record = _Record.model_validate_json(read_bytes(path / RECORD_FILE, "run"))
        except ValidationError as error:
            first = error.errors()[0]
            fault = ": ".join(filter(None, [".".join(map(str, first["loc"])), first["msg"]]))
            raise InvalidInput(
                "invalid_run", f"{path / RECORD_FILE} cannot be used. {fault}.", _REMEDY
            ) from None

    @property
    def id_columns(self) -> list[str]:
        return [self._record.recipe.columns.get("case_id", "case_id"), "case_id"]

    @property
    def imputed_variables(self) -> list[str]:
        return list(self._record.imputations)

    def imputed(self, name: str, case_ids: list[str]) -> list[str]:
        content = read_bytes(self.path / IMPUTED_FILE, "imputed values")
        table = read_table(content, IMPUTED_FILE, required=["case_id", name])
        if table.text("case_id") != case_ids:
            raise InvalidInput("invalid_run", f"{self.path / IMPUTED_FILE} {_OTHER_CASES}.", _REMEDY)
        return table.text(name)

    def school_design(self, case_ids: list[str]) -> pd.DataFrame | None:
        """Of a school study: each case's `stratum` and `psu`, and whether it is `sampled`."""
        if self._record.schools is None:
            return None
        content = read_bytes(self.path / DESIGN_FILE, "design")
        table = read_table(content, DESIGN_FILE, required=["case_id", "stratum", "psu"])
        given = pd.DataFrame({name: table.text(name) for name in ("stratum", "psu")}, table.text("case_id"))
        if given.index.has_duplicates or not given.index.isin(case_ids).all():
            raise InvalidInput("invalid_run", f"{self.path / DESIGN_FILE} {_OTHER_CASES}.", _REMEDY)
        return given.reindex(case_ids, fill_value="").assign(sampled=pd.Index(case_ids).isin(given.index))

    def weights(self, names: Sequence[str]) -> tuple[list[str], dict[str, Floats]]:
        """The case IDs and these sets, or with none named, the only one."""
        published = [name for name, described in self._record.sets.items() if described.published]
        if not names and len(published) != 1:
            raise InvalidInput(
                "unknown_set", f"The run has the sets {listing(published)}.", "Name one with --weight."
            )
        names = list(dict.fromkeys(names or published))
        for name in (name for name in names if name not in published):
            raise InvalidInput(
                "unknown_set", f"The run has no weight set {name!r}.", suggest(name, published)
            )
        content = read_bytes(self.path / WEIGHTS_FILE, "weights")
        table = read_table(
            content, WEIGHTS_FILE, required=["case_id", *names], options=FileOptions(decimal=".")
        )
        sets = {name: np.array(table.numbers(name, lambda _: None), dtype=float) for name in names}
        table.problems.raise_any()
        return table.text("case_id"), sets

    def units(self, case_ids: list[str]) -> Units | None:
        """Those from which the replicates were made."""
        if not self._record.replicates:
            return None
        content = read_bytes(self.path / UNITS_FILE, "units")
        table = read_table(content, UNITS_FILE, required=["case_id", "stratum", "psu"])
        if table.text("case_id") != case_ids:
            raise InvalidInput("invalid_run", f"{self.path / UNITS_FILE} {_OTHER_CASES}.", _REMEDY)
        frame = pd.DataFrame({name: table.text(name) for name in ("stratum", "psu")})
        return Design().units(frame.__getitem__, (frame["stratum"] != "").to_numpy(), lambda _: None)

    def replicates(self, sets: dict[str, Floats], case_ids: list[str]) -> Replicates | None:
        if not (found := self._record.replicates):
            return None
        rows = {
            name: self._rows(self.path / replicates_file(name), len(found.coefficients), case_ids, weights)
            for name, weights in sets.items()
        }
        return Replicates(np.array(found.coefficients), found.degrees_of_freedom, rows)

    def _rows(self, path: Path, count: int, case_ids: list[str], weights: Floats) -> Iterator[Floats]:
        types = {"case_id": pa.string()} | dict.fromkeys(replicate_names(range(1, count + 1)), pa.float64())
        start = 0

        def refuse(fault: str) -> InvalidInput:
            return InvalidInput("invalid_run", f"{path} {fault}.", _REMEDY)

        try:
            with pyarrow.csv.open_csv(
                path,
                pyarrow.csv.ReadOptions(block_size=2**24),
                None,
                pyarrow.csv.ConvertOptions(column_types=types),
            ) as batches:
                if batches.schema.names != list(types):
                    raise refuse(f"does not have the columns case_id and rep_1 to rep_{count}")
                for batch in batches:
                    if list(map(unguard, batch[0].to_pylist())) != case_ids[start : start + len(batch)]:
                        raise refuse(_OTHER_CASES)
                    matrix = np.column_stack(
                        [column.to_numpy(zero_copy_only=False) for column in batch.columns[1:]]
                    )
                    if (np.isfinite(matrix) != np.isfinite(weights[start : start + len(batch), None])).any():
                        raise refuse(f"has empty cells that do not fit those of {WEIGHTS_FILE}")
                    start += len(batch)
                    yield matrix
        except (OSError, pa.ArrowException, UnicodeError) as error:
            raise refuse(f"cannot be read: {str(error)[:200]}") from None
        if start < len(case_ids):
            raise refuse(f"ends before case {case_ids[start]!r}")
