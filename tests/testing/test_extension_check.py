"""An extension's block against its meaning."""

import pytest

from lrpdsl.problem import SpecError, Variant
from lrpdsl.testing import check_extension
from tests.features.specs import spec, table

CUSTOMERS = "id x y demand; c1 3 0 4; c2 7 0 5; c3 0 2 1"
RELOADS = table("facilities", "id x y; F 5 0") + "reload at facilities, depot"


class Hauling(Variant):
    @staticmethod
    def route_cost(route, nodes):
        return (route.legs * route.loads).sum()

    def constrain(self, problem, model, block):
        block.cost = sum(model.distance[arc] * model.on_board[arc] for arc in model.arcs)


class Rising(Variant):
    """No order comes straight after a larger one."""

    @staticmethod
    def route_excess(route, nodes):
        orders = nodes.demand[route.stops]
        return ((orders[1:] > 0) & (orders[1:] < orders[:-1])).sum()

    def barred(self, model):
        return {arc: model.travels[arc] for arc in model.customer_arcs}

    def constrain(self, problem, model, block):
        demand, barred = problem.nodes.demand, self.barred(model)

        @block.Constraint([(i, j) for i, j in barred if demand[j] < demand[i]])
        def rises(_, i, j):
            return barred[i, j] == 0


class Lax(Rising):
    def barred(self, model):
        return {}


class Strict(Rising):
    def barred(self, model):
        return model.follows


class Cheap(Hauling):
    def constrain(self, problem, model, block):
        block.cost = sum(model.distance[arc] * model.on_board[arc] for arc in model.customer_arcs)


def check(extension):
    problem = spec(RELOADS, customers=CUSTOMERS, van="capacity = 10", extensions=[extension])
    return check_extension(extension, problem)


@pytest.mark.parametrize("extension", [Hauling, Rising])
def test_a_right_block_agrees_on_every_plan(extension):
    # Two customers have 2 orders times 3 ways between them, or a route each: 7 plans.
    # Three have 6 * 9 on one route, 3 * 6 on two, and 1 on three.
    assert check(extension) == 3 * 1 + 3 * 7 + 73


@pytest.mark.parametrize(
    ("extension", "route", "words"),
    [
        (Cheap, "van: A -> c1 -> A", "the meaning charges 12, but the block charges 0"),
        (Lax, "van: A -> c1 -> c3 -> A", "the block allows it, but by the meaning"),
        (Strict, "van: A -> c1 -> ", "the meaning allows it, but the block forbids it"),
    ],
)
def test_a_wrong_block_is_shown_on_its_smallest_plan(extension, route, words):
    with pytest.raises(AssertionError) as raised:
        check(extension)
    assert route in str(raised.value)
    assert words in str(raised.value)


def test_an_extension_that_is_not_in_effect_cannot_pass():
    with pytest.raises(SpecError, match="not in effect"):
        check_extension(Hauling, spec())
