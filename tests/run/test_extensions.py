"""The example extensions in every back end, and faulty ones through the command line."""

import pickle
import re
from pathlib import Path

import pytest

import lrpdsl
from lrpdsl.cli import execute
from lrpdsl.testing import brute_force, check_extension

EXAMPLES = Path(__file__).parents[2] / "examples" / "extensions"
# By example: its optimum, and the optimum without its rule.
OPTIMA = {
    "chilled_first": (50 + 40 + 1300**0.5 + 20 + 40 + 30, 50 + 140),
    "fuel": (52, 40),
    "depot_groups": (20 + 45 + 20 + 20 + 2 * 200**0.5 + 200**0.5 + 800**0.5, 100 + 2 * 200**0.5),
}
STATEMENTS = {
    "chilled_first": "chilled first",
    "fuel": "fuel { rate = 0.1 }",
    "depot_groups": "one depot per group",
}
# The small van must reload, and each rule changes the optimum.
MIXED = """
depots {
  | id | x  | y | opening_cost | group |
  | A  | 0  | 0 | 1            | west  |
  | B  | 60 | 0 | 2            | west  |
}
facilities {
  | id | x  | y  |
  | F  | 25 | 12 |
}
customers {
  | id | x  | y  | demand | chilled |
  | c1 | 0  | 10 | 1      | false   |
  | c2 | 10 | 14 | 2      | true    |
  | c3 | 12 | 2  | 1      | false   |
  | c4 | 55 | 10 | 4      | true    |
}
vehicle van   { capacity = 4, fixed_cost = 9 }
vehicle lorry { capacity = 8, fixed_cost = 12, thirst = 0.3, count = 1 }
reload at facilities, depot
"""


def example(name):
    return lrpdsl.load(EXAMPLES / f"{name}.lrp", extensions=[EXAMPLES / f"{name}.py"])


def mixed(*names):
    """With all three extensions' fields, and the statements of `names`."""
    text = MIXED + "\n".join(STATEMENTS[name] for name in names)
    return lrpdsl.loads(text, extensions=[EXAMPLES / f"{name}.py" for name in STATEMENTS])


def assert_every_method_agrees(problem, optimum):
    assert brute_force(problem).cost == pytest.approx(optimum)
    for method, iterations in [("milp", None), ("heuristic", 5000), ("all", None)]:
        result = lrpdsl.solve(problem, method=method, iterations=iterations, threads=1)
        assert (result.cost, result.faults) == (pytest.approx(optimum), ()), method
    assert lrpdsl.solve(problem, method="bound", time_limit=1).lower_bound <= optimum + 1e-4


@pytest.mark.parametrize("name", OPTIMA)
def test_an_examples_rule_changes_its_optimum_alike_in_every_method(name):
    with_rule, without = OPTIMA[name]
    assert_every_method_agrees(example(name), with_rule)
    plain = (EXAMPLES / f"{name}.lrp").read_text().replace(f"\n{STATEMENTS[name]}\n", "\n")
    problem = lrpdsl.loads(plain, extensions=[EXAMPLES / f"{name}.py"])
    assert brute_force(problem).cost == pytest.approx(without)
    assert len((EXAMPLES / f"{name}.py").read_text().splitlines()) < 80


@pytest.mark.parametrize("name", OPTIMA)
def test_an_example_holds_under_reloads_and_a_fleet_mix(name):
    problem = mixed(name)
    optimum = brute_force(problem).cost
    assert optimum > brute_force(mixed()).cost + 0.1
    assert_every_method_agrees(problem, optimum)
    check_extension(type(problem.variants[-1]), problem, plans=400)


def test_the_examples_combine_and_pickle():
    problem = pickle.loads(pickle.dumps(mixed(*STATEMENTS)))
    assert_every_method_agrees(problem, brute_force(mixed(*STATEMENTS)).cost)


def test_an_extensions_cost_has_its_own_key():
    assert lrpdsl.solve(example("fuel")).costs == pytest.approx({"distance": 40, "fuel": 12})


def test_an_extensions_obstacle_is_a_reason():
    text = (EXAMPLES / "depot_groups.lrp").read_text() + "open Harbour, Airport"
    result = lrpdsl.solve(lrpdsl.loads(text, extensions=[EXAMPLES / "depot_groups.py"]))
    assert result.reasons == ("Harbour and Airport are forced open, but share the group 'Acorn'",)


def test_a_block_that_is_too_strict_is_found_out():
    class Strict(lrpdsl.Variant):
        @staticmethod
        def route_excess(route, nodes):
            return 0.0

        def constrain(self, problem, model, block):
            @block.Constraint(model.customer_arcs)
            def alone(block, i, j):
                return model.travels[i, j] == 0

    problem = lrpdsl.load(EXAMPLES / "fuel.lrp", extensions=[EXAMPLES / "fuel.py", Strict])
    with pytest.warns(lrpdsl.SolverFaultWarning, match="the MILP claimed"):
        assert lrpdsl.solve(problem, iterations=500, threads=1).cost == 52


def test_a_spec_without_its_extension_exits_2(capsys):
    assert execute(["solve", str(EXAMPLES / "fuel.lrp")]) == 2
    assert re.search(r"fuel\.lrp:\d+:1.*--extension", capsys.readouterr().err, re.DOTALL)


@pytest.fixture
def solve_with(tmp_path, capsys):
    """Solve the fuel example's spec with another class in place of its own."""

    def run(*arguments, rule="return 0.0", grammar='"fuel" block', field="thirst"):
        (tmp_path / "odd.py").write_text(
            "from lrpdsl import Field, Variant\n"
            "class Oddity(Variant):\n"
            f"    grammar = '%extend statement: {grammar}'\n"
            f"    fields = [Field('statement', 'rate'), Field('vehicle', '{field}', float, 1.0)]\n"
            "    @staticmethod\n"
            "    def route_cost(route, nodes):\n"
            f"        {rule}\n"
        )
        extension = ["--extension", str(tmp_path / "odd.py"), "--iterations", "500"]
        status = execute(["solve", str(EXAMPLES / "fuel.lrp"), *extension, *arguments])
        return status, *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ({"grammar": '"windows" "hard" | "fuel" block'}, "clashes"),
        ({"grammar": '"fuel" blokc'}, "blokc"),
        ({"field": "capacity"}, "capacity"),
        ({"rule": "return float(len(open(__file__).read()))"}, "compile"),
        ({"rule": "assert route.loads[0] < 5, 'too heavy'; return 0.0"}, "too heavy"),
        ({"rule": "return 1 / (len(route.stops) - len(route.starts))"}, "ZeroDivisionError"),
        ({"rule": "return -1.0"}, "negative"),
    ],
)
def test_a_faulty_extension_exits_2_with_its_name_and_the_cause(solve_with, fault, cause):
    status, out, err = solve_with(**fault)
    assert (status, out) == (2, "")
    assert "oddity" in err.lower()
    assert cause in err
    assert "Traceback" not in err


def test_an_extension_without_a_block_is_solved_by_search_and_the_report_says_so(solve_with):
    status, out, _ = solve_with("--time-limit", "5", rule="return 1.0")
    assert status == 0
    assert "the plan costs 41.00" in out
    assert re.search("the MILP was left out.*oddity", out)
    assert solve_with("--method", "milp")[0] == 1


def test_an_int_field_can_index_an_array():
    class Tolls(lrpdsl.Variant):
        fields = [
            lrpdsl.Field("customers", "zone", int),
            lrpdsl.Field("vehicle", "tolled_leg", int, 1),
        ]

        @staticmethod
        def route_cost(route, nodes):
            toll = route.legs[route.vehicle.tolled_leg]
            for stop in route.stops:
                toll += (100.0, 200.0, 400.0)[nodes[stop].zone]
            return toll

    tables = {
        "depots": [{"id": "D", "x": 0, "y": 0}],
        "customers": [{"id": "c", "x": 3, "y": 0, "demand": 1, "zone": 2}],
    }
    problem = lrpdsl.loads("vehicle van { capacity = 1 }", tables=tables, extensions=[Tolls])
    result = lrpdsl.solve(problem, method="heuristic", iterations=10)
    assert (result.cost, result.notes, result.faults) == (6 + 3 + 400, (), ())


def test_balanced_routes_are_found_by_the_search_and_explained_by_the_verifier():
    problem = example("balanced")
    result = lrpdsl.solve(problem, method="heuristic", iterations=5000)
    assert result.cost == brute_force(problem).cost == 180
    pairs = [[{"customer": name} for name in two] for two in (("Baker", "Cafe"), ("Farm", "Inn"))]
    routes = [{"depot": "Yard", "vehicle": "van", "stops": stops} for stops in pairs]
    (violation,) = lrpdsl.verify(problem, {"routes": routes}).violations
    assert "has routes of 40 and 100" in violation
