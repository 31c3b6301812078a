"""How numbers and steps read, in the report and on the pages."""

import math
from collections.abc import Iterable
from typing import Any

import yaml

from weighting.recipes.steps import STEPS

NO_VALUE = "\u2013"
_LONGEST_SETTINGS = 1500  # a move may list thousands of cases

# The title and purpose of each step, and of the two factors that come before any.
_STEP_WORDS = {
    "base_weight": ("Base weight", "The inverse of the case's chance of selection."),
    "phase2": ("Phase 2 factor", "Cases selected for follow-up stand for their pool."),
    **{name: (step.TITLE, step.PURPOSE) for name, step in STEPS.items()},
}


def step_title(name: str) -> str:
    return _STEP_WORDS.get(name, (name, ""))[0]


def step_purpose(name: str) -> str:
    return _STEP_WORDS.get(name, (name, ""))[1]


def figure(value: float | None, beside: Iterable[float | None] = ()) -> str:
    """Figures that are read together share their decimal places, which give the largest four digits or more.

    One that would then pass for 0 keeps two digits of its own.
    """
    if value is None:
        return NO_VALUE
    size = max(abs(number or 0) for number in (value, *beside))
    places = min(max(3 - math.floor(math.log10(size)), 0), 8) if size else 0
    text = f"{value:,.{places}f}"
    return f"{value:.2g}" if value and not text.strip("-0.") else text


def factor(value: float | None) -> str:
    return (
        NO_VALUE
        if value is None
        else f"{value:,.4f}"
        if value == 0 or 0.01 <= value < 1000
        else figure(value)
    )


def count(value: float | None) -> str:
    return NO_VALUE if value is None else f"{round(value):,}"


def percent(share: float | None, places: int = 1) -> str:
    return NO_VALUE if share is None else f"{100 * share:z,.{places}f}%"


def settings(options: Any) -> str:
    """Options as a recipe or a design would have them on one line."""
    text = yaml.safe_dump(
        [options], default_flow_style=True, sort_keys=False, allow_unicode=True, width=10**9
    )
    text = text.strip()[2:-2] if isinstance(options, dict) else text.strip()[1:-1]
    return text if len(text) <= _LONGEST_SETTINGS else text[:_LONGEST_SETTINGS] + "\u2026"


def recipe_text(document: dict[str, Any]) -> str:
    """As YAML, with each step and each variable on a line of its own."""
    root = yaml.representer.SafeRepresenter(default_flow_style=False, sort_keys=False).represent_data(
        document
    )

    def lay_out(node: yaml.Node, levels: int) -> None:
        if isinstance(node, yaml.CollectionNode):
            node.flow_style = levels == 0
            for child in node.value if levels else ():
                lay_out(child[1] if isinstance(child, tuple) else child, levels - 1)

    for key, node in root.value:
        lay_out(node, {"weights": 4, "variables": 1}.get(key.value, 0))
    return yaml.serialize(root, Dumper=yaml.SafeDumper, allow_unicode=True, width=10**9)
