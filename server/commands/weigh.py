"""The command `fieldops weigh`."""

from pathlib import Path
from typing import Any

import click

from fieldops.errors import Conflict, counted, listing
from fieldops.exports.formats import FORMATS

_VERDICTS = {
    "identical": "are identical to those published, bit for bit",
    "equal": "equal those published, apart from rounding",
}


@click.command(options_metavar="--out DIR [OPTIONS]")
@click.argument("first", metavar="RECIPE SAMPLE |", type=click.Path(path_type=Path))
@click.argument("sample", metavar="BUNDLE", required=False, type=click.Path(path_type=Path))
@click.option("--out", required=True, type=click.Path(path_type=Path), help="The folder for the results.")
@click.option(
    "--format",
    "formats",
    multiple=True,
    type=click.Choice(list(FORMATS)),
    help="Write the weights and replicates in this format too, beside CSV. Repeat it for several.",
)
@click.option(
    "--exact", is_flag=True, help="Put no apostrophe before IDs that look like spreadsheet formulas."
)
def weigh(first: Path, sample: Path | None, out: Path, formats: tuple[str, ...], exact: bool) -> None:
    """Weight a file by a recipe, or rebuild a run's weights from its bundle. Needs no database."""
    from server.commands.printing import print_replicates, print_weights
    from weighting.bundles.rebuilding import weigh_bundle
    from weighting.files import weigh_files
    from weighting.outputs.folder import Output
    from weighting.recipes.record import published_summaries

    if sample:
        record = weigh_files(first, sample, out, exact=exact, formats=formats)
    else:
        record = weigh_bundle(first, Output(out, formats, exact))
    print_weights(published_summaries(record), record["warnings"])
    if record["replicates"]:
        print_replicates(record["replicates"])
    click.echo(f"The weights and the report are in {out}.")
    if "rebuilt" in record:
        _say_whether_equal(record)


def _say_whether_equal(record: dict[str, Any]) -> None:
    rebuilt, source = record["rebuilt"], record["rebuilt"]["source"]
    what = "weights and replicates" if record["replicates"] else "weights"
    run = f"run {source['run']} of study {source['study']!r}, freeze {source['freeze']!r}"
    accounts = [(name, kind, each) for name, both in rebuilt["sets"].items() for kind, each in both.items()]
    largest = max(each["largest_difference"] for _, _, each in accounts)
    if verdict := _VERDICTS.get(rebuilt["verdict"]):
        by = f" The largest relative difference is {largest:.1e}." if largest else ""
        click.echo(f"The {what} of {run} {verdict}.{by}")
        return
    faults = [
        f"Set {name!r} differs in {each['differing']:,} of "
        f"{counted(each['count'], 'case' if kind == 'weights' else 'replicate')}, such as "
        f"{listing(each['examples'])}, by a relative {each['largest_difference']:.1e} at most."
        for name, kind, each in accounts
        if each["differing"]
    ]
    others = [
        f"{package} {version}"
        for package, version in source["versions"].items()
        if record["versions"].get(package) != version
    ]
    hint = f"The run used other versions than are installed here: {listing(others)}." if others else ""
    raise Conflict(
        "weights_differ", " ".join([f"The {what} differ from those published by {run}.", *faults]), hint
    )
