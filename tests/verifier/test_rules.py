"""An extension's rules, as the verifier calls them."""

import math

import pytest

from lrpdsl.problem import SpecError, Variant
from lrpdsl.verifier import verify
from tests.features.specs import plan, spec


def extension(**rules):
    return type("Custom", (Variant,), {kind: staticmethod(rule) for kind, rule in rules.items()})


def test_a_route_cost_sees_legs_and_loads_and_goes_under_its_name():
    hauled = extension(route_cost=lambda route, nodes: route.legs @ route.loads)
    assert verify(spec(extensions=[hauled]), plan("A c1 c2")).costs["custom"] == 3 * 9 + 4 * 5


def test_a_plan_rule_sees_which_route_has_each_customer():
    together = extension(plan_excess=lambda plan, nodes: plan.route_of[1] != plan.route_of[2])
    problem = spec(extensions=[together])
    assert verify(problem, plan("A c1 c2")).valid
    assert verify(problem, plan("A c1", "A c2")).violations == (
        "the plan breaks the rule 'custom' by 1",
    )


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        (lambda route, nodes: -1.0, "a negative value, -1"),
        (lambda route, nodes: math.nan, "NaN"),
        (lambda route, nodes: math.inf, "an infinite cost"),
        (lambda route, nodes: None, "None, which is not a number"),
        (lambda route, nodes: route.legs[9], "raised IndexError"),
    ],
)
def test_a_faulty_rule_is_an_error_that_names_the_extension(rule, cause):
    with pytest.raises(SpecError, match=f"extension 'custom': route_cost .*{cause}"):
        verify(spec(extensions=[extension(route_cost=rule)]), plan("A c1 c2"))
