"""Pastes each snippet of the cookbook alone into an empty file."""

import subprocess
import tomllib

import pytest
from test_manual import PAGES, PROGRAM, SOURCE

RECIPES = PAGES["cookbook.md"].files


def test_every_snippet_is_a_named_recipe():
    assert len(RECIPES) == (SOURCE / "docs/cookbook.md").read_text(encoding="utf-8").count("```toml")


@pytest.mark.parametrize("name", RECIPES)
def test_a_snippet_is_its_example_and_solves_alone(name, tmp_path):
    example = (SOURCE / "inputs/examples" / name).read_text(encoding="utf-8")
    assert tomllib.loads(RECIPES[name]) == tomllib.loads(example)
    (tmp_path / name).write_text(RECIPES[name], encoding="utf-8")
    # The short horizon keeps this quick, but draws a warning of its own.
    for command in (["check", name], ["solve", name, "--set=solver.horizon=12"]):
        done = subprocess.run([PROGRAM, *command], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        assert command[0] == "solve" or "warning" not in done.stderr
