"""The code of the tutorials runs, and each `print` prints what its comment says."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import lrpdsl

DOCS = Path(__file__).parents[2] / "docs"
RULES = (DOCS / "rules.md").read_text(encoding="utf-8")
SPECS = re.findall(r"^```lrp\n(.*?)^# (gives|error:) (.*?)\n```", RULES, re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize(
    "page", ["python.md", "extensions.md", "search.md", "sweeps.md", "answers.md"]
)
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


@pytest.mark.parametrize("number", range(RULES.count("```lrp")))
def test_a_spec_on_the_page_of_rules_gives_what_it_says(number, monkeypatch):
    spec, kind, outcome = SPECS[number]
    monkeypatch.chdir(DOCS.parent)
    if kind == "error:":
        with pytest.raises(lrpdsl.SpecError, match=re.escape(outcome)):
            lrpdsl.loads(spec)
        return
    problem = lrpdsl.loads(spec)
    result = lrpdsl.solve(problem, method="heuristic", iterations=20000, threads=1)
    assert (problem.warnings, result.faults) == ((), ())
    figures = {"cost": result.cost} | result.costs | result.totals
    for name, figure in map(str.split, outcome.split(", ")):
        assert figures[name] == pytest.approx(float(figure), abs=0.005)
