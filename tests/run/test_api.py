"""The public Python names."""

import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import lrpdsl
from tests.run.fakes import BEST, on_a_line

ROOT = Path(__file__).parents[2]
PUBLIC = {
    *("load", "loads", "solve", "sweep", "verify", "to_pyomo", "plan_from"),
    *("Problem", "Result", "Progress", "Verdict", "SpecError", "SolverFaultWarning"),
    *("Sweep", "Scenario", "explain", "Explanation", "compare", "PlanComparison"),
    *("Plan", "Route", "Stop", "Shipment", "SupplyRoute"),
    *("Variant", "Field", "Stage", "RouteView", "PlanView", "Diagnostic"),
}


def python(code, folder):
    script = folder / "script.py"
    script.write_text(code)
    return subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)


def test_the_public_names_are_these_and_the_manual_lists_them():
    assert set(lrpdsl.__all__) == PUBLIC
    assert all(getattr(lrpdsl, name).__name__ == name for name in PUBLIC)
    table = (ROOT / "docs" / "python.md").read_text().partition("## The names")[2]
    assert set(re.findall(r"`(\w+)", table)) >= PUBLIC
    assert callable(lrpdsl.testing.check_extension)


@pytest.mark.parametrize(
    "imports",
    [
        "import lrpdsl.verifier",
        "import lrpdsl; lrpdsl.verify; import lrpdsl.verifier.names",
        "from lrpdsl.verifier import to_nodes; import lrpdsl",
    ],
)
def test_verify_is_the_function_whatever_was_imported(imports, tmp_path):
    code = f"{imports}\nfrom lrpdsl import verify\nprint(verify is lrpdsl.verify, callable(verify))"
    assert python(code, tmp_path).stdout == "True True\n"


def test_a_script_without_a_main_guard_runs_once_and_in_silence(tmp_path):
    spec = ROOT / "tests" / "cases" / "core" / "own_depot.lrp"
    code = f"import lrpdsl\nprint(lrpdsl.solve(lrpdsl.load({str(spec)!r})).status)"
    run = python(code, tmp_path)
    assert (run.stdout, run.stderr) == ("optimal\n", "")


def test_threads_solve_problems_side_by_side():
    with ThreadPoolExecutor() as pool:
        results = pool.map(lambda size: lrpdsl.solve(on_a_line(size)), [2, 3, 4])
    assert [result.cost for result in results] == [4, 6, 8]


def test_a_fault_is_a_python_warning(monkeypatch):
    monkeypatch.setattr(
        "lrpdsl.backends.milp.run", lambda problem, link, **_: link.offer_plan(BEST, 5)
    )
    with pytest.warns(lrpdsl.SolverFaultWarning, match="priced a plan at 5"):
        assert lrpdsl.solve(on_a_line(3), method="milp").cost == 6


def test_what_is_no_problem_or_no_plan_is_bad_input():
    with pytest.raises(lrpdsl.SpecError, match="not a str"):
        lrpdsl.solve("spec.lrp")
    with pytest.raises(lrpdsl.SpecError, match="not None"):
        lrpdsl.verify(on_a_line(1), None)
