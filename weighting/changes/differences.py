"""What differs between the recipes, the controls and the key outcomes of two runs."""

from collections.abc import Iterator, Mapping
from difflib import SequenceMatcher
from typing import Any

from fieldops.layouts.controls import ControlTable, table_key
from fieldops.tables.levels import level_key

Change = dict[str, Any]


def document_changes(before: Any, after: Any, place: str = "") -> Iterator[Change]:
    """Each `place` with its value `before` and `after`. A side is left out where the place is not there.

    That keeps a key that is null apart from one that is left to its default.
    """
    if isinstance(before, dict) and isinstance(after, dict):
        for key in before | after:
            inner = f"{place}.{key}" if place else key
            if key in before and key in after:
                yield from document_changes(before[key], after[key], inner)
            else:
                yield {
                    "place": inner,
                    **({"before": before[key]} if key in before else {"after": after[key]}),
                }
    elif place.endswith(".steps") and isinstance(before, list) and isinstance(after, list):
        yield from _step_changes(before, after, place)
    elif before != after:
        yield {"place": place, "before": before, "after": after}


def _step_changes(before: list[Any], after: list[Any], place: str) -> Iterator[Change]:
    """Steps are paired by name, so that putting one in does not make all that follow look changed."""
    old_names, new_names = ([next(iter(step)) for step in steps] for steps in (before, after))
    for kind, *ends in SequenceMatcher(None, old_names, new_names, autojunk=False).get_opcodes():
        old, new = range(*ends[:2]), range(*ends[2:])
        if kind == "equal":
            for was, now in zip(old, new, strict=True):
                yield from document_changes(before[was], after[now], f"{place}[{now}]")
        else:
            yield from ({"place": f"{place}[{was}]", "before": before[was]} for was in old)
            yield from ({"place": f"{place}[{now}]", "after": after[now]} for now in new)


def control_changes(before: Mapping[str, ControlTable], after: Mapping[str, ControlTable]) -> list[Change]:
    """Each total that differs, with None for a run that does not have it."""
    old, new = (
        {
            (table_key(name), level_key(variable), level_key(level)): (name, variable, level, total)
            for name, table in tables.items()
            for variable, totals in table.items()
            for level, total in totals.items()
        }
        for tables in (before, after)
    )
    changes = []
    for key, (name, variable, level, _) in (old | new).items():
        was, now = (side[key][-1] if key in side else None for side in (old, new))
        if was != now:
            changes.append({"table": name, "variable": variable, "level": level, "before": was, "after": now})
    return changes


def outcome_changes(
    before: Mapping[str, Any], after: Mapping[str, Any], sets: tuple[str, str]
) -> list[Change]:
    """The key outcomes of two records, each under its one of `sets`. None where a run has no such row."""
    old, new = (
        {(level_key(row["outcome"]), level_key(row["level"])): row for row in record["outcomes"]}
        for record in (before, after)
    )

    def side(row: Mapping[str, Any] | None, name: str) -> dict[str, Any] | None:
        if row is None or row["estimates"][name] is None:
            return None
        return {"estimate": row["estimates"][name], "se": row.get("errors", {}).get(name, {}).get("se")}

    changes = []
    for key, row in (old | new).items():
        was, now = side(old.get(key), sets[0]), side(new.get(key), sets[1])
        changes.append(
            {
                "outcome": row["outcome"],
                "level": row["level"],
                "before": was,
                "after": now,
                "difference": now["estimate"] - was["estimate"] if was and now else None,
            }
        )
    return changes
