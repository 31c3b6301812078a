"""Putting a compared model into a recipe."""

from typing import Any

from fieldops.errors import InvalidInput, listing, suggest
from fieldops.layouts.controls import FRAME, TWO_PHASE_FRAME
from fieldops.tables.names import name_key
from weighting.attrition.spec import Comparison
from weighting.recipes.recipe import Recipe, WeightSet
from weighting.recipes.steps.calibrate import Calibrate

_RESPONSE_STEPS = ("nonresponse", "propensity_classes")
_CALIBRATIONS = ("calibrate", "poststratify")
_OF_A_FIRST_WAVE = ("base_weights", "casro", "student_nonresponse", "school_nonresponse")
_STEPS_BEFORE = ("unknown_eligibility", "subset")


def with_model(
    recipe: Recipe, set_name: str | None, comparison: Comparison, model: str, *, rake: bool
) -> tuple[Recipe, list[str]]:
    """The model replaces the set's response step. With `rake`, the raking replaces its calibration.

    The warnings say why the recipe's weights may differ from those that were measured.
    """
    if set_name is None and len(recipe.weights) > 1:
        raise InvalidInput(
            "unknown_set", f"The recipe has the sets {listing(recipe.weights)}.", "Name one in `weights`."
        )
    name = next(iter(recipe.weights)) if set_name is None else set_name
    if name not in recipe.weights:
        raise InvalidInput("unknown_set", f"The recipe has no set {name!r}.", suggest(name, recipe.weights))
    if rake and not comparison.rake:
        raise InvalidInput("invalid_request", "That comparison has no `rake`.")
    weight_set, document, written = recipe.weights[name], recipe.document(), comparison.as_written()
    names, steps = (
        [entry.name for entry in weight_set.steps],
        document["weights"][name].setdefault("steps", []),
    )
    if other := [step for step in names if step in _OF_A_FIRST_WAVE]:
        message = f"The set {name!r} has the step `{other[0]}`, which the comparison did not apply."
        raise InvalidInput(
            "ambiguous_step", message, "Start the later wave as a study of its own, from this one's weights."
        )
    if weight_set.needs() and not set(names) & set(_RESPONSE_STEPS):
        message = (
            f"The set {name!r} builds on {listing(weight_set.needs())}, and has no response step of its own."
        )
        raise InvalidInput("unknown_set", message, "Name the set that adjusts for nonresponse.")
    start = next((at for at, step in enumerate(names) if step not in _STEPS_BEFORE), len(names))
    at = _put(steps, names, _RESPONSE_STEPS, "nonresponse", written["models"][model], start)
    used = comparison.models[model].variables()
    if rake and comparison.rake:
        raking = _with_the_sets_totals(written["rake"], weight_set)
        _put(steps, names, _CALIBRATIONS, "calibrate", raking, at + 1)
        used += comparison.rake.variables() if comparison.rake.terms else list(comparison.variables)
    if variables := _with_variables(document.get("variables", {}), comparison, used):
        document["variables"] = variables
    if decimal := comparison.file.decimal:
        if recipe.file.decimal not in (None, decimal):
            raise InvalidInput(
                "variable_differs", "The recipe and the comparison have different `file.decimal`."
            )
        document.setdefault("file", {})["decimal"] = decimal
    measured = {"nonresponse", "undated_deaths", *(["calibrate"] if rake else [])}
    unmeasured = [step for step in names if step not in measured]
    return Recipe.parse(document, "recipe"), _differences(weight_set, unmeasured, comparison)


def _differences(weight_set: WeightSet, unmeasured: list[str], comparison: Comparison) -> list[str]:
    causes = {
        f"the set also has the step {listing(unmeasured)}": unmeasured,
        "the set starts from other weights than the base weights": weight_set.start or weight_set.phase,
        "the comparison had a `where`": comparison.where,
        "the recipe goes by dispositions, and the comparison by `waves`": not comparison.uses_dispositions,
    }
    return [
        f"The weights may differ from those measured, since {cause}."
        for cause, holds in causes.items()
        if holds
    ]


def _with_the_sets_totals(raking: dict[str, Any], weight_set: WeightSet) -> dict[str, Any]:
    """The comparison's default, `frame`, must not change whom the set stands for."""
    sources = [entry.step.controls for entry in weight_set.steps if isinstance(entry.step, Calibrate)]
    if raking["controls"] != FRAME or not sources:
        return raking
    if sources[0] not in (FRAME, TWO_PHASE_FRAME):
        message = "The set is calibrated to other totals than the frame's, which this raking would replace."
        raise InvalidInput(
            "other_controls", message, "Leave out `rake`, or compare again with those `controls`."
        )
    return raking | {"controls": sources[0]}


def _put(
    steps: list[Any], names: list[str], kinds: tuple[str, ...], name: str, options: Any, otherwise: int
) -> int:
    places = [at for at, step in enumerate(names) if step in kinds]
    if len(places) > 1:
        message = f"The set has {len(places)} steps that `{name}` could replace."
        raise InvalidInput(
            "ambiguous_step", message, "Edit the recipe by hand, with the model as a step's options."
        )
    at = places[0] if places else otherwise
    steps[at : at + len(places)], names[at : at + len(places)] = [{name: options}], [name]
    return at


def _with_variables(own: dict[str, Any], comparison: Comparison, used: list[str]) -> dict[str, Any]:
    """The recipe's variables, and then those of the comparison that the new steps rest on."""
    wanted = set(map(name_key, used))
    for name, derived in reversed(comparison.variables.items()):
        wanted |= set(map(name_key, derived.variables())) if name_key(name) in wanted else set()
    existing, added = {name_key(name): written for name, written in own.items()}, {}
    for name, derived in comparison.variables.items():
        if name_key(name) in wanted and name_key(name) not in existing:
            added[name] = derived.as_written()
        elif name_key(name) in wanted and existing[name_key(name)] != derived.as_written():
            message = f"The recipe and the comparison define the variable {name!r} differently."
            raise InvalidInput("variable_differs", message, "Rename one of them.")
    return own | added
