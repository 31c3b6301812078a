import pytest

from fieldops.errors import InvalidInput
from fieldops.tables.names import name_key, resolve_column

COLUMNS = ["phase", "variables.Phase", "variables.age_group"]


@pytest.mark.parametrize(("one", "other"), [("Q1_1", "Q11"), ("_STATE", "STATE")])
def test_underscores_that_carry_meaning_are_kept(one, other):
    assert name_key(one) != name_key(other)


@pytest.mark.parametrize("columns", [COLUMNS, COLUMNS[::-1]])
@pytest.mark.parametrize(
    ("name", "column"),
    [("Phase", "phase"), ("variables.phase", "variables.Phase"), ("Age Group", "variables.age_group")],
)
def test_a_built_in_name_wins_and_the_prefix_reaches_past_it(columns, name, column):
    assert resolve_column(name, columns) == column


def test_an_unknown_name_gets_a_suggestion():
    with pytest.raises(InvalidInput, match="Did you mean 'age_group'"):
        resolve_column("age_grp", COLUMNS)


def test_a_long_list_of_choices_starts_with_the_users_own_variables():
    built_in = [f"field_{number}" for number in range(25)]
    with pytest.raises(InvalidInput, match="The choices are 'Sex', 'field_0'"):
        resolve_column("Region", [*built_in, "variables.Sex"])
