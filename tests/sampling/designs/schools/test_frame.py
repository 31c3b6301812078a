import pandas as pd
import pytest

from fieldops.errors import InvalidInput
from sampling.designs.drawn import records
from tests.support.designs import run

SMALLEST = {
    "psus": 1,
    "minimum": 1,
    "small_psus": 1,
    "large_per_psu": 1,
    "min_large_ssus": 1,
    "split_above": 1,
    "strata": {"minorities": ["black"], "groups": 1, "largest_metros": 0},
    "yields": {"runs": 2},
}


def school(school_id, grades=(50, 50, 50, 50), county="01001", **more):
    counts = dict(zip(["g9", "g10", "g11", "g12"], grades, strict=True))
    return {"school_id": school_id, "county": county, **counts, "black": 0, "hispanic": 0, **more}


def build(schools, files=None, seed=None, **design):
    files = {
        name: pd.DataFrame(rows) if isinstance(rows, list) else rows for name, rows in (files or {}).items()
    }
    return run({"schools": SMALLEST | design}, pd.DataFrame(schools), seed, **files)


def groups(drawn, by, of="case_id"):
    return sorted(drawn.tables["frame"].groupby(by)[of].agg(lambda ids: " ".join(sorted(set(ids)))))


def counties(large):
    return [school(f"{county}-{n}", county=county) for county, count in large.items() for n in range(count)]


def test_every_row_is_in_the_coverage_table_with_losses_worked_by_hand():
    schools = [
        school("kept", (200, 200, 200, 200), black=80, kind="regular"),
        school("alt", (25, 25, 25, 25), black=10, kind="alternative"),
        school("tiny", (5, 5, 5, 5), black=10, kind="regular"),
        school("little", (10, 10, 5, 5), kind="regular"),
        school("lost", (20, 10, 10, 10), county="", kind="regular"),
        school("closed", (0, 0, 0, 0), kind="regular"),
        school("unknown", ("",) * 4, kind="regular"),
    ]
    lists = [{"exclude": {"alternative": {"kind": "alternative"}}}]
    drawn = build(schools, lists=lists, missing_county="exclude", missing_enrolment="exclude")
    assert drawn.tables["coverage"][
        ["reason", "schools", "students", "percent_of_students", "percent_of_black"]
    ].to_numpy().tolist() == [
        ["alternative", 1, 100, 10, 10],
        ["enrolment 0", 1, 0, 0, 0],
        ["enrolment missing", 1, 0, 0, 0],
        ["no county", 1, 50, 5, 0],
        ["under 40 students", 2, 50, 5, 10],
        ["", 1, 800, 80, 80],
    ]
    thresholds = drawn.tables["thresholds"]
    assert thresholds["percent_of_students"].tolist() == pytest.approx([100 * 20 / 900, 100 * 50 / 900])
    assert sorted(drawn.tables["excluded"]["school_id"]) == [
        "alt",
        "closed",
        "little",
        "lost",
        "tiny",
        "unknown",
    ]
    assert [warning.split(" of ")[0] for warning in drawn.warnings[:3]] == ["Row 8", "Row 7", "Row 6"]


def test_the_gain_from_a_second_list_and_the_frames_races_worked_by_hand():
    first = [school(f"a{n}", black=40, sector="public") for n in range(4)]
    second = [
        first[0],
        school("b", (10, 10, 10, 10), black=8, hispanic=21, sector="public"),
        school("c", (40, 40, 40, 40), black=32, sector="private"),
        school("tiny", (5, 5, 5, 5), sector="private"),
    ]
    lists = [{"name": "one"}, {"name": "two", "source": "two.csv"}]
    table = build(first, {"two.csv": second}, lists=lists).tables["lists"]
    assert [tuple(row.values()) for row in records(table)] == [
        ("private", "two", 1, 160, None, None, 20, 0),
        ("public", "one", 4, 800, None, None, 20, 0),
        ("public", "two", 5, 840, 25, 5, 20, 2.5),
        ("all", "one", 4, 800, None, None, 20, 0),
        ("all", "two", 6, 1000, 50, 25, 20, 2.1),
    ]


def test_all_kinds_of_fault_are_told_at_once_with_their_rows():
    schools = [
        school("a"),
        school("a"),
        school("3.6E+11"),
        school("c", county=""),
        school("d", ("",) * 4),
        school("e", (-2, 5, 5, 50)),
        school("f", black=999),
    ]
    with pytest.raises(InvalidInput) as error:
        build(schools)
    found = {tuple(each["rows"]["frame.csv"]): each["message"] for each in error.value.details["problems"]}
    causes = {
        (2, 3): "more than one row",
        (4,): "rounded",
        (5,): "county is missing",
        (6,): "enrolment is missing",
        (7,): "from 0",
        (8,): "more black students",
    }
    assert set(found) == set(causes)
    assert all(cause in found[rows] for rows, cause in causes.items())


def test_a_list_that_lacks_one_grades_column_is_refused():
    with pytest.raises(InvalidInput, match="no column 'g11'"):
        build(pd.DataFrame([school("a")]).drop(columns="g11"))


def test_shares_are_not_taken_for_counts():
    with pytest.raises(InvalidInput, match="look like shares"):
        build([school("a", black=0.3), school("b", black=0.5)])
    assert (
        build([school("a", black=0.3)], lists=[{"race_unit": "share"}]).tables["frame"]["frame_black"][0]
        == 60
    )


@pytest.mark.parametrize(("header", "value"), [("black", 12.5), ("pct_black", 12)])
def test_percentages_are_not_taken_for_counts(header, value):
    schools, columns = [school("a") | {header: value}], {"black": header}
    with pytest.raises(InvalidInput, match="look like percentages"):
        build(schools, lists=[{"columns": columns}])
    assert (
        build(schools, lists=[{"columns": columns, "race_unit": "count"}]).tables["frame"]["frame_black"][0]
        == value
    )


def test_a_race_cannot_have_the_name_of_another_column():
    for name in {*build([school("a")]).tables["frame"], "area"} & {
        "stratum",
        "psu",
        "size_class",
        "list",
        "area",
    }:
        with pytest.raises(InvalidInput, match="means something else"):
            build([school("a")], races=["black", name])


def test_one_stray_value_among_fips_codes_is_a_missing_county():
    schools = [*counties({"9009": 6, "09009": 6}), school("x", county="-2")]
    drawn = build(schools, missing_county="exclude")
    assert set(drawn.tables["frame"]["county"]) == {"09009"}
    assert drawn.tables["excluded"][["school_id", "reason"]].to_numpy().tolist() == [["x", "no county"]]


def test_counties_joined_with_no_geography_are_not_called_near():
    assert "however far" in build(counties({"01001": 1, "01003": 1}), min_large_ssus=2).warnings[0]


def test_a_missing_county_is_that_of_the_nearest_school_and_lost_zeros_come_back():
    places = [("a", 1001, 30), ("b", 1003, 31), ("c", "", 30.9)]
    schools = [school(name, county=county, latitude=north, longitude=-80) for name, county, north in places]
    assert build(schools, missing_county="nearest").tables["frame"]["county"].tolist() == [
        "01001",
        "01003",
        "01003",
    ]


def test_schools_that_lack_grades_are_linked():
    def at(name, grades, north, **more):
        return school(name, grades, latitude=north, longitude=-80, **{"sector": "public", **more})

    drawn = build(
        [
            at("senior", (0, 300, 300, 300), 30),
            at("junior", (310, 0, 0, 0), 30.1),
            at("tiny", (10, 0, 30, 0), 30.01, sector="private"),
            at("far", (200, 0, 0, 0), 30.9),
            at("whole", (99, 99, 99, 99), 31),
            at("little", (27, 40, 40, 40), 30, sector="private"),
            at("alone", (50, 50, 0, 0), 30, county="01003"),
            at("edge", (28, 28, 28, 28), 30, county="01005"),
        ]
    )
    assert groups(drawn, "ssu") == ["alone", "edge", "far whole", "junior senior", "little tiny"]
    assert groups(drawn, "size_class") == ["alone", "edge far junior little senior tiny whole"]
    frame = drawn.tables["frame"].set_index("case_id")
    assert frame["grade_9_probability"][["far", "whole"]].tolist() == pytest.approx([200 / 299, 99 / 299])


def test_counties_join_neighbours_in_their_state_and_an_island_is_reported():
    adjacency = "county,neighbour 01001,01003 01003,01005 01005,01007 01001,02001 01007,01011"
    places = """county,latitude,longitude
        01001,30,1 01003,31,1 01005,32,1 01007,33,1 01009,35,1 01011,34,1 02001,30,1.1"""
    drawn = build(
        counties({"01001": 2, "01005": 3, "01011": 5, "01009": 1, "02001": 5}),
        {"next": adjacency, "places": places},
        adjacency={"source": "next"},
        counties={"source": "places"},
        min_large_ssus=5,
    )
    assert groups(drawn, "psu", "county") == ["01001 01005", "01009 01011", "02001"]
    assert "'01009 with 01011'" in drawn.warnings[0]


def test_a_near_certain_county_is_split_into_parts_like_itself():
    city = [school(f"c{n}", (50 + 7 * (n % 9),) * 4, black=4 * n) for n in range(40)]
    towns = counties({f"01{n:03}": 5 for n in range(3, 13)})
    psus = build(city + towns, psus=4, min_large_ssus=5, split_above=0.8).tables["psus"]
    parts = psus[psus["counties"] == "01001"]
    assert len(parts) == 3  # the county has 55% of the students, and so 2.2 of the 4 PSUs
    assert psus["probability"].max() <= 0.8
    assert parts["students"].max() < 1.1 * parts["students"].min()
    assert parts["percent_black"].max() - parts["percent_black"].min() < 3


def test_strata_follow_the_larger_minority_its_density_and_the_metro():
    mixes = {"01001": (44, 44), "01003": (46, 0), "01005": (10, 70), "01007": (10, 70)}
    schools = [
        school(county, county=county, black=black, hispanic=other) for county, (black, other) in mixes.items()
    ]
    bounds = {"BU": [22, 34, 56], "HU": [22, 34, 45], "HR": [22, 44, 66]}  # Exhibit 3.5
    drawn = build(
        schools,
        {"places": "county,metro 01001,big 01003,big 01005,big 01007,little"},
        counties={"source": "places"},
        strata={"bounds": bounds, "largest_metros": 1},
        psus=4,
    )
    assert drawn.tables["frame"]["stratum"].tolist() == ["BU1", "BU2", "HU3", "HR2"]


def test_a_given_allocation_that_a_stratum_cannot_fill_names_its_rows():
    with pytest.raises(InvalidInput, match=r"Rows 2 and 3 of frame.csv: .*BR1: 2 for 3"):
        build(counties({"01001": 1, "01003": 1}), allocation={"BR1": 3}, psus=3)


def test_a_weighted_size_measure_favours_minority_schools():
    schools = [school("a", black=100), school("b", county="01003")]
    assert build(schools, size_weights={"black": 3}).tables["frame"]["probability"].tolist() == pytest.approx(
        [2 / 3, 1 / 3]
    )


class TestMerging:
    OURS = [
        school("1", name="Maple High School", address="12 Elm Street", zip="11111", phone="", county=""),
        school("2", name="Oak High School", address="9 Pine Road", zip="11111", phone=""),
    ]
    THEIRS = [
        school("2", (9, 9, 9, 99), name="MAPLE HS", address="12 Elm St", zip="11111", phone="200-555-0101"),
        school("1", name="Birch Academy", address="400 Lake Avenue", zip="22222", phone=""),
        school("3", name="Cedar Lyceum", address="9 Pine Road", zip="11111", phone=""),
    ]

    def merged(self, files=None, **more):
        lists = [{"name": "ours"}, {"name": "theirs", "source": "b", "match_ids": False}]
        return build(self.OURS, {"b": self.THEIRS, **(files or {})}, lists=lists, **more)

    def test_a_school_is_on_the_frame_once_and_gains_what_the_later_list_knows(self):
        drawn = self.merged()
        frame = drawn.tables["frame"].set_index("case_id")
        assert frame.index.tolist() == ["1", "2", "3", "theirs:1"]
        assert frame.loc["1", ["county", "phone", "frame_g9"]].tolist() == ["01001", "200-555-0101", 50]
        assert drawn.tables["coverage"]["schools"].tolist() == [1, 4]
        assert drawn.tables["doubtful"][["school_id", "other_school_id"]].to_numpy().tolist() == [["2", "3"]]

    @pytest.mark.parametrize(("same", "schools", "doubtful"), [("Yes", 3, 0), ("no", 4, 0), ("", 4, 1)])
    def test_a_person_decides_in_the_table_of_doubtful_pairs(self, same, schools, doubtful):
        drawn = self.merged({"d": self.merged().tables["doubtful"].assign(same=same)}, decisions="d")
        assert (drawn.counts["frame"], (drawn.tables["doubtful"]["same"] == "").sum()) == (schools, doubtful)
        assert self.merged({"d": drawn.tables["doubtful"]}, decisions="d").counts == drawn.counts

    def test_a_table_with_no_pairs_decides_nothing(self):
        first = self.merged()
        assert self.merged({"d": first.tables["doubtful"][:0]}, decisions="d").counts == first.counts

    def test_a_decision_can_undo_a_match_and_must_name_real_schools(self):
        decision = {
            "list": "ours",
            "school_id": "1",
            "other_list": "theirs",
            "other_school_id": "2",
            "same": False,
        }
        assert self.merged(decisions=[decision], missing_county="exclude").tables["matches"].empty
        with pytest.raises(InvalidInput, match="no school '9'"):
            self.merged(decisions=[decision | {"school_id": "9"}])
