"""A study of four schools, small enough to work by hand.

One PSU of two like counties is drawn, so each school there has 1/2. In it three of four like large schools
are drawn, which gives 3/8, and the one small school.
"""

import pytest

from fieldops.access import act_in
from fieldops.soundness import check_study
from tests.support.client import table
from tests.support.studies import member

FRAME = table(
    "school_id,county,g9,g10,black,hispanic,team",
    [
        (f"{county}{name}", county, size, size, 10, 0, "north" if name == "s" else "south")
        for county in "xy"
        for name, size in [("a", 60), ("b", 60), ("c", 60), ("d", 60), ("s", 20)]
    ],
)
DESIGN = {
    "grades": [9, 10],
    "psus": 1,
    "minimum": 1,
    "small_psus": 1,
    "min_large_ssus": 4,
    "strata": {"largest_metros": 0},
    "yields": {"runs": 2},
}


def class_list(per_grade=3, students=20):
    return {
        "classes": [
            {"name": f"{grade}{'ABCDEF'[n]}", "grade": grade, "students": students}
            for grade in (9, 10)
            for n in range(per_grade)
        ]
    }


@pytest.fixture
def schools(manager):
    """The three large schools, and then the small one."""
    manager.store_frame("schools.csv", FRAME)
    manager.job("samples/", {"name": "main", "frame": "schools", "design": {"schools": DESIGN}, "seed": 1})
    return manager.ids("size_class=large") + manager.ids("size_class=small")


def agree(api, school, body=None):
    api.record(school, "responded")
    return [
        row["case_id"] for row in api.post(f"schools/{school}/class-draws/", body or class_list())["classes"]
    ]


def answer(api, class_id, count, **fields):
    return api.post(f"classes/{class_id}/students/", {"records": [fields] * count})["case_ids"]


def test_classes_and_their_seats_carry_every_stages_probability(manager, schools):
    assert [case["base_weight"] for case in manager.all("cases/")] == pytest.approx([8 / 3] * 3 + [2])
    classes = agree(manager, schools[0])
    students = manager.all(f"cases/?case_type=student&class_case={classes[1]}")
    assert (len(classes), len(students)) == (2, 20)
    seat = students[0]
    names = ["psu", "subsample", "ssu", "grade", "class"]
    assert [float(seat["variables"][f"{name}_probability"]) for name in names] == [0.5, 1, 0.75, 1, 1 / 3]
    assert (seat["base_weight"], seat["team"], seat["variables"]["grade"]) == (
        pytest.approx(8),
        "south",
        "10",
    )
    assert len(agree(manager, schools[3], class_list(2, 10))) == 4
    assert manager.job("samples/main/replay/")["matches"]
    assert check_study(act_in("s", manager.user).study).problems == []


def test_a_supervisor_draws_classes_once_for_their_own_school_after_it_agrees(manager, schools):
    north, route = member(manager, "supervisor", "north"), f"schools/{schools[3]}/class-draws/"
    assert north.post(route, class_list(), 409)["code"] == "school_not_agreed"
    classes = agree(north, schools[3])
    assert north.post(route, class_list(), 409)["code"] == "already_drawn"
    north.post(route, class_list() | {"reason": "again"}, 403)
    assert len(north.all(route)) == 1
    assert answer(north, classes[0], 1) == [f"{classes[0]}-s1"]

    theirs = agree(manager, schools[0])
    north.post(f"schools/{schools[1]}/class-draws/", class_list(), 404)
    north.get(f"schools/{schools[0]}/class-draws/", 404)
    north.post(f"classes/{theirs[0]}/students/", {"records": [{}]}, 404)
    rates = north.get("school-rates/")["overall"]
    assert (rates["schools"]["selected"], rates["students"]["selected"]) == (1, 120)


def test_a_redraw_is_audited_and_changes_only_the_grade_that_was_wrong(manager, schools):
    route, (ninth, tenth) = f"schools/{schools[0]}/class-draws/", agree(manager, schools[0])
    answer(manager, ninth, 3)
    same = manager.post(route, class_list() | {"reason": "hoping for others"})
    assert [row["case_id"] for row in same["classes"]] == [ninth, tenth]

    longer = class_list()["classes"] + [{"name": "10D", "grade": 10, "students": 20}]
    redone = manager.post(route, {"classes": longer, "reason": "one was left out"})
    assert [(row["case_id"], row["probability"]) for row in redone["classes"]] == [
        (ninth, 1 / 3),
        (f"{schools[0]}-c3", 1 / 4),
    ]
    assert len(manager.ids("case_type=withdrawn&base_weight=")) == 21
    assert manager.get("rates/")["overall"]["counts"]["cases"] == 40
    assert manager.post(f"classes/{tenth}/students/", {"records": [{}]}, 400)["code"] == "unknown_class"
    assert manager.record(f"{tenth}-s1", "responded", 409)["code"] == "withdrawn_case"
    redraws = [
        row["details"]["reason"] for row in manager.all("audit/") if row["action"] == "classes.redrawn"
    ]
    assert sorted(redraws) == ["hoping for others", "one was left out"]
    assert manager.job("samples/main/replay/")["matches"]


def test_classes_and_students_follow_their_school_to_another_team(manager, schools):
    ninth, tenth = agree(manager, schools[0])
    manager.patch(f"cases/{tenth}/", {"team": "east"})
    manager.patch(f"cases/{schools[0]}/", {"team": "west"})
    assert (len(manager.ids("team=east")), len(manager.ids("team=west"))) == (21, 22)
    manager.patch(f"cases/{schools[0]}/", {"variables": {"sector": "private"}})
    assert len(manager.ids("sector=private")) == 43
    member(manager, "supervisor", "south").post(f"classes/{ninth}/students/", {"records": [{}]}, 404)


def test_they_follow_a_team_that_came_in_a_file_too(manager, schools):
    agree(manager, schools[0])
    result = manager.load("cases", f"case_id,team\n{schools[0]},west\n")
    assert (result["cases_changed"], result["events_added"], len(manager.ids("team=west"))) == (43, 43, 43)


def test_a_redraw_can_close_an_ineligible_grade_and_keeps_corrected_counts(manager, schools):
    manager.record(agree(manager, schools[0])[0], "ineligible")
    manager.patch(f"cases/{schools[0]}/", {"variables": {"enrolled_10": "150"}})
    tenth = {"classes": class_list()["classes"][3:], "empty_grades": [9], "reason": "grade 9 has closed"}
    assert len(manager.post(f"schools/{schools[0]}/class-draws/", tenth)["classes"]) == 1
    variables = manager.get(f"cases/{schools[0]}/")["variables"]
    assert (variables["enrolled_9"], variables["enrolled_10"]) == ("0", "150")


@pytest.mark.parametrize("by_file", [False, True])
def test_a_seat_that_was_corrected_to_pending_takes_a_new_record_whole(manager, schools, by_file):
    room = agree(manager, schools[0])[0]
    (seat,) = answer(manager, room, 1, variables={"q1": "1", "q2": "1", "grade": "10"})
    manager.post(f"cases/{seat}/corrections/", {"disposition": "pending", "reason": "another class's"})
    if by_file:
        manager.load("students", f"class_case,q1\n{room},2")
    else:
        assert answer(manager, room, 1, variables={"q1": "2"}) == [seat]
    case = manager.get(f"cases/{seat}/")
    assert [case["disposition"], *map(case["variables"].get, ("q1", "q2", "grade"))] == [
        "responded",
        "2",
        None,
        "9",
    ]


def test_added_seats_and_schools_without_classes_are_pointed_out(manager, schools):
    room = agree(manager, schools[0])[0]
    assert "adds 1 seat" in manager.post(f"classes/{room}/students/", {"records": [{}] * 21})["warnings"][0]
    assert manager.get("school-rates/")["warnings"] == []
    manager.record(schools[1], "responded")
    assert "No class has been drawn in 1 school" in manager.get("school-rates/")["warnings"][0]


def test_a_refusal_is_not_replaced(manager, schools):
    manager.record(agree(manager, schools[0])[0], "refused")
    redo = class_list(4) | {"reason": "it refused"}
    assert manager.post(f"schools/{schools[0]}/class-draws/", redo, 409)["code"] == "classes_worked"
    assert manager.post("cases/", {"case_id": "substitute"}, 409)["code"] == "closed_sample"
    assert manager.post("draws/", {"name": "nrfu", "n": 5, "dry_run": True}, 409)["code"] == "school_study"
    assert len(manager.ids()) == 46


def test_rates_worked_by_hand(manager, schools):
    ninth, tenth = agree(manager, schools[0])
    answer(manager, ninth, 15)
    answer(manager, ninth, 2, disposition="ineligible")
    manager.record(tenth, "refused")
    manager.record(schools[1], "refused")
    manager.record(schools[2], "ineligible")
    small = agree(manager, schools[3], class_list(1))
    answer(manager, small[0], 10)
    manager.record(small[1], "ineligible")

    rates = manager.get("school-rates/?by=size_class")
    overall, students = rates["overall"], (15 * 8 + 10 * 2) / (38 * 8 + 20 * 2)
    assert overall["schools"] == pytest.approx(
        {"selected": 4, "eligible": 3, "responded": 2, "unweighted": 2 / 3, "weighted": 400 / 720}
    )
    assert overall["classes"]["unweighted"] == 2 / 3
    assert overall["students"] == pytest.approx(
        {"selected": 60, "eligible": 58, "responded": 25, "unweighted": 25 / 58, "weighted": students}
    )
    assert [overall["unweighted"], overall["weighted"]] == pytest.approx(
        [2 / 3 * 25 / 58, 400 / 720 * students]
    )
    assert [group["unweighted"] for group in rates["groups"]] == pytest.approx([15 / 38 / 2, 0.5])
    (county,) = manager.get("school-rates/?by=county")["groups"]
    assert county["unweighted"] == overall["unweighted"]
    assert manager.get("rates/")["overall"]["weighted"]["response_rate"] == pytest.approx(students)
    assert manager.get("rates/?case_type=school")["overall"]["counts"]["cases"] == 4
    assert manager.get("school-rates/?as_of=2999-01-01")["overall"]["weighted"] == pytest.approx(
        overall["weighted"]
    )
    assert member(manager, "reader").get("school-rates/")["overall"] == overall

    manager.post(f"cases/{schools[3]}/corrections/", {"disposition": "refused", "reason": "it withdrew"})
    assert manager.get("school-rates/")["overall"]["students"]["unweighted"] == 15 / 38


def test_the_default_recipe_weights_students_to_the_enrolment(manager, schools):
    for school, count in [(schools[0], 10), (schools[1], 15)]:
        for class_id in agree(manager, school):
            answer(manager, class_id, count)
    manager.record(schools[2], "refused")
    for class_id in agree(manager, schools[3], class_list(1)):
        answer(manager, class_id, 8)
    manager.freeze()
    weights = manager.weights()
    # The school's weight, 3/2 for the one that refused, and enrolled over responding.
    assert weights[f"{schools[0]}-c1-s1"] == pytest.approx(8 / 3 * 3 / 2 * 60 / 10)
    assert weights[f"{schools[3]}-c1-s1"] == pytest.approx(2 * 20 / 8)
    assert [weights[schools[0]], weights[f"{schools[0]}-c1"], weights[f"{schools[0]}-c1-s20"]] == [
        None,
        None,
        0,
    ]
    assert sum(filter(None, weights.values())) == pytest.approx(2 * (4 * 120 + 40))


def test_a_run_points_out_classes_that_its_weights_go_against(manager, schools):
    ninth, tenth = agree(manager, schools[0])
    answer(manager, tenth, 10)
    manager.record(ninth, "ineligible")
    manager.post(f"cases/{tenth}/corrections/", {"disposition": "refused", "reason": "the teacher withdrew"})
    said = " ".join(manager.freeze()["warnings"])
    assert f"{ninth!r} is ineligible" in said
    assert f"{tenth!r} refused" in said


class TestStudentFiles:
    @pytest.fixture
    def room(self, manager, schools):
        return agree(manager, schools[0], class_list(students=3))[0]

    def test_rows_take_the_seats_in_order_and_a_longer_file_adds_only_what_is_new(self, manager, room):
        rows = [(room, "female", 1), (room, "male", 0), (room, "male", 1), (room, "", 1)]
        first, whole = (table("Class Case,sex,hispanic", part) for part in (rows[:2], rows))
        assert manager.load("students", first)["cases_changed"] == 3  # the class too
        assert not manager.load("students", first)["changed"]
        results = [manager.load("students", whole, dry_run=dry) for dry in (True, False)]
        assert [
            [each[f"cases_{name}"] for name in ("created", "changed", "unchanged")] for each in results
        ] == [[1, 1, 2]] * 2
        assert results[0]["disposition_changes"] == results[1]["disposition_changes"]
        assert results[0]["events_added"] == results[1]["events_added"]
        seats = manager.all(f"cases/?class_case={room}")
        assert [(case["disposition"], case["variables"].get("sex")) for case in seats] == [
            ("responded", sex) for sex in (None, "female", "male", "male", None)
        ]
        assert len({case["base_weight"] for case in seats}) == 1

    @pytest.mark.parametrize("dry_run", [True, False])
    def test_a_record_cannot_set_what_the_draw_settled(self, manager, room, dry_run):
        content = f"class_case,student,class_probability\n{room},4,1"
        assert manager.load("students", content, "failed", dry_run=dry_run)["code"] == "locked_variable"

    def test_a_second_file_cannot_overwrite_the_first_unless_it_numbers_its_students(self, manager, room):
        manager.load("students", f"class_case,sex\n{room},female")
        assert (
            "Number the rows" in manager.load("students", f"class_case,sex\n{room},male", "failed")["message"]
        )
        manager.load(
            "students", f"class_case,student,sex,disposition\n{room},2,male,A", codes={"A": "noncontact"}
        )
        assert manager.ids("disposition=noncontact&sex=male") == [f"{room}-s2"]

    @pytest.mark.parametrize(
        ("rows", "cause"),
        [
            ("{0},1 nowhere,1", "not a drawn class"),
            ("{0},1 {0},1", "given twice"),
            ("{0},1 {0},1001", "no gap"),
            ("{0},1 {0},", "from 1"),
        ],
    )
    def test_a_faulty_file_is_refused_whole(self, manager, room, rows, cause):
        error = manager.load(
            "students", "\n".join(["class_case,student", *rows.format(room).split()]), "failed"
        )
        assert cause in error["message"]
        assert "Row 3" in error["message"]
        assert manager.ids("case_type=student&disposition=responded") == []
