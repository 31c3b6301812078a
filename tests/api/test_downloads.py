import base64
import hashlib
import json
import tempfile

import numpy as np
import pandas as pd
import pytest
from django.test import Client
from numpy.testing import assert_array_equal

from fieldops.exports import fitting
from fieldops.exports.formats import FORMATS, Format
from tests.support import clustered
from tests.support.client import table
from tests.support.exports import read_with_pandas, read_with_r
from tests.support.studies import member
from weighting.files import weigh_files
from weighting.jobs import runs

REPLICATES = "weights/composite/?replicates=true"
IDS = ["001017", "1017", "NA", "A/7", "12.0", "=1+1", "ü"]


def fetch(api, path, status=200, **headers):
    response = Client().get(
        f"/api/v1/studies/s/{path}", headers={"Authorization": f"Bearer {api.token}", **headers}
    )
    response.body = b"".join(response.streaming_content) if response.streaming else response.content
    assert response.status_code == status, response.body
    return response


def saved(api, path, format, folder):
    file = folder / f"{format}.{FORMATS[format].extension}"
    file.write_bytes(fetch(api, f"{path}&format={format}").body)
    return file


@pytest.fixture
def replicated(manager, monkeypatch):
    """The weights and replicates as JSON gives them, which have ineligible cases and nonrespondents."""
    monkeypatch.setattr(runs, "ROWS_IN_A_GROUP", 100)
    cases = clustered.cases(followed_up=True)
    cases.loc[cases.index[cases["disposition"] == "responded"][0], "disposition"] = "ineligible"
    manager.load("cases", cases.to_csv())
    manager.put("recipe/", {"weights": clustered.TWO_PHASE_SETS, "replicates": {"block_size": 5}})
    manager.freeze()
    rows = manager.all(REPLICATES)
    matrix = np.array([[row["weight"], *(row["replicates"] or [None] * 12)] for row in rows], dtype=float)
    assert np.isnan(matrix).any()
    assert (matrix[:, 0] == 0).any()
    return matrix


@pytest.fixture
def awkward(manager):
    rows = [(case_id, (n + 1) / 3, "north" if n else "south", "007", "x") for n, case_id in enumerate(IDS)]
    manager.load("cases", table("case_id,base_weight,team,zip code,phase", rows))
    for case_id in IDS[:3]:
        manager.record(case_id, "responded")
    manager.record("ü", "deceased", date_of_death="2016-03-03")
    manager.freeze("first")  # at sequence 12: the rules, seven cases and four outcomes
    return manager


def test_pandas_reads_each_format_back_to_the_published_numbers(manager, replicated, tmp_path):
    reader = member(manager, "reader")
    for format in FORMATS:
        found = read_with_pandas(saved(reader, REPLICATES, format, tmp_path), format)
        assert list(found) == ["case_id", "weight", *(f"rep_{n}" for n in range(1, 13))]
        assert found["case_id"].tolist() == [str(n) for n in range(480)]
        assert_array_equal(found.iloc[:, 1:], replicated, format)
        factors = read_with_pandas(saved(reader, "weights/composite/factors/?", format, tmp_path), format)
        assert_array_equal(factors["weight"], replicated[:, 0])


def test_r_reads_each_format_back_to_the_published_numbers(manager, replicated, tmp_path):
    paths = {
        name: saved(manager, REPLICATES, name, tmp_path) for name in ("csv", "dta", "sav", "xpt", "xpt8")
    }
    for name, file in read_with_r(paths).items():
        found = np.array([column["values"] for column in list(file.values())[1:]]).T
        np.testing.assert_allclose(found, replicated, rtol=2**-52 if name == "csv" else 0)
        assert name == "csv" or file["rep_12"]["label"] == "Replicate weight 12, set composite"


@pytest.mark.parametrize("format", ["parquet", "dta", "sav", "xpt", "xpt8"])
def test_a_case_list_keeps_ids_codes_and_dates(awkward, format, tmp_path):
    found = read_with_pandas(saved(awkward, "cases/?", format, tmp_path), format)
    assert found["case_id"].tolist() == IDS
    assert found.iloc[:, 1].tolist() == [(n + 1) / 3 for n in range(7)]
    assert found.iloc[:, 6].tolist() == ["responded"] * 3 + ["pending"] * 3 + ["deceased"]
    assert found.iloc[:, 9].tolist() == [1, 1, 1, 0, 0, 0, 0]
    assert found.iloc[0, -2:].tolist() == ["007", "x"]
    died = found.iloc[:, 11]
    assert died.isna().tolist() == [True] * 6 + [False]
    day = (
        pd.Timestamp("1960-01-01") + pd.Timedelta(days=died[6]) if format == "xpt" else pd.Timestamp(died[6])
    )
    assert day == pd.Timestamp("2016-03-03")


@pytest.mark.parametrize("format", ["csv", "excel", "parquet", "dta", "sav", "xpt8"])
def test_a_case_list_imports_again_as_no_change_and_weighs_as_the_study_did(manager, format, tmp_path):
    rows = [(case_id, (n + 1) / 3, "007", "responded" if n else "refused") for n, case_id in enumerate(IDS)]
    manager.load("cases", table("case_id,base_weight,zip code,disposition", rows))
    manager.freeze()
    path = saved(manager, "cases/?", format, tmp_path)
    assert not manager.load("cases", path.read_bytes(), filename=path.name)["changed"]
    (tmp_path / "recipe.json").write_text(json.dumps(manager.get("recipe/")))
    record = weigh_files(tmp_path / "recipe.json", path, tmp_path / "out", exact=True)
    assert not any("another `eligibility` or `respondent`" in warning for warning in record["warnings"])
    found = read_with_pandas(tmp_path / "out/weights.csv", "csv")
    assert dict(found.to_numpy()) == manager.weights()


def test_a_case_list_has_the_studys_own_labels(awkward, tmp_path):
    awkward.patch("", {"dispositions": {"moved": {"aapor_class": "NC", "label": "Moved away"}}})
    files = read_with_r({name: saved(awkward, "cases/?", name, tmp_path) for name in ("sav", "dta", "xpt")})
    assert files["sav"]["disposition"]["labels"]["Moved away"] == "moved"
    assert files["dta"]["phase"]["labels"] == {"Phase 1": 1, "Phase 2": 2}
    assert files["dta"]["variables_phase"]["label"] == "variables.phase"
    assert files["xpt"]["base_wei"]["label"] == "base_weight: Base weight"


def test_a_supervisor_gets_their_team_alone_and_a_reader_no_cases(awkward, tmp_path):
    supervisor = member(awkward, "supervisor", "south")
    for format in FORMATS:
        found = read_with_pandas(saved(supervisor, "cases/?", format, tmp_path), format)
        assert found["case_id"].str.strip().tolist() == ["001017"]
    tag = fetch(awkward, "weights/final/?format=dta")["ETag"]
    fetch(supervisor, "weights/final/?format=dta", 403, if_none_match=tag)
    fetch(member(awkward, "reader"), "cases/?format=dta", 403)


@pytest.mark.parametrize("path", ["weights/final/?", "weights/final/factors/?", "cases/?", "status/?"])
def test_each_file_has_its_checksum_and_is_not_sent_twice(awkward, path):
    for name, format in FORMATS.items():
        first = fetch(awkward, f"{path}format={name}")
        digest = hashlib.sha256(first.body)
        assert (first["Fieldops-Sha256"], first["ETag"]) == (digest.hexdigest(), f'"{digest.hexdigest()}"')
        assert first["Repr-Digest"] == f"sha-256=:{base64.b64encode(digest.digest()).decode()}:"
        assert (first["Content-Type"], int(first["Content-Length"])) == (format.media_type, len(first.body))
        assert first["Content-Disposition"].endswith(f'.{format.extension}"')
        again = fetch(awkward, f"{path}format={name}", 304, if_none_match=f'"other", W/{first["ETag"]}')
        assert (again.body, again["ETag"]) == (b"", first["ETag"])
        assert fetch(awkward, f"{path}format={name}", if_none_match='"other"').body == first.body


def test_a_304_needs_no_writing_and_still_says_that_the_ledger_has_moved_on(awkward, monkeypatch):
    def facts(response):
        return [
            response[f"Fieldops-{key}"] for key in ("Freeze", "Behind-Ledger", "Sequence", "Ledger-Sequence")
        ]

    first = fetch(awkward, "weights/final/?format=sav")
    assert facts(first) == ["first", "false", "12", "12"]
    awkward.record("12.0", "responded")
    with monkeypatch.context() as patch:
        patch.setattr(Format, "write", lambda *_, **__: pytest.fail("It was written again."))
        again = fetch(awkward, "weights/final/?format=sav", 304, if_none_match=first["ETag"])
    assert (
        facts(again)
        == facts(fetch(awkward, "status/?freeze=first&format=csv"))
        == ["first", "true", "12", "13"]
    )
    awkward.job("freezes/first/runs/")
    fetch(awkward, "weights/final/?format=sav", 304, if_none_match=first["ETag"])  # the same weights again
    awkward.freeze("second")
    newer = fetch(awkward, "weights/final/?format=sav", if_none_match=first["ETag"])
    assert facts(newer) == ["second", "false", "13", "13"]


def test_exact_text_has_a_tag_of_its_own(awkward):
    tag = fetch(awkward, "weights/final/?format=csv")["ETag"]
    assert b"\r\n=1+1," in fetch(awkward, "weights/final/?format=csv&exact=true", if_none_match=tag).body
    assert awkward.get("weights/final/?format=excel&exact=true", 400)["code"] == "unknown_format"


def test_a_case_list_says_where_the_ledger_stood_and_changes_with_its_cases(awkward):
    north, south = (fetch(awkward, f"cases/?format=csv&team={team}") for team in ("north", "south"))
    awkward.record("12.0", "refused")
    assert (
        fetch(awkward, "cases/?format=csv&team=south", 304, if_none_match=south["ETag"])["Fieldops-Sequence"]
        == "13"
    )
    assert b"refused" in fetch(awkward, "cases/?format=csv&team=north", if_none_match=north["ETag"]).body
    assert north["Fieldops-Sequence"] == "12"


def test_a_jobs_table_says_which_freeze_it_is_from(awkward):
    job = awkward.post("estimates/", {"mean": ["base_weight"]}, 202)
    awkward.finish(job)
    assert fetch(awkward, f"jobs/{job['id']}/tables/estimates/?format=dta")["Fieldops-Freeze"] == "first"


def test_too_large_a_file_is_refused_and_no_download_leaves_a_file_behind(awkward, monkeypatch, tmp_path):
    monkeypatch.setattr(fitting, "MOST_CELLS", 13)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    error = awkward.get("weights/final/?format=dta", 400)
    assert (error["code"], "csv or parquet" in error["hint"]) == ("too_large_for_format", True)
    tag = fetch(awkward, "cases/?format=parquet")["ETag"]
    fetch(awkward, "cases/?format=parquet", 304, if_none_match=tag)
    assert list(tmp_path.iterdir()) == []
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "missing"))
    assert awkward.get("cases/?format=csv", 409)["code"] == "cannot_write"
