"""The weighting report: one HTML file that has no script and loads nothing else."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from fieldops.errors import counted
from weighting.outputs import wording
from weighting.outputs.axes import Axis

POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


@dataclass(frozen=True)
class OwnStep:
    """A step that a set does not take over from another, and so the one place where it is described."""

    anchor: str
    facts: dict[str, Any]
    options: dict[str, Any]


def render_report(record: dict[str, Any], title: str) -> str:
    """The record may be an earlier version's, which lacks some sections."""
    own = {name: list(_own_steps(record, name)) for name in record["sets"]}
    return (
        _environment()
        .get_template("report.html")
        .render(
            run=record,
            title=title,
            policy=POLICY,
            published={name: each for name, each in record["sets"].items() if each["published"]},
            own_steps=own,
            decisions=[
                (name, step, text)
                for name, steps in own.items()
                for step in steps
                for text in _decisions(step.facts)
            ],
            recipe=wording.recipe_text(record["recipe"]),
        )
    )


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("weighting.outputs"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        auto_reload=False,
    )
    names = ("figure", "factor", "count", "percent", "settings", "step_title", "step_purpose")
    environment.filters |= {name: getattr(wording, name) for name in names} | {"counted": counted}
    environment.filters["gap"] = _gap
    environment.globals["axis_over"] = Axis.over
    return environment


def _gap(control: dict[str, Any], key: str) -> float | None:
    """The percentage by which a total is above its control."""
    return 100 * (control[key] - control["target"]) / abs(control["target"]) if control["target"] else None


def _own_steps(record: dict[str, Any], name: str) -> Iterator[OwnStep]:
    steps, written = record["sets"][name]["steps"], record["recipe"]["weights"][name]
    options = [
        each for entry in written.get("steps", []) for key, each in entry.items() if key != "base_weights"
    ]
    first = len(steps) - len(options)
    for number in range(first if written.get("from") else 1, len(steps)):
        yield OwnStep(
            f"set-{name}.{number}", steps[number], options[number - first] if number >= first else {}
        )


def _decisions(step: dict[str, Any]) -> Iterator[str]:
    """What the step decided by itself, which the recipe alone does not tell."""
    if merges := step.get("merges") or step.get("students", {}).get("merges"):
        yield f"{counted(len(merges), 'cell')} made by merging"
    if pooled := step.get("pooled"):
        yield f"{counted(len(pooled['levels']), 'small cell')} taken as one"
    if tree := step.get("tree"):
        yield f"{counted(len(tree), 'segment')} found by a tree"
    trimming = step.get("trimming", {})
    for number, bound in [
        (step.get("trim", {}).get("count") or trimming.get("at_limit"), "limit"),
        (trimming.get("at_floor"), "floor"),
    ]:
        if number:
            yield f"{counted(number, 'weight')} trimmed to the {bound}"
    if apart := step.get("deflation", {}).get("cases"):
        yield f"{counted(apart, 'respondent')} in no cell"
