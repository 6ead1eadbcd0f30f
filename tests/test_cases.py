"""Each spec of tests/cases against the answer in its `# expect:` line, under every method."""

import json
import re
from pathlib import Path

import pytest

from lrpdsl.cli import execute

CASES = Path(__file__).parent / "cases"
TOLERANCE = 2e-3  # the expected costs have three decimals
LIMITS = {
    "heuristic": ["--iterations", "30000", "--threads", "1"],
    "milp": [],
    "bound": ["--time-limit", "3"],
    "all": [],
}


def cases(kind):
    for spec in sorted(CASES.glob("*/*.lrp")):
        header = re.search(r"^# expect: (.+)$", spec.read_text(encoding="utf-8"), re.MULTILINE)
        expected, *words = header[1].split()
        assert expected in ("cost", "infeasible", "error")
        if expected == kind:
            yield pytest.param(spec, words, id=f"{spec.parent.name}/{spec.stem}")


@pytest.fixture(params=LIMITS)
def method(request):
    return request.param


@pytest.fixture
def solve(method, capsys):
    def run(spec):
        status = execute(["solve", str(spec), "--json", "--method", method, *LIMITS[method]])
        result = json.loads(capsys.readouterr().out)
        assert result["faults"] == []
        return status, result

    return run


@pytest.mark.parametrize(("spec", "words"), list(cases("cost")))
def test_the_optimum_is_found_and_no_bound_exceeds_it(spec, words, method, solve):
    optimum = float(words[0])
    status, result = solve(spec)
    assert status == 0
    if method != "heuristic":
        assert result["lower_bound"] <= optimum + TOLERANCE
    if method != "bound":
        assert result["cost"] == pytest.approx(optimum, abs=TOLERANCE)
        assert sum(result["costs"].values()) == pytest.approx(result["cost"], abs=TOLERANCE)
        assert result["status"] == ("feasible" if method == "heuristic" else "optimal")


@pytest.mark.parametrize(("spec", "words"), list(cases("infeasible")))
def test_a_spec_without_a_plan_gets_its_reasons(spec, words, method, solve):
    status, result = solve(spec)
    proves = method in ("all", "milp")
    assert result["status"] in (["infeasible"] if proves else ["infeasible", "unknown"])
    assert status == 1 or (method == "bound" and result["lower_bound"] is not None)
    assert result["reasons"]
    assert [word for word in words if word not in " ".join(result["reasons"])] == []


@pytest.mark.parametrize(("spec", "words"), list(cases("error")))
def test_a_bad_spec_gets_a_located_error(spec, words, capsys):
    assert execute(["solve", str(spec), "--json"]) == 2
    printed = capsys.readouterr()
    assert printed.out == ""
    assert [word for word in words if word not in printed.err] == []
