"""The command `fieldops example`."""

import click

from sampling.examples import EXAMPLES, example_design
from weighting.examples import example_names, example_text

_CHOICES = f"Recipes: {', '.join(example_names())}. With --design: {', '.join(EXAMPLES)}."


@click.command(epilog=_CHOICES)
@click.argument("name")
@click.option("--design", is_flag=True, help="NAME is a sample design, and not a recipe.")
def example(name: str, design: bool) -> None:
    """Print a recipe or a design to start from."""
    if name not in (EXAMPLES if design else example_names()):
        raise click.UsageError(f"There is no example {'design' if design else 'recipe'} {name!r}. {_CHOICES}")
    click.echo(example_design(name) if design else example_text(name), nl=False)
