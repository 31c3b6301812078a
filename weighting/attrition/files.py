"""Comparing attrition models on a file, with no database: what `fieldops attrition` does."""

from pathlib import Path
from typing import Any

from fieldops.tables.documents import read_document
from fieldops.tables.reading import read_bytes
from weighting.attrition.comparing import compare_models
from weighting.attrition.spec import Comparison
from weighting.files import ALL_RESPONDED, read_inputs


def compare_on_file(comparison_path: Path, sample_path: Path) -> dict[str, Any]:
    assumed: list[str] = []
    document = read_document(read_bytes(comparison_path, "comparison"), comparison_path.name, assumed)
    comparison = Comparison.parse(document, "comparison")
    recipe = comparison.recipe()
    cases, tables, notes = read_inputs(recipe, comparison_path.parent, sample_path)
    if not comparison.uses_dispositions:
        notes = [note for note in notes if not note.endswith(ALL_RESPONDED)]
    result = compare_models(comparison, cases, recipe.study, tables)
    return result | {"warnings": assumed + notes + result["warnings"]}
