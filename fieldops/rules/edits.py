"""What must be appended for a case to have some design fields and variables."""

from typing import Any

from fieldops.rules.entries import Entry, Kind
from fieldops.rules.history import CaseState


def edits(state: CaseState, details: dict[str, Any], note: str = "") -> list[Entry]:
    """An entry with those of `details` that differ from the case, or none if all agree."""
    changes = {
        name: value
        for name, value in details.items()
        if name != "variables" and value != (getattr(state, name) or None)
    }
    given = details.get("variables", {})
    if variables := {name: value for name, value in given.items() if value != state.variables.get(name)}:
        changes["variables"] = variables
    return [Entry(Kind.EDITED, note=note, details=changes)] if changes else []
