"""Keeping a spreadsheet from running text as a formula, and reading such text back."""

import re

FORMULA = re.compile(r"'*[=+\-@\t\r]")
SIGNED_NUMBER = re.compile(r"[+-][0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?")


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if FORMULA.match(text) and not SIGNED_NUMBER.fullmatch(text) else text


def unguard(cell: str) -> str:
    """Undo `guard`, and the `="007"` with which other tools keep zeros from a spreadsheet."""
    if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2:
        return cell[2:-1].strip()
    if cell.startswith("'") and guard(cell[1:]) == cell:
        return cell[1:]
    return cell
