"""Checking a frame's IDs and labels."""

import pandas as pd

from fieldops.rules.entries import LONGEST_LABEL
from sampling.designs.findings import Findings

SCIENTIFIC = r"[0-9]([.,][0-9]+[eE]\+?|[eE]\+)[0-9]{1,3}"
_ROUNDED = r"[0-9]{6,}0000(\.0+)?"
_FROM_THE_SOURCE = "Export the list again from its source, with the IDs as text."


def check_labels(labels: pd.Series, what: str, findings: Findings, longest: int = LONGEST_LABEL) -> None:
    findings.fault(
        labels.index[(labels.str.len() > longest) | labels.str.contains(r"[\x00-\x1f]")],
        f"{what} is over {longest} characters long, or holds a line break or a tab.",
    )


def check_ids(ids: pd.Series, findings: Findings, longest: int = LONGEST_LABEL) -> None:
    """Record the IDs that are blank, repeated, or damaged as spreadsheets damage them."""
    findings.fault(ids.index[ids == ""], f"The ID, {ids.name!r}, is blank.")
    check_labels(ids, "The ID", findings, longest)
    repeated = ids.duplicated(keep=False) & (ids != "")
    rounded = ids.str.fullmatch(SCIENTIFIC) | (repeated & ids.str.fullmatch(_ROUNDED))
    findings.fault(
        ids.index[rounded],
        f"The IDs seem to be rounded, as a spreadsheet rounds long numbers ({_commonest(ids[rounded])}). "
        f"The digits that were lost cannot be recovered. {_FROM_THE_SOURCE}",
    )
    findings.fault(
        ids.index[repeated & ~rounded],
        f"An ID is on more than one row ({_commonest(ids[repeated & ~rounded])}). "
        "Remove the repeats, or give each unit its own ID.",
    )
    lengths = ids[ids.str.fullmatch("[0-9]+")].str.len()
    if len(lengths) == len(ids) and lengths.min() == lengths.max() - 1 >= 6 and not (ids.str[0] == "0").any():
        findings.note(
            ids.index[lengths < lengths.max()],
            f"The IDs have {lengths.min()} digits and the others {lengths.max()}, "
            "so they may have lost a leading zero.",
        )


def _commonest(ids: pd.Series) -> str:
    counts = ids.value_counts().head(3)
    return ", ".join(f"{text[:40]!r} on {count:,}" for text, count in counts.items())
