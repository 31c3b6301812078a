"""Weighting a bundle: what `fieldops weigh BUNDLE` does."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pyarrow as pa
from jinja2 import UndefinedError

from fieldops.errors import InvalidInput
from fieldops.layouts.controls import ControlTable
from fieldops.rules.dispositions import StudyRules
from fieldops.rules.frames import BUILT_IN_COLUMNS, case_table
from fieldops.tables.names import VARIABLE_PREFIX
from weighting.bundles import manifest
from weighting.bundles.comparing import VERDICTS, compare_replicates, compare_weights
from weighting.bundles.fingerprints import Fingerprint, fingerprints
from weighting.bundles.unpacking import Bundle, damaged, open_bundle
from weighting.methods.terms import Floats
from weighting.outputs.folder import Blocks, Output, write_outputs
from weighting.recipes.checking import check_recipe
from weighting.recipes.recipe import Recipe
from weighting.recipes.record import document_hash
from weighting.recipes.weighing import Weighing


def weigh_bundle(path: Path, output: Output) -> dict[str, Any]:
    """Write the same folder as for a file, and give the run's record. Its `rebuilt` has the comparison."""
    with open_bundle(path) as bundle:
        weighing = _weighing(bundle)
        weights = _published_weights(bundle, weighing)
        replicates = bundle.document(manifest.REPLICATES, dict[str, list[Fingerprint]])
        selections = bundle.document(manifest.SELECTIONS, list[dict[str, Any]])
    source, files = bundle.manifest.source, bundle.manifest.files
    inputs = [
        {"role": "freeze", "name": source.freeze, "sha256": files[manifest.CASES].sha256},
        {"role": "recipe", "name": "recipe", "sha256": files[manifest.RECIPE].sha256},
        *(
            {"role": "controls", "name": name, "sha256": document_hash(table)}
            for name, table in weighing.tables.items()
        ),
    ]
    results, record = weighing.full_sample(inputs, [], selections=selections)

    def compare(blocks: Blocks) -> None:
        case_ids, sets = weighing.cases["case_id"].tolist(), {}
        for name, published in weights.items():
            sets[name] = {"weights": compare_weights(case_ids, results[name].weights[:, 0], published)}
            if record["replicates"] or replicates.get(name):
                sets[name]["replicates"] = compare_replicates(
                    fingerprints(blocks(name)), replicates.get(name, [])
                )
        worst = max((each["verdict"] for both in sets.values() for each in both.values()), key=VERDICTS.index)
        record["rebuilt"] = {"verdict": worst, "source": source.model_dump(), "sets": sets}

    try:
        write_outputs(output, weighing, results, record, [path], source.title, compare)
    except UndefinedError as error:  # the report is the only reader of the selections
        raise damaged(path.name, f"{manifest.SELECTIONS} is not valid ({error})") from None
    return record


def _weighing(bundle: Bundle) -> Weighing:
    try:
        recipe = Recipe.parse(bundle.document(manifest.RECIPE, dict[str, Any]), "recipe")
        rules = StudyRules.parse(bundle.document(manifest.RULES, dict[str, Any]), "study")
    except InvalidInput as error:
        if error.code == "damaged_bundle":
            raise
        version = bundle.manifest.source.versions.get("fieldops", "")[:50]
        hint = f"{error.hint} The run was made by Fieldops {version}.".strip()
        raise InvalidInput(error.code, f"{bundle.name}: {error.message}", hint, **error.details) from None
    tables: Mapping[str, ControlTable] = bundle.document(manifest.CONTROLS, dict[str, ControlTable])
    used = check_recipe(recipe, bundle.columns(manifest.CASES), tables)
    variables = [
        name.removeprefix(VARIABLE_PREFIX) for name in dict.fromkeys(used) if name not in BUILT_IN_COLUMNS
    ]
    cases = bundle.table(manifest.CASES, case_table([], variables).schema)
    return Weighing(recipe, cases.to_pandas(), rules, tables)


def _published_weights(bundle: Bundle, weighing: Weighing) -> dict[str, Floats]:
    names = weighing.recipe.published()
    schema = pa.schema([("case_id", pa.string()), *((f"{name}/weight", pa.float64()) for name in names)])
    case_ids, *columns = bundle.table(manifest.WEIGHTS, schema).columns
    if case_ids.to_pylist() != weighing.cases["case_id"].tolist():
        raise damaged(bundle.name, f"{manifest.WEIGHTS} does not have the cases of {manifest.CASES}")
    return {name: column.to_numpy() for name, column in zip(names, columns, strict=True)}
