import pytest

from fieldops.errors import InvalidInput
from fieldops.layouts.cases import CASE_COLUMNS, read_case_columns
from fieldops.rules.dispositions import StudyRules
from fieldops.tables.reading import read_table


def read(text, codes=None, **arguments):
    table = read_table(text.encode(), "cases.csv", required=["case_id"], optional=CASE_COLUMNS)
    columns = read_case_columns(table, StudyRules(), codes or {}, **arguments)
    table.problems.raise_any()
    return [columns.row(position) for position in range(len(columns.case_ids))]


def faults(text):
    with pytest.raises(InvalidInput) as caught:
        read(text)
    return [(problem["row"], problem["column"]) for problem in caught.value.details["problems"]]


def test_ids_that_look_alike_are_five_cases():
    ids = ["001017", "1017", "NA", "A/7", "12.0"]
    assert [row.case_id for row in read("\n".join(["Case ID", *ids]))] == ids


def test_other_columns_become_variables_as_the_study_spells_them():
    (row,) = read(
        "case_id,Base Weight,stratum,Age Group,zip\na,2.5,01,18-24,00501", known_variables=["age_group"]
    )
    assert row.details == {
        "base_weight": 2.5,
        "stratum": "01",
        "variables": {"age_group": "18-24", "zip": "00501"},
    }


def test_a_blank_changes_nothing_and_clearing_is_explicit():
    text = "case_id,base_weight,team,phone,score\na,,,,0"
    assert read(text)[0].details == {"variables": {"score": "0"}}
    cleared = read(text, clear=["Team", "phone", "score"])[0]
    assert cleared.details == {"team": None, "variables": {"phone": None, "score": "0"}}


def test_every_fault_is_given_at_once():
    text = 'case_id,base_weight\na,1\na,1\n,1\nb,0\nc,-2\nd,heavy\n"e\nf",1'
    weights = [(row, "base_weight") for row in (5, 6, 7)]
    assert faults(text) == [(3, "case_id"), (4, "case_id"), *weights, (8, "case_id")]


@pytest.mark.parametrize("arguments", [{"codes": {"1": "responded"}}, {"clear": ["phone"]}])
def test_an_option_for_an_absent_column_is_refused(arguments):
    with pytest.raises(InvalidInput) as caught:
        read("case_id,status\na,1", **arguments)
    assert caught.value.code == "missing_column"


def test_a_draw_made_elsewhere():
    text = (
        "case_id,nrfu,nrfu_probability\na,Selected,0.25\nb,not selected,\nc,excluded,\nd,NA,NA\ne,selected,1"
    )
    found = [
        row.selection and (row.selection.details["status"], row.selection.details["probability"])
        for row in read(text)
    ]
    assert found == [("selected", 0.25), ("not_selected", None), ("excluded", 0), None, ("selected", 1)]


@pytest.mark.parametrize(
    ("cells", "column"),
    [
        ("selected,", "nrfu_probability"),
        ("selected,0", "nrfu_probability"),
        ("not_selected,4", "nrfu_probability"),
        ("not_selected,1", "nrfu_probability"),
        ("not_selected,0", "nrfu_probability"),
        (",0.5", "nrfu"),
        ("yes,0.5", "nrfu"),
    ],
)
def test_a_selection_and_its_probability_must_agree(cells, column):
    assert faults(f"case_id,nrfu,nrfu_probability\na,{cells}") == [(2, column)]


def test_each_draw_stratum_needs_its_unselected_cases():
    text = "case_id,nrfu,nrfu_probability,nrfu_stratum\na,selected,.5,N\nb,not_selected,.5,N\nc,selected,.5,S"
    with pytest.raises(InvalidInput, match="stratum 'S'"):
        read(text)


@pytest.mark.parametrize("written", ["1e+05", "1.23457E+11"])
def test_a_new_id_that_r_or_a_spreadsheet_rewrote_is_pointed_out(written):
    table = read_table(f"case_id\n1e5\n{written}\n".encode(), "f", required=["case_id"])
    read_case_columns(table, StudyRules(), {})
    assert f"1 case ID as a number ('{written}')" in table.notes[0]


def test_names_that_sas_cut_short_are_pointed_out():
    table = read_table(b"CASE_ID,BASE_WEI\n1,2.5\n", "f", required=["case_id"], optional=CASE_COLUMNS)
    read_case_columns(table, StudyRules(), {})
    assert "If it is 'base_weight'" in table.notes[0]
