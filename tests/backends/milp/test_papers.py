"""The papers' formulations: the default's optimum where they apply, and a refusal elsewhere."""

from pathlib import Path

import pytest

from lrpdsl.language import load
from lrpdsl.problem import LeftOutError, SpecError
from lrpdsl.run.pyomo_model import to_pyomo, write
from lrpdsl.testing import brute_force
from tests.backends.milp.links import solved
from tests.features.specs import spec

CASES = Path(__file__).parents[2] / "cases"
COMMON = ["core/own_depot", "core/zero_demand_twins", "core/fractions", "variants/keep_idle_depot"]
LATE = "id x y demand latest late_fee; c1 3 0 4 1 9"
OWN = {
    "wu2002": ["variants/limited_fleet", "core/tight_depots"],
    "ozyurt2007": ["variants/min_load", "input/matrix_asymmetric"],
    "nikbakhsh2010": [
        "variants/late_start_is_late",
        "variants/split_supply",
        "variants/max_vehicles",
    ],
    "setak2014": ["variants/no_detached_facility_loop", "variants/facility_opens_once"],
    "hosseinabadi2017": [
        "hosseinabadi2017/05x2",
        "variants/waiting_counts",
        "variants/matrix_shortcut",
    ],
}


@pytest.mark.parametrize(
    ("formulation", "case"), [(name, case) for name, own in OWN.items() for case in COMMON + own]
)
def test_each_proves_the_optimum(formulation, case):
    problem = load(CASES / f"{case}.lrp")
    link, optimum = solved(problem, formulation=formulation), brute_force(problem).cost
    assert (min(link.costs), link.bound) == pytest.approx((optimum, optimum), abs=1e-4)


@pytest.mark.parametrize(
    ("formulation", "statements", "words"),
    [
        ("wu2002", "windows hard", "windows hard"),
        ("ozyurt2007", "vehicle bike {}", "several vehicle types"),
        ("nikbakhsh2010", "reload at facilities", "reload at facilities"),
        ("setak2014", "reload at facilities, depot", "reload at depot"),
        ("hosseinabadi2017", "windows soft", "windows soft"),
    ],
)
def test_each_refuses_by_name_what_it_does_not_cover(formulation, statements, words):
    refusal = f"formulation '{formulation}' does not cover {words}$"
    problem = spec(statements, **({"customers": LATE} if "soft" in statements else {}))
    with pytest.raises(LeftOutError, match=refusal):
        solved(problem, formulation=formulation)
    with pytest.raises(SpecError, match=refusal):
        to_pyomo(problem, formulation)


def test_the_vehicles_have_their_own_arcs_in_three_and_four_indices():
    problem = spec(depots="id x y; A 0 0; B 9 0")
    routes = {name: len(to_pyomo(problem, name).routes) for name in ("wu2002", "nikbakhsh2010")}
    assert routes == {"wu2002": 2, "nikbakhsh2010": 2 * 2}
    assert "drives" not in to_pyomo(problem, "ozyurt2007").component_map()


@pytest.mark.parametrize("formulation", OWN)
def test_each_can_be_written_with_readable_names(formulation, tmp_path):
    write(spec(van="capacity = 9"), tmp_path / "model.lp", formulation)
    assert "takes(van,A,c1)" in (tmp_path / "model.lp").read_text()
