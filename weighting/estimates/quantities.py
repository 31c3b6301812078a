"""How a quantity is written: `income` is a number, and `smoker=yes` marks the cases with that answer."""

from fieldops.errors import InvalidInput, suggest
from fieldops.tables.levels import LevelIndex, Levels


def split_quantity(written: str) -> tuple[str, str | None]:
    """The variable, and the level if one is named."""
    name, has_level, level = written.partition("=")
    return name.strip(), level.strip() if has_level else None


def level_code(levels: Levels, name: str, level: str) -> int:
    if not level or (code := LevelIndex(levels.labels).find(level)) is None:
        hint = suggest(level, filter(None, levels.labels))
        raise InvalidInput("unknown_level", f"No case has {name} = {level!r}.", hint)
    return code
