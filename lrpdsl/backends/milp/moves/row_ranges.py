"""The least and the most that a plan row's sum can be."""

import numpy as np

from lrpdsl.backends.milp.moves.effects import summed
from lrpdsl.backends.milp.moves.listing import Moves
from lrpdsl.ir import Facts, Mask, Model, PlanRow
from lrpdsl.problem import TOLERANCE, Floats


def move_weights(model: Model, moves: Moves, row: PlanRow) -> Floats:
    """By move, what it adds to the row: for its driving, its route and the customer reached."""
    routes = np.zeros((model.node_count, len(model.vehicles)))
    served = np.zeros(model.node_count)
    for key, weight in row.routes.items():
        routes[key] = weight
    served[list(row.served)] = list(row.served.values())
    counted = routes[moves.origin, moves.vehicle] + served[moves.end]
    return np.asarray(summed(model, moves, row.driven) + counted)


def row_range(facts: Facts, moves: Moves, row: PlanRow, weights: Floats) -> tuple[float, float]:
    most_loads = np.minimum(facts.most_depot_loads + 2 * TOLERANCE, facts.total_demand)
    at_depots = [*row.opens.values(), *(each * most_loads[d] for d, each in row.loads.items())]
    # A customer is reached by one move at most, and is the last of its route by one at most.
    slots = np.where(moves.homeward, facts.model.node_count + moves.origin, moves.end)

    def most(sign: int) -> float:
        by_slot = np.zeros(2 * facts.model.node_count)
        np.maximum.at(by_slot, slots, sign * weights)
        return float(by_slot.sum() + sum(max(0.0, sign * each) for each in at_depots))

    return -most(-1), most(1)


def fits_row(facts: Facts, moves: Moves, row: PlanRow) -> Mask:
    """By move, whether the rest of a plan could make up for it."""
    weights = move_weights(facts.model, moves, row)
    least, most = row_range(facts, moves, row, weights)
    not_above = least + weights.clip(min=0) <= row.upper + 2 * TOLERANCE
    return np.asarray(not_above & (most + weights.clip(max=0) >= row.lower - 2 * TOLERANCE))
