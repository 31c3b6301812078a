import pytest
import yaml
from click.testing import CliRunner

from server.cli import main


@pytest.mark.parametrize(("flags", "key"), [([], "weights"), (["--design"], "schools")])
def test_one_name_can_be_a_recipe_and_a_design(flags, key):
    assert key in yaml.safe_load(CliRunner().invoke(main, ["example", "schools", *flags]).stdout)


def test_a_design_asked_for_as_a_recipe_is_pointed_to():
    done = CliRunner().invoke(main, ["example", "two_stage"])
    assert done.exit_code == 2
    assert "no example recipe 'two_stage'" in done.stderr
    assert "With --design: stratified, two_stage" in done.stderr
