"""The command `fieldops estimate`."""

import json
from collections import defaultdict
from pathlib import Path
from typing import Any

import click

from fieldops.errors import InvalidInput

_READING = ("encoding", "decimal", "sheet", "values", "user_missing")


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--mean", multiple=True, metavar="COLUMN", help="A 0/1 column gets a logit interval.")
@click.option("--total", multiple=True, metavar="COLUMN", help="Or COLUMN=LEVEL, to count those who have it.")
@click.option(
    "--proportion", multiple=True, metavar="COLUMN", help="Of each level, or with COLUMN=LEVEL of one."
)
@click.option("--ratio", multiple=True, nargs=2, metavar="Y X", help="The total of Y over that of X.")
@click.option("--by", multiple=True, metavar="COLUMN", help="The domains. Repeat it for a crossing.")
@click.option("--where", multiple=True, metavar="COLUMN=LEVEL", help="A subpopulation.")
@click.option("--compare", type=click.Choice(["domains", "sets"]), help="Add the difference of each pair.")
@click.option("--reference", metavar="NAME", help="Compare the others with this domain or set alone.")
@click.option(
    "--weight", multiple=True, metavar="COLUMN", help="With --run, a weight set. Repeat it for several."
)
@click.option("--stratum", metavar="COLUMN")
@click.option("--psu", metavar="COLUMN")
@click.option("--certainty", multiple=True, metavar="COLUMN=LEVEL", help="PSUs that were taken for certain.")
@click.option("--ssu", metavar="COLUMN", help="The units within those; by default their rows.")
@click.option(
    "--lone-psu", type=click.Choice(["merge", "certainty", "remove"]), help="For a stratum with one PSU."
)
@click.option(
    "--run", type=click.Path(path_type=Path), metavar="DIR", help="Take the weights that `weigh` wrote there."
)
@click.option(
    "--variance",
    type=click.Choice(["replicates", "taylor"]),
    help="By default replicates, if the run has any.",
)
@click.option("--confidence", type=float, help="By default 0.95.")
@click.option("--df", type=int, help="In place of the design's degrees of freedom.")
@click.option("--encoding", help="Of the file, where it is in doubt.")
@click.option("--decimal", type=click.Choice([".", ","]), help="Likewise.")
@click.option("--sheet", help="Of a workbook, where several could be meant.")
@click.option(
    "--values", type=click.Choice(["codes", "labels"]), help="For Stata and SPSS; by default codes."
)
@click.option(
    "--user-missing", type=click.Choice(["blank", "keep"]), help="Values that the file declares missing."
)
@click.option(
    "--json", "as_json", is_flag=True, help="Print a list of {estimate, se, ci_low, ci_high, n, ...}."
)
def estimate(
    file: Path,
    weight: tuple[str, ...],
    run: Path | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Estimate from a file, with design-based errors. Needs no database."""
    from fieldops.tables.table import FileOptions
    from server.commands.printing import print_estimates, print_warnings
    from weighting.estimates.files import estimate_file
    from weighting.estimates.questions import Questions

    reading = FileOptions.parse({name: options.pop(name) for name in _READING}, "request")
    options |= {name: _filter(name, options[name]) for name in ("where", "certainty")}
    options["by"] = "*".join(options["by"]) or None
    given = {name: value for name, value in options.items() if value not in (None, (), {})}
    questions = Questions.parse({"stratum": None, "psu": None} | given, "request")
    try:
        answer = estimate_file(file, questions, weight, reading, run)
    except InvalidInput as error:
        raise InvalidInput(
            error.code, _as_flags(error.message), _as_flags(error.hint), **error.details
        ) from None
    if as_json:
        click.echo(json.dumps(answer["estimates"], indent=2, allow_nan=False))
    else:
        print_estimates(answer)
    print_warnings([_as_flags(warning) for warning in answer["warnings"]])


def _as_flags(text: str) -> str:
    for name in (*_READING, "lone_psu"):
        text = text.replace(f"`{name}`", f"--{name.replace('_', '-')}")
    return text


def _filter(option: str, conditions: tuple[str, ...]) -> dict[str, list[str]]:
    """Each column must have one of the levels that are given for it."""
    levels = defaultdict(list)
    for condition in conditions:
        name, has_level, level = condition.partition("=")
        if not has_level:
            raise InvalidInput("invalid_request", f"--{option} takes COLUMN=LEVEL, not {condition!r}.")
        levels[name.strip()].append(level)
    return dict(levels)
