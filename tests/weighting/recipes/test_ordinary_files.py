"""However a sample, its controls and its recipe were saved, the weights are those of the clean files."""

import gzip
import json
from datetime import date
from pathlib import Path

import pandas as pd
import pytest
import yaml

from fieldops.errors import InvalidInput
from fieldops.tables.documents import read_document
from fieldops.tables.filters import as_numbers
from fieldops.tables.levels import level_key
from fieldops.tables.names import resolve_column
from tests.support import table_files as files
from weighting.files import read_inputs
from weighting.recipes.engine import run_recipe
from weighting.recipes.recipe import Recipe

SAMPLE = [
    ["case_id", "base_weight", "disposition", "occurred_at", "grade", "city", "income"],
    ["007", 1250.5, "responded", date(2016, 3, 25), 1, "Zürich", 52000],
    ["7", 980.125, "responded", date(2016, 4, 3), 2, "Genève", 61000.5],
    ["008", 1100, "refused", date(2016, 3, 28), 1, "Genève", None],
    ["A/9", 1320.75, "responded", date(2016, 5, 13), 2, "Zürich", 38000],
    ["NA", 1000 / 3, "responded", date(2016, 4, 19), 1, "Genève", 72000],
]
CONTROLS = [
    ["variable", "level", "total"],
    ["grade", 1, 2600.5],
    ["grade", 2, 2400],
    ["city", "Zürich", 3000.5],
    ["city", "Genève", 2000],
]
RECIPE = """\
# Zürich and Genève
weights:
  final:
    steps:
      - nonresponse: {method: classes, terms: [grade]}
      - calibrate: {controls: totals, lower: 0.1}
"""


def text(rows, delimiter=",", number=str, day=str, word=str, title=str):
    def cell(value):
        write = day if isinstance(value, date) else word if isinstance(value, str) else number
        return "" if value is None else write(value)

    lines = [map(title, rows[0]), *(map(cell, row) for row in rows[1:])]
    return "".join(delimiter.join(line) + "\n" for line in lines)


def frame(rows):
    table = pd.DataFrame(rows[1:], columns=rows[0])
    return table.astype({"level": str}) if "level" in table else table


def framed(rows):
    return [["Wave 5, final"], [], *rows[:3], [], *rows[3:], [], ["Source: the frame, 2016"]]


def european(value):
    return f"{value:,}".translate(str.maketrans(",.", ".,"))


FORMS = {
    **{
        codec: lambda rows, codec=codec: text(rows).encode(codec)
        for codec in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")
    },
    "unicode text": lambda rows: text(rows, "\t").replace("\n", "\r\n").encode("utf-16"),
    "tabs": lambda rows: text(rows, "\t"),
    "gzip": lambda rows: gzip.compress(text(rows).encode()),
    "zip": lambda rows: files.zipped({"a/x.csv": text(rows), "__MACOSX/a/._x.csv": "", "a/": ""}),
    "decimal commas": lambda rows: text(rows, ";", lambda value: str(value).replace(".", ",")),
    "thousands points": lambda rows: text(rows, ";", european),
    "thousands commas": lambda rows: text(rows, ",", lambda value: f'"{value:,}"'),
    "thousands spaces": lambda rows: text(rows, ",", lambda value: f"{value:,}".replace(",", "\u00a0")),
    "sep line": lambda rows: "\ufeffsep=|\r\n" + text(rows, "|"),
    "title": lambda rows: "Wave 5, final\nExported 2016\n\n" + text(rows),
    "notes": lambda rows: text(rows) + "\nThe figures are provisional\nSource: the frame, 2016\n",
    "padded note": lambda rows: text(rows) + "Note: provisional" + "," * (len(rows[0]) - 1),
    "empty rows": lambda rows: text(rows).replace("\n", "\n\n" + "," * (len(rows[0]) - 1) + "\n"),
    "headers": lambda rows: text(rows, title=lambda title: f" {title.replace('_', ' ').title()} "),
    "codes": lambda rows: text(rows, word=lambda word: f" {word.upper()}\u00a0"),
    "formulas": lambda rows: text(rows, word=lambda word: f'="{word}"'),
    "quotes": lambda rows: text(rows, number=lambda value: f'"{value}"', word=lambda word: f'"{word}"'),
    "1.0": lambda rows: text(rows, number=lambda value: str(float(value))),
    **{
        style: lambda rows, style=style: text(rows, day=lambda day: f'"{day:{style}}"')
        for style in (
            "%d/%m/%Y",
            "%m/%d/%Y",
            "%d.%m.%Y",
            "%Y/%m/%d",
            "%Y%m%d",
            "%d%b%Y",
            "%d-%b-%Y",
            "%B %d, %Y",
            "%F %T",
        )
    },
    "xlsx": files.xlsx,
    "xlsx with a title and notes": lambda rows: files.xlsx(
        About=[["Read me"]], Data=[[None, *row] for row in framed(rows)]
    ),
    "xls": lambda rows: files.xls(framed(rows)),
    "ods": lambda rows: files.ods(framed(rows)),
    "parquet": lambda rows: files.parquet(frame(rows)),
    "stata": lambda rows: files.statistical("dta", frame(rows)),
    "gzipped stata": lambda rows: gzip.compress(files.statistical("dta", frame(rows), version=13)),
    "spss": lambda rows: files.statistical("sav", frame(rows), compress=True),
    "sas transport": lambda rows: files.statistical("xport", frame(rows)),
}


def weigh(sample=None, controls=None, recipe=RECIPE):
    """The files have no suffixes, so that only their content tells their format."""
    given = {"sample": sample or text(SAMPLE), "controls": controls or text(CONTROLS), "recipe": recipe}
    given = {role: each.encode() if isinstance(each, str) else each for role, each in given.items()}
    parsed = Recipe.parse(read_document(given["recipe"], "recipe"), "recipe")
    cases, tables, _ = read_inputs(parsed, Path(), Path("sample"), lambda _, role: given[role])
    weights = run_recipe(parsed, cases, parsed.study, tables, None)["final"].weights[:, 0]
    for name in ("grade", "city"):
        cases[name] = cases.pop(resolve_column(name, cases)).map(level_key)
    cases["income"] = as_numbers(cases.pop(resolve_column("income", cases)), "income", parsed.file.decimal)
    return cases, weights


def assert_clean(result):
    (cases, weights), (clean_cases, clean_weights) = result, weigh()
    pd.testing.assert_frame_equal(cases, clean_cases, check_exact=True)
    assert weights.tolist() == pytest.approx(clean_weights.tolist(), rel=1e-12, nan_ok=True)


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_files_cases_and_weights(form):
    assert_clean(weigh(FORMS[form](SAMPLE), FORMS[form](CONTROLS)))


@pytest.mark.parametrize("level", [1, 1.0, "1", " 1 ", "01"])
def test_a_level_matches_however_the_controls_hold_it(level):
    assert_clean(weigh(controls=text([CONTROLS[0], ["grade", level, 2600.5], *CONTROLS[2:]])))


def test_files_that_r_wrote(run_r, tmp_path):
    (tmp_path / "clean.csv").write_text(text(SAMPLE), encoding="utf-8")
    script = """
        x <- read.csv("clean.csv", na.strings = "", encoding = "UTF-8",
                      colClasses = c(case_id = "character", occurred_at = "Date"))
        haven::write_sas(x, "sas"); haven::write_xpt(x, "xpt")
        haven::write_sav(x, "sav"); haven::write_dta(x, "dta")
    """
    run_r(script, tmp_path)
    for name in ("sas", "xpt", "sav", "dta"):
        assert_clean(weigh((tmp_path / name).read_bytes()))


@pytest.mark.parametrize(
    "recipe",
    [
        *(RECIPE.encode(codec) for codec in ("utf-8-sig", "utf-16", "cp1252")),
        RECIPE.replace("\n", "  \r\n"),
        RECIPE.replace(" ", "\u00a0"),
        RECIPE.replace("[grade]", "[' Grade']"),
        RECIPE.replace("0.1", '"0.1"'),
        json.dumps(yaml.safe_load(RECIPE), indent="\t").encode("utf-16"),
    ],
)
def test_each_form_of_recipe(recipe):
    assert_clean(weigh(recipe=recipe))


@pytest.mark.parametrize(
    ("sample", "option", "value", "cause"),
    [
        (text(SAMPLE, day=lambda day: "03/04/2016"), "date_order", "dmy", "day or the month first"),
        (
            text(SAMPLE, ";", lambda value: "1,234" if value > 2 else str(value)),
            "decimal",
            "','",
            "thousands",
        ),
        (
            text(SAMPLE).replace("Zürich", "Москва").encode("cp1251", "replace"),
            "encoding",
            "cp1251",
            "not UTF-8",
        ),
        (files.xlsx(One=SAMPLE, Two=SAMPLE), "sheet", "two", "several sheets"),
    ],
    ids=["dates", "numbers", "script", "sheets"],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(sample, option, value, cause):
    recipe = "weights: {final: {}}\n"
    with pytest.raises(InvalidInput, match=f"{cause}.*`{option}`"):
        weigh(sample, recipe=recipe)
    cases, _ = weigh(sample, recipe=f"{recipe}file: {{{option}: {value}}}")
    assert cases["case_id"].tolist() == [row[0] for row in SAMPLE[1:]]


def test_a_recipe_names_the_sheet_of_its_controls_apart_from_the_samples():
    book = files.xlsx(Old=SAMPLE[:2], New=SAMPLE, Y2015=[CONTROLS[0], ["grade", 1, 5]], Y2016=CONTROLS)
    recipe = RECIPE.replace("totals", "book.xlsx") + "file: {sheet: New}"
    with pytest.raises(InvalidInput, match=r"controls: book\.xlsx#Y2015"):
        weigh(book, book, recipe)
    assert_clean(weigh(book, book, recipe.replace("book.xlsx", "book.xlsx#Y2016")))
