"""The command `fieldops attrition`, and its tables."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click

MODELS_ACROSS = 12


@click.command()
@click.argument("comparison", type=click.Path(path_type=Path))
@click.argument("sample", type=click.Path(path_type=Path))
@click.option("--json", "as_json", is_flag=True, help="Print every metric of every item and model.")
def attrition(comparison: Path, sample: Path, as_json: bool) -> None:
    """Rank models of attrition on a file. Needs no database."""
    from server.commands.printing import print_warnings
    from weighting.attrition.files import compare_on_file

    result = compare_on_file(comparison, sample)
    if as_json:
        click.echo(json.dumps(result, indent=2, allow_nan=False))
    else:
        print_comparison(result)
    print_warnings(result["warnings"])


def print_comparison(result: Mapping[str, Any]) -> None:
    """In the form of the tables of Slud and Bailey."""
    from server.commands.printing import print_table, printable

    waves, best = [row["wave"] for row in result["waves"]], result["ranking"][0]
    models = {(row["model"], row["wave"], row["raked"]): row for row in result["models"]}
    names = list(dict.fromkeys(row["model"] for row in result["models"]))
    states = list(dict.fromkeys(row["raked"] for row in result["models"]))

    def show(title: str, header: list[str], rows: Any, texts: int = 1) -> None:
        click.echo(f"{printable(title)}\n")
        print_table(list(map(printable, header)), (list(map(printable, row)) for row in rows), texts)
        click.echo()

    def marked(row: Mapping[str, Any], key: str, flag: str) -> str:
        return f"{row[key]:.4f}{'!' if row[flag] else ' '}"

    def fit(row: Mapping[str, Any]) -> list[str]:
        return ["" if row[key] is None else f"{row[key]:,.0f}" for key in ("df", "deviance", "aic")]

    show(
        "Waves",
        ["Wave", "Taken for nonresponse", "Eligible", "Respondents"],
        (
            [row["wave"], row["nonresponse"], f"{row['eligible']:,}", f"{row['respondents']:,}"]
            for row in result["waves"]
        ),
        2,
    )
    show(
        "Fit of the models (as Table 1)",
        [
            "Model",
            *(
                f"{part}" if at else f"{wave}: {part}"
                for wave in waves
                for at, part in enumerate(["Df", "Dev", "AIC"])
            ),
        ],
        ([name, *(cell for wave in waves for cell in fit(models[name, wave, False]))] for name in names),
    )
    shown = [name for name in names if name in [row["model"] for row in result["ranking"][:MODELS_ACROSS]]]
    items = {(row["item"], row["model"], row["wave"]): row for row in result["items"] if not row["raked"]}
    metrics = [
        ("m", "inadequate", "m by item at {} (as Tables 2 and 3)"),
        ("m_star", "inadequate_star", "m* by item at {} (as Table 4)"),
    ]
    for key, flag, title in metrics[: 2 if result["cells"] else 1]:
        for wave in waves:
            show(
                f"{title.format(wave)}. ! marks a value above its model's threshold",
                ["Item", *(f"{name} " for name in shown), f"Bound of {best['model']}"],
                (
                    [
                        item,
                        *(marked(items[item, name, wave], key, flag) for name in shown),
                        f"{items[item, best['model'], wave]['bound']:.4f}",
                    ]
                    for item in dict.fromkeys(item for item, *_ in items)
                ),
            )
    show(
        "Means over the items (as Tables 5 to 8)",
        ["Metric", "Raked", "Wave", *shown],
        (
            [
                key,
                "yes" if raked else "no",
                wave,
                *(f"{models[name, wave, raked][key]:.4f}" for name in shown),
            ]
            for key in (["M", "M_star", "M_cum"] if result["cells"] else ["M"])
            for raked in states
            for wave in waves
        ),
        3,
    )
    sides = [("", ""), ("raked_", "Raked: ")][: len(states)]
    show(
        f"Ranking by the mean of {best['metric']} over the waves",
        ["Model", *(part for _, label in sides for part in (f"{label}{best['metric']}", "Rank"))],
        (
            [
                row["model"],
                *(
                    cell
                    for side, _ in sides
                    for cell in (f"{row[side + 'value']:.5f}", str(row[side + "rank"]))
                ),
            ]
            for row in result["ranking"]
        ),
    )
    step = json.dumps(result["comparison"]["models"][best["model"]])
    click.echo(f"The first, as a step of a recipe:\n\n  - nonresponse: {step}\n")
