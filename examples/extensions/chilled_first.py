"""A route rule: on each trip, chilled orders are delivered before ambient ones.

lrpc solve chilled_first.lrp --extension chilled_first.py
"""

from lrpdsl import Diagnostic, Field, Variant


class ChilledFirst(Variant):
    """On each trip, chilled orders come before ambient ones."""

    grammar = '%extend statement: "chilled" "first"'
    fields = [Field("customers", "chilled", bool, False, meaning="the order must stay cold")]

    def check(self, problem):
        if not problem.customers.chilled.any():
            yield Diagnostic(
                "'chilled first' has no effect: no order is chilled", severity="warning"
            )

    @staticmethod
    def route_excess(route, nodes):
        """How often a chilled order follows an ambient one. A reload brings fresh, cold stock."""
        excess = 0.0
        for i in range(1, len(route.stops)):
            before, after = nodes[route.stops[i - 1]], nodes[route.stops[i]]
            if before.is_customer and not before.chilled and after.chilled:
                excess += 1.0
        return excess

    def constrain(self, problem, model, block):
        chilled = problem.nodes.chilled
        barred = [(i, j) for i, j in model.customer_arcs if chilled[j] and not chilled[i]]

        @block.Constraint(barred)
        def stays_cold(block, i, j):
            return model.travels[i, j] == 0
