"""Each command's output and exit status."""

import json
from pathlib import Path

import highspy
import pytest

import lrpdsl

TWO_VANS = {
    "open_depots": ["A"],
    "routes": [
        {"depot": "A", "vehicle": "van", "stops": [{"customer": name}]} for name in ("c1", "c2")
    ],
}


def test_solve_prints_a_summary(lrpc):
    outcome = lrpc("solve spec.lrp")
    assert outcome.status == 0
    assert "Optimal: the plan costs 22.00" in outcome.out


def test_set_and_use_shape_the_spec(lrpc):
    Path("city.lrp").write_text("travel manhattan")
    assert lrpc("solve spec.lrp --json --set far=7 --use city.lrp").json["cost"] == 10 + 20


def test_a_result_verifies(lrpc):
    Path("plan.json").write_text(lrpc("solve spec.lrp --json").out)
    outcome = lrpc("verify spec.lrp plan.json --json")
    assert outcome.status == 0
    assert outcome.json == {
        "format": 1,
        "valid": True,
        "cost": 22,
        "costs": {"opening": 10, "distance": 12},
        "totals": {},
        "violations": [],
    }


def test_an_invalid_plan_is_priced_and_exits_1(lrpc):
    Path("plan.json").write_text(json.dumps(TWO_VANS | {"routes": TWO_VANS["routes"][:1]}))
    outcome = lrpc("verify spec.lrp plan.json")
    assert outcome.status == 1
    assert "c2" in outcome.out
    assert "16.00" in outcome.out


def test_the_summary_shows_the_saving_on_a_start(lrpc):
    Path("today.json").write_text(json.dumps(TWO_VANS))
    assert "It saves 2.00 (8.33%)" in lrpc("solve spec.lrp --start today.json").out


def test_a_setting_that_the_method_does_not_use_is_a_warning_on_standard_error(lrpc):
    outcome = lrpc("solve spec.lrp --json --method milp --iterations 5")
    assert outcome.json["status"] == "optimal"
    assert "warning: the setting iterations = 5 has no effect" in outcome.err


def test_what_an_extension_prints_stays_out_of_the_json(lrpc):
    Path("chatty.py").write_text(
        "import lrpdsl\n"
        "print('hello')\n"
        "class Chatty(lrpdsl.Variant):\n"
        "    'Says hello.'\n"
        "    fields = [lrpdsl.Field('customers', 'mood', float, 0.0)]\n"
    )
    outcome = lrpc("list --json --extension chatty.py")
    assert outcome.json["extensions"] == {"chatty": "Says hello."}
    assert "hello" in outcome.err


def test_check_shows_each_setting_and_where_it_came_from(lrpc):
    outcome = lrpc("check spec.lrp --json")
    (capacity,) = [each for each in outcome.json["settings"] if "van.capacity" in each["name"]]
    assert (outcome.status, capacity["value"]) == (0, "5")
    assert capacity["origin"].startswith("spec.lrp:13")
    assert "spec.lrp:13" in lrpc("check spec.lrp").out


def test_check_wraps_a_long_value(lrpc):
    Path("long.lrp").write_text(f"pipeline long = {' -> '.join(['anneal'] * 40)}")
    text = lrpc("check long.lrp").out
    assert text.count("anneal") == 40
    assert max(map(len, text.splitlines())) < 100


def test_check_accepts_a_model_without_rows_and_solve_does_not(lrpc):
    Path("model.lrp").write_text("windows hard")
    assert "still needs" in lrpc("check model.lrp").out
    assert lrpc("solve model.lrp").status == 2


def test_check_shows_an_obstacle(lrpc):
    Path("few.lrp").write_text("vehicle van { max_distance = 1 }")
    assert "no plan exists" in lrpc("check spec.lrp --use few.lrp").out


@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
def test_a_compiled_model_has_the_same_optimum(lrpc, name, caplog):
    assert lrpc(f"compile spec.lrp --to {name}") == (0, f"Wrote the MILP to {name}.\n", "")
    assert not caplog.records
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(name)
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(22)


def test_list_names_everything_on_offer(lrpc):
    offer = lrpc("list --json").json
    assert "clrp" in offer["models"]
    assert all("default" in offer[kind] for kind in ("pipelines", "formulations", "bounds"))
    text = lrpc("list").out
    assert all(name in text for name in offer["stages"])


def test_version(lrpc):
    assert lrpc("--version")[:2] == (0, f"lrpc {lrpdsl.__version__}\n")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve absent.lrp", "absent.lrp"),
        ("solve .", "."),
        ("solve spec.lrp --set far", "NAME=VALUE"),
        ("solve spec.lrp --set far=1 --set far=2", "twice"),
        ("solve spec.lrp --set fra=2", "far"),
        ("solve spec.lrp --time-limit soon", "soon"),
        ("solve spec.lrp --time-limit -1", "time limit"),
        ("solve spec.lrp --method mlip", "did you mean 'milp'"),
        ("solve spec.lrp --start absent.json", "absent.json"),
        ("solve spec.lrp --extension absent.py", "absent.py"),
        ("verify spec.lrp spec.lrp", "a plan is JSON"),
        ("compile spec.lrp --to model.doc", ".mps"),
        ("compile spec.lrp --to absent/model.lp", "model.lp"),
        ("compile spec.lrp --to model.lp --formulation x", "no formulation 'x'"),
        ("slove spec.lrp", "slove"),
    ],
)
def test_bad_input_exits_2_with_its_cause(lrpc, line, words):
    outcome = lrpc(f"{line} --json")
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err


def test_a_bug_is_one_line_and_not_a_traceback(lrpc, monkeypatch):
    monkeypatch.setattr("lrpdsl.language.load", lambda *_, **__: 1 / 0)
    outcome = lrpc("solve spec.lrp")
    assert outcome.status == 1
    assert outcome.err.startswith("lrpc failed: ZeroDivisionError")
    assert outcome.err.count("\n") == 1
