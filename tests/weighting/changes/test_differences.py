from weighting.changes.differences import control_changes, document_changes


def test_a_step_that_is_put_in_leaves_the_others_paired():
    before = {"final": {"steps": [{"nonresponse": {"upper": 5}}, {"calibrate": {"upper": 3}}, {"trim": {}}]}}
    after = {"final": {"steps": [{"subset": {}}, {"nonresponse": {"upper": 5}}, {"calibrate": {"upper": 4}}]}}
    assert list(document_changes(before, after)) == [
        {"place": "final.steps[0]", "after": {"subset": {}}},
        {"place": "final.steps[2].calibrate.upper", "before": 3, "after": 4},
        {"place": "final.steps[2]", "before": {"trim": {}}},
    ]


def test_null_differs_from_a_key_that_is_left_out_and_order_does_not():
    assert list(document_changes({"psu": None}, {})) == [{"place": "psu", "before": None}]
    assert list(document_changes({"a": 1, "b": 2}, {"b": 2, "a": 1})) == []


def test_controls_match_across_spellings():
    before = {"Totals.csv": {"sex": {"F": 5.0, "M": 4.0}, "age": {"1": 9.0}}}
    after = {"totals": {"Sex": {"f": 5.0, "M": 6.0, "X": 1.0}, "age": {"1.0": 9.0}}}
    assert [(row["level"], row["before"], row["after"]) for row in control_changes(before, after)] == [
        ("M", 4, 6),
        ("X", None, 1),
    ]
