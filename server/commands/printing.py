"""Tables for a terminal."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import click

from fieldops.errors import counted
from sampling.designs.drawn import SUMMARY_TABLES

MOST_ROWS_PRINTED = 40


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]], texts: int = 1) -> None:
    """The first `texts` columns are set to the left."""
    lines = [header, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        cells = [*map(str.ljust, line[:texts], widths), *map(str.rjust, line[texts:], widths[texts:])]
        click.echo("  ".join(cells).rstrip())


def print_weights(sets: Mapping[str, Mapping[str, Any]], warnings: Iterable[str]) -> None:
    formats = {
        "n": ",",
        "sum": ",.1f",
        "min": ",.2f",
        "max": ",.2f",
        "uwe": ".3f",
        "effective_sample_size": ",.0f",
    }
    print_table(
        ["Weight set", "Respondents", "Sum", "Least", "Greatest", "UWE", "Effective size"],
        (
            [name, *(format(summary[key], style) for key, style in formats.items())]
            for name, summary in sets.items()
        ),
    )
    print_warnings(warnings)


def print_replicates(found: Mapping[str, Any]) -> None:
    units = f"{found['psus']:,} PSUs" if found["clustered"] else f"{found['psus']:,} cases with no PSUs"
    strata = f"{found['strata']:,} strata" if found["strata"] > 1 else "no strata"
    click.echo(f"{found['count']:,} replicates by the {found['description']}: {units}, {strata}.")


def print_estimates(answer: Mapping[str, Any]) -> None:
    rows = answer["estimates"]
    notes = list(dict.fromkeys(row["note"] for row in rows if row["note"]))

    def name(row: Mapping[str, Any], key: str) -> str:
        other = row[f"minus_{key}"]
        return printable(f"{row[key]} - {other}" if other not in (None, row[key]) else str(row[key]))

    def figure(row: Mapping[str, Any], key: str) -> str:
        """The error decides the places of all four, and has three digits."""
        size = (
            row["se"]
            if row["se"] and row["se"] > 1e-8 * abs(row["estimate"])
            else abs(row["estimate"] or 1) / 100
        )
        return _formatted(row[key], f",.{min(max(2 - math.floor(math.log10(size)), 0), 10)}f")

    texts: dict[str, Callable[[Mapping[str, Any]], str]] = {
        "Statistic": lambda row: row["statistic"],
        "Variable": lambda row: printable("=".join(filter(None, [row["variable"], row["level"]]))),
    }
    if len({row["weights"] for row in rows}) > 1:
        texts["Weights"] = partial(name, key="weights")
    if rows[0]["domain"]:
        texts["Domain"] = partial(name, key="domain")
    headings = {"Estimate": "estimate", "SE": "se", "Low": "ci_low", "High": "ci_high"}
    columns = texts | {heading: partial(figure, key=key) for heading, key in headings.items()}
    columns["n"] = lambda row: _formatted(row["n"], ",")
    columns["Deff"] = lambda row: _formatted(row["design_effect"], ".2f")
    if any(row["minus_weights"] for row in rows):
        columns["p"] = lambda row: _formatted(row["p_value"], ".4f")
    if notes:
        columns["Note"] = lambda row: str(notes.index(row["note"]) + 1) if row["note"] else ""
    print_table(list(columns), ([cell(row) for cell in columns.values()] for row in rows), len(texts))
    method = "Taylor" if answer["variance"] == "taylor" else "Replicate"
    freedom = counted(answer["degrees_of_freedom"], "degree")
    click.echo(f"\n{method} errors, and {answer['confidence'] * 100:g}% intervals on {freedom} of freedom.")
    for number, note in enumerate(notes, start=1):
        click.echo(f"{number}. {note}")


def print_design_tables(tables: Mapping[str, Any]) -> None:
    """Those of a design's tables, each a list of rows, that are short enough to read."""

    def cell(key: str, value: Any) -> str:
        if isinstance(value, str):
            return printable(value)
        return _formatted(
            value, ",.2f" if any(part in key for part in ("percent", "weight", "up_to")) else ",.0f"
        )

    for name, title in SUMMARY_TABLES.items():
        if rows := tables.get(name):
            click.echo(f"{title}:")
            print_table(
                [key.replace("percent", "%").replace("_", " ") for key in rows[0]],
                ([cell(*item) for item in row.items()] for row in rows[:MOST_ROWS_PRINTED]),
                sum(isinstance(value, str) for value in rows[0].values()),
            )
            click.echo(
                f"and {len(rows) - MOST_ROWS_PRINTED:,} more\n" if len(rows) > MOST_ROWS_PRINTED else ""
            )


def _formatted(value: float | None, style: str) -> str:
    return "" if value is None else format(value, "z" + style if isinstance(value, float) else style)


def printable(text: str) -> str:
    """A label from a file must not move the cursor."""
    return text if text.isprintable() else repr(text)


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)
