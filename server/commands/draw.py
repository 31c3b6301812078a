"""The commands `fieldops draw` and `fieldops sample-size`."""

from pathlib import Path
from typing import Any

import click


@click.command()
@click.argument("design", type=click.Path(path_type=Path))
@click.argument("frame", type=click.Path(path_type=Path))
@click.option("--seed", type=click.IntRange(0, 2**63 - 1), help="By default a new one, which is printed.")
@click.option("--out", type=click.Path(path_type=Path), metavar="FILE", help="The sample, as CSV.")
@click.option(
    "--tables",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="A folder for the strata, coverage and other tables.",
)
@click.option("--dry-run", is_flag=True, help="Check the frame and make the tables, but select nothing.")
@click.option(
    "--exact", is_flag=True, help="Put no apostrophe before text that looks like a spreadsheet formula."
)
def draw(
    design: Path,
    frame: Path,
    seed: int | None,
    out: Path | None,
    tables: Path | None,
    dry_run: bool,
    exact: bool,
) -> None:
    """Draw a sample from a file. Needs no database."""
    from sampling.designs.drawn import SUMMARY_TABLES, records
    from sampling.designs.files import draw_files
    from sampling.methods.randomness import new_seed
    from server.commands.printing import print_design_tables, print_warnings

    if not (out or dry_run):
        raise click.UsageError("Give --out for the sample, or --dry-run.")
    seed = None if dry_run else new_seed() if seed is None else seed
    drawn = draw_files(design, frame, seed, out, tables, exact=exact)
    print_design_tables(
        {name: records(table) for name, table in drawn.tables.items() if name in SUMMARY_TABLES}
    )
    print_warnings(drawn.warnings)
    counts = drawn.counts
    click.echo(f"The frame has {counts['frame']:,} of the {counts['listed']:,} rows listed.")
    click.echo(
        "Nothing was drawn." if dry_run else f"Drew {counts['selected']:,} with the seed {seed}, into {out}."
    )


@click.command("sample-size")
@click.option("--margin", type=float, help="Half the width of the interval, such as 0.03.")
@click.option("--proportion", type=float, help="The proportion expected; by default 0.5.")
@click.option("--sd", type=float, help="For a mean: the standard deviation.")
@click.option("--confidence", type=float, help="By default 0.95.")
@click.option("--design-effect", type=float, help="By default 1.")
@click.option("--population", type=int, help="For the finite population correction.")
@click.option("--respondents", type=int, help="The number wanted, in place of a margin.")
@click.option("--response-rate", type=float, help="As a fraction; by default 1.")
def sample_size(**options: Any) -> None:
    """Work out how many cases a precision needs."""
    from sampling import methods

    size = methods.sample_size(**{name: value for name, value in options.items() if value is not None})
    click.echo(f"Select {size.selected:,} cases, for {size.respondents:,} respondents.")
