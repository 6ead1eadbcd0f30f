"""The meaning of direct supply: shipments, priced per unit and per distance."""

from lrpdsl.problem import DirectSupply, Problem


def lane_distance(problem: Problem, supply: DirectSupply, plant: int, depot: int) -> float:
    """What is collected goes from the depot to the plant."""
    origin, end = (depot, plant) if problem.reload.unloading else (plant, depot)
    return float(supply.travel.distances(origin, end))
