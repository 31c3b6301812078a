"""What would stop the replicates."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from fieldops.errors import InvalidInput, counted
from weighting.methods.replication import Plan
from weighting.readiness.counts import lost_in_replicates
from weighting.readiness.findings import Finding, Place
from weighting.readiness.open_cases import Prospects
from weighting.readiness.steps import EMPTY_CODES, error_finding
from weighting.readiness.walking import NotStarted, walk
from weighting.recipes.engine import Progress
from weighting.recipes.recipe import Recipe
from weighting.recipes.replicates import Replicates
from weighting.recipes.sample import Sample

_PLACE = Place(step="replicates")
_Key = tuple[Place, str | None, str | None, str | None]


def design_findings(replicates: Replicates, sample: Sample) -> tuple[Plan | None, list[Finding]]:
    """The plan, which after lone PSUs is the one that merging their strata would give."""
    try:
        return replicates.plan(sample, lambda _: None), []
    except InvalidInput as error:
        if error.code != "lone_psu":
            return None, [replace(Finding.of_error(error), place=_PLACE)]
        message = "The stratum has only one PSU, so no replicate can measure its variance."
        lone = Finding("lone_psu", message, error.hint, replicates.stratum, code=error.code, place=_PLACE)
        found = [replace(lone, level=stratum) for stratum in error.details["strata"]]
    plan, more = design_findings(replicates.model_copy(update={"lone_psu": "merge"}), sample)
    return plan, [*found, *(replace(each, provisional=True) for each in more)]


def replicate_findings(
    recipe: Recipe, prospects: Prospects, plan: Plan, progress: Progress
) -> Iterator[Finding]:
    """Each cell once, however many replicates lose it, and each other error of a step once."""
    assert recipe.replicates
    found: dict[_Key, Finding] = {}
    numbers: dict[_Key, list[int]] = defaultdict(list)
    for block in recipe.replicates.blocks(plan, len(recipe.weights)):
        progress((block[0] - 1) / len(plan), f"Replicates from {block[0]}")
        for finding, lost in _of_block(recipe, prospects, plan, block):
            key = finding.place, finding.term, finding.level, finding.code
            first = found.setdefault(key, finding)
            found[key] = replace(first, openings=first.openings | finding.openings)
            numbers[key] += lost
    for key, finding in found.items():
        if finding.kind == "replicate":
            count, name = len(numbers[key]), plan.name(numbers[key][0])
            message = f"{counted(count, 'replicate')} would leave this cell with no {finding.unit}. "
            yield replace(finding, message=f"{message}{'It' if count == 1 else 'The first'} is r{name[1:]}.")
        else:
            yield finding


def _of_block(
    recipe: Recipe, prospects: Prospects, plan: Plan, block: range
) -> Iterator[tuple[Finding, list[int]]]:
    sample = prospects.sample.with_replicates(plan, block)
    for taken in walk(recipe, sample, prospects):
        if isinstance(taken, NotStarted):
            if "replicate" in taken.error.details:
                yield replace(Finding.of_error(plan.named(taken.error, block)), place=taken.place), []
            continue
        lost = [
            (finding, [block[column - 1] for column in columns])
            for margin in (taken.margins if taken.tried.errors else [])
            for finding, columns in lost_in_replicates(margin, sample.replicate_factors)
        ]
        for error in taken.tried.errors:
            if "replicate" in error.details and not (lost and error.code in EMPTY_CODES):
                named = replace(
                    error_finding(error, taken.scene.hopeful, taken.margins or taken.earlier),
                    message=plan.named(error, block).message,
                )
                lost.append((replace(named, provisional=taken.provisional), []))
        yield from ((replace(finding, place=taken.place), numbers) for finding, numbers in lost)
