"""The step that the contributors' page prints, added to a copy of the package as it says."""

import re
import shutil
import subprocess
import sys

import pandas as pd

from tests.support.manual import ROOT, example, read


def test_a_step_is_one_file_and_one_line(tmp_path):
    shutil.copytree(ROOT / "weighting", tmp_path / "weighting")
    steps = tmp_path / "weighting" / "recipes" / "steps"
    (steps / "scale.py").write_text(example("contributing.md", "A new recipe step", "python"))
    line = re.search('`("scale": .*?)`', read("contributing.md"))[1]
    listed = (steps / "__init__.py").read_text()
    (steps / "__init__.py").write_text(listed.replace("_PLACES = {", f"_PLACES = {{{line}"))

    (tmp_path / "cases.csv").write_text("case_id,base_weight,psu\na,10,1\nb,30,2\n")
    (tmp_path / "recipe.yaml").write_text("weights: {final: {steps: [scale: {by: 2}]}}\nreplicates: {}")
    weigh = ["-c", "from server.cli import main; main()", "weigh", "recipe.yaml", "cases.csv", "--out", "out"]
    subprocess.run([sys.executable, *weigh], cwd=tmp_path, check=True)

    weights, replicates = (
        pd.read_csv(tmp_path / "out" / name, index_col=0) for name in ("weights.csv", "replicates_final.csv")
    )
    assert weights["final"].tolist() == [20, 60]
    assert replicates.to_numpy().tolist() == [[0, 40], [120, 0]]
    assert "Every weight is multiplied by one factor." in (tmp_path / "out" / "report.html").read_text()
