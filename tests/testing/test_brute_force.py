"""Brute force, against optima that were computed apart from the product."""

import re
from pathlib import Path

import pytest

from lrpdsl.language import load
from lrpdsl.problem import SpecError, Variant
from lrpdsl.testing import brute_force
from tests.features.specs import spec, table

CASES = Path(__file__).parent.parent / "cases"
OPTIMA = {
    path: float(found[1])
    for path in sorted([*CASES.glob("variants/*.lrp"), *CASES.glob("days/*.lrp")])
    if (found := re.search(r"# expect: cost (\S+)", path.read_text("utf-8")))
}


@pytest.mark.parametrize("path", OPTIMA, ids=lambda path: path.stem)
def test_it_finds_each_known_optimum(path):
    assert brute_force(load(path)).cost == pytest.approx(OPTIMA[path], abs=1e-3)


def test_it_finds_nothing_where_there_is_no_plan():
    assert brute_force(load(CASES / "core" / "unpackable.lrp")) is None


def test_a_depot_gives_up_its_nearest_plant_to_one_that_needs_it_more():
    plants = table("plants", "id x y capacity; P 4 0 1; Q -5 0 1") + "supply direct { rate = 1 }"
    customers = "id x y demand; c1 0 0 1; c2 10 0 1"
    problem = spec(plants, depots="id x y capacity; A 0 0 1; B 10 0 1", customers=customers)
    assert brute_force(problem).cost == 5 + 6  # and not 4 + 15


def test_a_plan_rule_may_need_a_route_that_is_not_the_shortest_for_its_customers():
    class Roundabout(Variant):
        @staticmethod
        def plan_excess(plan, nodes):
            return abs(plan.route_distances.max() - 8)

    # Out and back along the line is 6, and c2, c1, c3 is 8.
    customers = "id x y demand; c1 1 0 1; c2 2 0 1; c3 3 0 1"
    assert brute_force(spec(customers=customers, extensions=[Roundabout])).cost == 8


def test_it_refuses_a_problem_that_is_not_tiny():
    with pytest.raises(SpecError, match="at most 8 customers"):
        brute_force(spec(customers="id x y demand;" + ";".join(f"c{n} {n} 0 1" for n in range(9))))
