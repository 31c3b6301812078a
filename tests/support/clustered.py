"""The simulated clustered survey of tests/references/variance.R, and what R made of it."""

import json
from pathlib import Path

import pandas as pd
from numpy.testing import assert_allclose

R = json.loads((Path(__file__).parents[1] / "references" / "variance.json").read_text())
FOLLOW_UP = ["disposition", "nrfu", "nrfu_probability"]
TOTALS = "variable,level,total\r\n" + "".join(
    f"{name},{level},{total}\r\n" for name, totals in R["controls"].items() for level, total in totals.items()
)
QUESTIONS = {
    "mean": {"mean": "income"},
    "total": {"total": "income"},
    "proportion": {"proportion": "easy"},
    "ratio": {"ratio": [["income", "rooms"]]},
    "domains": {"mean": "smokes", "by": "region"},
    "domain_totals": {"total": "rooms", "by": "region"},
    "differences": {"mean": "smokes", "by": "region", "compare": "domains"},
}
_TO_FRAME = {"calibrate": {"terms": ["sex", "region"], "controls": "frame"}}
TWO_PHASE_SETS = {
    "both": {"steps": [{"nonresponse": {"method": "classes", "terms": ["easy"]}}, _TO_FRAME]},
    "first": {"phase": 1, "publish": False, "steps": [_TO_FRAME]},
    "agreeing": {
        "from": "first",
        "publish": False,
        "steps": [{"calibrate": {"terms": ["sex", "region", "smokes"], "controls": {"set": "both"}}}],
    },
    "composite": {"steps": [{"combine": {"sets": ["agreeing", "both"], "by": "uwe"}}]},
    "dual": {
        "steps": [
            {
                "dual_frame": {
                    "sets": ["first", "both"],
                    "by": "uwe",
                    "terms": ["sex", "region"],
                    "agree_on": ["smokes"],
                }
            }
        ]
    },
}


def cases(*, followed_up=False):
    """Without the follow-up, every case has responded."""
    frame = pd.DataFrame(R["cases"]).rename(columns={"weight": "base_weight"}).rename_axis("case_id")
    return frame if followed_up else frame.drop(columns=FOLLOW_UP).assign(disposition="responded")


def assert_as_in_r(rows, reference):
    """The last rows, since differences follow the estimates that they are taken from."""
    expected = pd.DataFrame({key: pd.Series(values) for key, values in reference.items()})
    assert_allclose(pd.DataFrame(rows).tail(len(expected))[list(expected)], expected, rtol=1e-9)
