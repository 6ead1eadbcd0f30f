"""Which vehicle types and depots may serve a customer, and where a type may be based."""

from typing import Any

import numpy as np

from lrpdsl.backends.milp.variants.encoding.moves import Mask, Moves
from lrpdsl.problem import (
    Field,
    Problem,
    Variant,
)


class Eligibility(Variant):
    """A route's type and depot are on its customers' lists, and its depot on the type's."""

    fields = [
        Field("customers", "vehicles", str, "", meaning="the types that may serve it"),
        Field("customers", "depots", str, "", meaning="the depots whose routes may serve it"),
        Field("vehicle", "depots", str, "", meaning="where this type may be based"),
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return problem.eligibility.restricted

    def admits(self, problem: Problem, moves: Moves) -> Mask:
        allowed = problem.eligibility
        # By type and node. The last column stands for DIRECT too.
        may_visit = np.ones((len(problem.vehicles), len(problem.node_ids) + 1), np.bool_)
        may_visit[:, problem.depot_nodes] = allowed.bases
        may_visit[:, problem.customer_nodes] = allowed.vehicles.T & (
            allowed.bases @ allowed.depots.T
        )
        stops = (moves.origin, moves.end, moves.via)
        return np.asarray(np.all([may_visit[moves.vehicle, nodes] for nodes in stops], axis=0))

    def constrain(self, problem: Problem, model: Any, block: Any) -> None:
        for row, depot in np.argwhere(~problem.eligibility.depots).tolist():
            model.serves[depot, problem.customer_nodes[row]].setub(0)
