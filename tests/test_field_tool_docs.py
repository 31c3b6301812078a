"""The field tool examples of docs/files.md, run as they are printed."""

import os
import shutil
import subprocess

import pytest

from fieldops.imports.request import ImportRequest, Mapping
from fieldops.layouts.tools import TOOLS
from fieldops.tables.documents import read_document
from tests.support.field_tools import CASES, qualtrics
from tests.support.manual import example, read, script
from tests.support.processes import PATIENCE, installation


@pytest.mark.skipif(not (shutil.which("bash") and shutil.which("curl")), reason="needs bash and curl")
def test_the_second_days_file_alone_is_enough(tmp_path):
    monday = qualtrics().content
    (tmp_path / "monday.csv").write_text(monday)
    (tmp_path / "tuesday.csv").write_text(monday.replace("60,0", "100,1"))
    with installation("sqlite", tmp_path / "home") as installed:
        site = installed.serve()
        site.json("POST", "studies/", json={"slug": "s", "name": "s", "status_date": "2016-03-03"})
        site.send_file("studies/s/", "cases", CASES)
        token = site.http.headers["Authorization"].removeprefix("Bearer ")
        settings = {"STUDY": f"{site.root}studies/s", "TOKEN": token, "no_proxy": "127.0.0.1"}
        lines = script("files.md", "bash")
        subprocess.run(
            ["bash", "-ec", lines], cwd=tmp_path, env=os.environ | settings, timeout=PATIENCE, check=True
        )
        result = site.finish(site.json("GET", "studies/s/jobs/")["results"][0])
    assert result["disposition_changes"] == [{"before": "partial", "after": "responded", "cases": 1}]


def test_the_example_mapping_is_valid_and_every_status_and_option_is_described():
    mapping = read_document(example("files.md", "Saved mappings", "yaml").encode(), "m")
    assert Mapping.parse(mapping, "mapping").statuses == {"has_issues": None}
    names = [
        *ImportRequest.model_fields,
        *TOOLS,
        *(status for tool in TOOLS.values() for status in tool.statuses),
    ]
    page = read("files.md")
    assert [name for name in names if f"`{name}`" not in page] == []
