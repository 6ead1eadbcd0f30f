"""The code of the tutorials runs, and each `print` prints what its comment says."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[2] / "docs"


@pytest.mark.parametrize("page", ["python.md", "extensions.md", "search.md", "sweeps.md"])
def test_a_tutorial_prints_what_it_says(page, tmp_path):
    text = (DOCS / page).read_text(encoding="utf-8")
    code = "\n".join(re.findall(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL))
    expected = re.findall(r"^ *print\(.*\)  # (.*)$", code, re.MULTILINE)
    shutil.copytree(DOCS.parent / "examples", tmp_path / "examples")
    # From standard input, so that, as in a notebook, no file holds the classes.
    run = subprocess.run(
        [sys.executable, "-"], input=code, cwd=tmp_path, capture_output=True, text=True
    )
    assert run.stderr == ""
    assert run.stdout.splitlines() == expected != []
