"""Lower bounds on the way from a depot to each place and back, with no full matrix.

A detour may be shorter than the direct arc, so only a shortest path is a proof.
"""

import math
from collections.abc import Callable, Iterable

import numpy as np
from attrs import frozen
from numpy.typing import ArrayLike, NDArray

from lrpdsl.backends.milp.variants.counting import usable_depots, usable_vehicles
from lrpdsl.problem import TOLERANCE, Floats, Problem

Measure = Callable[[ArrayLike, ArrayLike], Floats]


@frozen
class Reach:
    """Least distances and times by node: over all paths, or with `direct` over single arcs."""

    problem: Problem
    direct: bool = False

    def distances(self, *, home: bool = False) -> Floats:
        nothing = np.zeros(len(self.problem.node_ids))
        if home and not all_return(self.problem):
            return nothing
        return self._least(self.problem.travel.distances, nothing, nothing, home)

    def times(self, offsets: Floats | None = None, *, home: bool = False) -> Floats:
        """Counted from each depot's offset, with the time spent at the stops in between."""
        nodes = self.problem.nodes
        if home and not all_return(self.problem):
            return np.full(len(nodes), 0.0 if offsets is None else -math.inf)
        offsets = np.zeros(len(nodes)) if offsets is None else offsets
        dwell = nodes.service + nodes.reload_time
        return self._least(self._quickest, offsets, dwell, home)

    def _quickest(self, origins: ArrayLike, ends: ArrayLike) -> Floats:
        travel, speeds = self.problem.travel, self.problem.vehicles.speed
        times = travel.times(origins, ends)
        if not (own := speeds[speeds < math.inf]).size:
            return times
        fastest: Floats = travel.distances(origins, ends) / own.max()
        return fastest if own.size == speeds.size else np.minimum(times, fastest)

    def beyond(self, least: Floats, limits: Floats) -> NDArray[np.bool_]:
        """The required customers whose `least` is above their limit.

        One that no path reaches is left to the core's own sentence.
        """
        above = must_be_served(self.problem) & (least > limits + 2 * TOLERANCE)
        return np.asarray(above if self.direct else above & np.isfinite(least))

    def _least(self, measure: Measure, offsets: Floats, dwell: Floats, home: bool) -> Floats:
        problem = self.problem
        stop = problem.facility_nodes.stop if problem.reload.facilities else 0
        waiting = np.arange(len(problem.depots), max(stop, problem.customer_nodes.stop))
        least = np.full(len(problem.node_ids), math.inf)

        def relax(node: int, so_far: float) -> None:
            arcs = measure(waiting, node) if home else measure(node, waiting)
            least[waiting] = np.minimum(least[waiting], so_far + arcs)

        for depot in np.flatnonzero(usable_depots(problem)).tolist():
            relax(depot, offsets[depot])
        while len(waiting) and not (self.direct or is_metric(problem)):
            nearest = int(least[waiting].argmin())
            node, waiting = int(waiting[nearest]), np.delete(waiting, nearest)
            relax(node, least[node] + dwell[node])
        return least


def all_return(problem: Problem) -> bool:
    return bool(problem.vehicles.returns[usable_vehicles(problem)].all())


def must_be_served(problem: Problem) -> NDArray[np.bool_]:
    """By node."""
    return np.asarray(problem.nodes.skip_cost == math.inf)


def is_metric(problem: Problem) -> bool:
    """Whether no detour is shorter or quicker than the direct arc."""
    travel = problem.travel
    computed = travel.kind != "matrix" and travel.time_matrix is None
    return computed and travel.rounding in ("none", "up")


def out_of_reach(problem: Problem, sentences: Callable[[Reach], Iterable[str]]) -> list[str]:
    """`sentences` on shortest paths, which are sought only if the direct arcs fall short."""
    if not usable_depots(problem).any():
        return []
    found = list(sentences(Reach(problem, direct=True)))
    return list(sentences(Reach(problem))) if found and not is_metric(problem) else found
