"""Targets for fuzzing, and a seeded mutator. For a long run: python -m tests.support.fuzzing SEED ROUNDS

A target takes any bytes. It may refuse them with a FieldopsError that can be stored, and raises nothing else.
"""

import gzip
import io
import json
import random
import sys
import zipfile
from datetime import date
from functools import cache
from unittest import mock

import pandas as pd

from fieldops.errors import FieldopsError
from fieldops.layouts.cases import CASE_COLUMNS, read_case_columns
from fieldops.layouts.controls import read_controls
from fieldops.rules.dispositions import StudyRules
from fieldops.tables import delimited
from fieldops.tables.dates import moment_reader
from fieldops.tables.decoding import decode
from fieldops.tables.documents import read_document
from fieldops.tables.levels import LevelIndex, natural_order
from fieldops.tables.numbers import number_reader
from fieldops.tables.peeking import peek
from fieldops.tables.reading import read_table
from sampling.designs.design import Design
from tests.support import table_files as files
from weighting.examples import example_text
from weighting.recipes.recipe import Recipe

TOKENS = [
    *(token.encode() for token in ",;\t|\"\r\n ='*%-+.:[]{}&#!?\0\x1a\u00a0\ufeff\u2028\u00b2\u0663"),
    *b'"" ="07" sep= 1e308 1e-400 99999999999999999999 NaN null true Total share( <<: *a &a'.split(),
    *b"!!int !!float !!binary !!set !!timestamp !!pairs \\ud800 \\U7fffffff T24:00 +23:59 0001 9999".split(),
    *(b"9" * 40, b"\r\n", b"\n\n", b"- ", b": ", b"\xff", b"\xe9", b"\xff\xff\xff\x7f", b"\0\0\0\0"),
]
CASES = b"""case_id,base_weight,disposition,occurred_at,date_of_death,nrfu,nrfu_probability,city
001,"1,250.5",responded,2016-03-25T14:30+01:00,,selected,0.5,"New
York"
002,2,deceased,25/03/2016,3 Mar 2016,not_selected,0.5,Gen\xc3\xa8ve
003,3e2,refused,,,,,"a ""b"" c"
"""
CONTROLS = b"variable;level;total;share\nsex;F;1.510,5;\nsex;M;490;\na*b;1*x;;25%\na*b;2*y;;75\nage;;-3;\n"
DESIGN = b"""
stages:
  - {method: systematic_pps, unit: tract, strata: [region], size: residents, n: 20}
  - &a {method: systematic, n: 10, sort: [zip]}
where: {any: [{age: {gte: 18}}, {not: {sex: [F, null]}}]}
variables: {band: {cut: age, at: [18, 30]}}
"""


def cases(content):
    table = read_table(content, "f", required=["case_id"], optional=CASE_COLUMNS)
    read_case_columns(table, StudyRules(time_zone="America/New_York"), {})
    table.problems.raise_any()
    return table.notes


def controls(content):
    return read_controls(content, "f")


def first_look(content):
    seen = peek(content, "f")
    assert all(len(row) == len(seen.header) for row in seen.rows)
    return vars(seen)


def both_parsers(content, stretch=16):
    """Arrow's parser, wherever it is trusted, gives what the csv module gives."""

    def outcome():
        try:
            table = read_table(content, "f", required=["case_id"])
        except FieldopsError as error:
            return error.as_dict()
        return table.rows, dict(table.cells), table.notes

    with mock.patch.object(delimited, "_regular_block", return_value=None):
        slow = outcome()
    assert outcome() == slow
    with mock.patch.object(delimited, "STRETCH_BYTES", stretch):
        assert outcome() == slow


def values(content):
    cells = decode(content, "f")[0].split("|")
    for cell in sorted(cells, key=natural_order):
        assert LevelIndex(cells).find(cell) is not None
        for reader in (number_reader, moment_reader):
            _survive(reader(cells), cell)


def recipe(content):
    parsed = Recipe.parse(read_document(content, "f"), "recipe")
    assert Recipe.parse(parsed.document(), "recipe").document() == parsed.document()
    return parsed.document()


def design(content):
    return Design.parse(read_document(content, "f"), "design").document()


def typed(content):
    table = read_table(content, "f", required=["id"])
    return dict(table.cells), table.notes


@cache
def _typed_files():
    rows = [["id", "x", "day"], ["a", 1.5, date(2016, 3, 25)], ["b", None, date(2016, 3, 26)]]
    frame = pd.DataFrame(rows[1:], columns=rows[0])
    labels = {"variable_value_labels": {"x": {1: "one"}}}
    return [
        *(files.xlsx(rows), files.xls(rows), files.ods(rows), files.parquet(frame, compression="none")),
        *(files.statistical(kind, frame, **labels) for kind in ("dta", "sav")),
        files.statistical("xport", frame),
    ]


_TABLES = [CASES, b"Title\r\n\r\ncase_id;x\r\n1;2\r\n3;4\r\n\r\nSome notes\r\n", b"case_id\n1\n2\n"]
_PACKED = [gzip.compress(CASES, mtime=0), files.zipped({"f": CASES}), CASES.decode().encode("utf-16")]
SAMPLES = {
    cases: lambda: [CASES, CASES, *_PACKED],
    controls: lambda: [CONTROLS, b"variable,level,share\na,1,0.25\na,2,0.75\n"],
    first_look: lambda: _TABLES,
    both_parsers: lambda: _TABLES,
    values: lambda: [
        b"1,234.5|1e3|01",
        b"25/03/2016 2:30 PM|3 Mar 2016 10:15|25MAR2016:14:30:00|2016-03-25T14:30:00-05:00",
    ],
    recipe: lambda: [example_text(name).encode() for name in ("schools", "telephone_metro")],
    design: lambda: [DESIGN, json.dumps(read_document(DESIGN, "f")).encode()],
    typed: _typed_files,
}


def _survive(target, content):
    try:
        result = target(content)
    except FieldopsError as error:
        result = error.as_dict()
    stored = json.dumps(result, allow_nan=False, ensure_ascii=False, default=str).encode()
    assert b"\\u0000" not in stored.replace(b"\\\\", b"")  # which PostgreSQL refuses


def check(target, content):
    try:
        _survive(target, content)
    except Exception as error:
        error.add_note(f"{target.__name__}({content!r})")
        raise


def mutated(content, chance, *, keep_length=False):
    if keep_length and content.startswith(b"PK"):  # damage to the archive itself only fails its checksum
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = {name: archive.read(name) for name in archive.namelist() if "docProps" not in name}
        name = chance.choice([name for name in members if "theme" not in name])
        return files.zipped(members | {name: mutated(members[name], chance)})
    changed = bytearray(content)
    for _ in range(chance.randint(1, 4)):
        at, start = chance.randrange(len(changed) + 1), chance.randrange(len(changed) + 1)
        piece = chance.choice(
            [*chance.choices(TOKENS, k=3), b"", chance.randbytes(1), changed[start : start + 12]]
        )
        changed[at : at + (len(piece) if keep_length else chance.choice([0, 0, 1, 2, 8]))] = piece
    return bytes(changed)


def fuzz(target, seed, rounds):
    chance, samples = random.Random(seed), SAMPLES[target]()
    for _ in range(rounds):
        check(target, mutated(chance.choice(samples), chance, keep_length=target is typed))


if __name__ == "__main__":
    for each in SAMPLES:
        fuzz(each, int(sys.argv[1]), int(sys.argv[2]) // (100 if each is typed else 1))
