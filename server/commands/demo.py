"""The command `fieldops demo`."""

from importlib import import_module

import click

from server.startup import open_database


@click.command()
@click.argument(
    "name", default="cohort", type=click.Choice(["cohort", "veterans", "schools", "telephone", "attrition"])
)
@click.option(
    "--port",
    default=8000,
    type=click.IntRange(0, 65535),
    show_default=True,
    help="Of the addresses that it prints.",
)
def demo(name: str, port: int) -> None:
    """Run a simulated study from sample to weights, and print the results."""
    open_database()
    import_module(f"server.demo.{name}").run(port)
