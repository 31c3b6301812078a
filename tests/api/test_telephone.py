import pytest

from tests.support.client import table
from tests.support.studies import new_study
from tests.weighting.recipes.test_telephone import AS_IN_R, CASES_OF_R, COMPLETES, R


def test_the_services_weights_and_errors_are_rs(db):
    api = new_study(presume_eligible=False)
    api.load("cases", CASES_OF_R.to_csv(index_label="case_id"))
    controls = table("variable,level,total", [("sex*age", *row) for row in R["population"].items()])
    api.load("controls", controls, filename="population.csv")
    api.put("recipe/", AS_IN_R)
    api.freeze()
    weights = api.weights(query="limit=10000")
    assert [weights[str(case_id)] for case_id in CASES_OF_R.index[COMPLETES]] == pytest.approx(
        R["weights"]["trim"], rel=1e-9
    )
    rows = api.job("estimates/", {"mean": ["rides"], "total": ["rides"]})["estimates"]
    errors = {row["statistic"]: row["se"] for row in rows}
    assert [errors["mean"], errors["total"]] == pytest.approx(R["estimates"]["se"], rel=1e-8)
