"""The range of Python versions is the same wherever it is stated."""

import os
import shutil
import subprocess
import sys
import tomllib

import pytest
from packaging.specifiers import SpecifierSet

from mms.resources import DASHBOARD

PROJECT = tomllib.loads((DASHBOARD / "pyproject.toml").read_text())["project"]
MINORS = [minor for minor in range(30) if f"3.{minor}" in SpecifierSet(PROJECT["requires-python"])]
RANGE = f"Python 3.{MINORS[0]} to 3.{MINORS[-1]}"


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
@pytest.mark.parametrize("minor", [MINORS[0] - 1, MINORS[0], MINORS[-1], MINORS[-1] + 1])
def test_make_says_so_outside_the_range(tmp_path, minor):
    pretence = f"import sys\nif sys.argv[0] == '-m': import os; os._exit(0)\nsys.version_info = (3, {minor}, 0)"
    (tmp_path / "sitecustomize.py").write_text(pretence)
    command = ["make", "-f", DASHBOARD / "Makefile", ".venv/bin/python", f"PYTHON={sys.executable}"]
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    made = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert (made.returncode == 0) == (minor in MINORS)
    assert (f"needs {RANGE}, and this is 3.{minor}." in made.stderr) == (minor not in MINORS)


@pytest.mark.parametrize("page", ["README.md", "docs/deployment.md"])
def test_the_docs_state_the_range(page):
    assert RANGE in (DASHBOARD / page).read_text(encoding="utf-8")
