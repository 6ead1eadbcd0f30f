"""The problem's tables as the kernels' records."""

import numpy as np

from lrpdsl.backends.bounds.facts import Facts
from lrpdsl.backends.bounds.kernels.records import JOB, MOST_MEASURES, PLACE
from lrpdsl.problem import Floats

VEHICLE_FIELDS = (
    *("capacity", "max_duration", "max_distance", "max_stops", "returns"),
    *("distance_cost", "time_cost", "overtime_after"),
)


def place_records(facts: Facts, size: int) -> np.ndarray:
    problem, places = facts.problem, np.zeros(size, PLACE)
    for name in ("service", "earliest", "last", "due", "late_fee", "late_cost"):
        places[name] = getattr(problem.timing, name)[:size]
    places["demand"] = problem.nodes.demand[:size]
    for slot, name in enumerate(problem.measures[:MOST_MEASURES]):
        places["measures"][problem.customer_nodes, slot] = problem.customers.columns[name]
    return places


def job_records(facts: Facts) -> np.ndarray:
    """By depot and vehicle type."""
    problem = facts.problem
    vehicles, depots, windows = problem.vehicles, problem.depot_nodes, problem.windows != "none"
    jobs = np.zeros((len(depots), len(vehicles)), JOB)
    for name in VEHICLE_FIELDS:
        jobs[name] = vehicles.columns[name]
    if not facts.facilities:
        jobs["capacity"] = np.minimum(jobs["capacity"], problem.depots.capacity[:, None])
    for slot, name in enumerate(problem.measures[:MOST_MEASURES]):
        jobs["measures"][:, :, slot], jobs["measured"] = vehicles.columns[f"max_{name}"], slot + 1
    jobs["pace"], jobs["waiting_cost"] = 1 / vehicles.speed, vehicles.time_cost * windows
    jobs["overtime_cost"] = vehicles.overtime_cost * np.isfinite(vehicles.overtime_after)
    closing = np.where(vehicles.returns, problem.timing.last[depots, None], np.inf)
    jobs["latest"] = np.minimum(closing, vehicles.latest if windows else np.inf)
    jobs["earliest"] = np.maximum(
        problem.timing.earliest[depots, None], vehicles.earliest * windows
    )
    jobs["depot"], jobs["unloading"] = np.array(depots)[:, None], problem.reload.unloading
    jobs["ends_at_facility"] = problem.reload.unloading and not problem.reload.depot
    jobs["first"], jobs["stop"] = problem.customer_nodes.start, problem.customer_nodes.stop
    return jobs


def visit_costs(facts: Facts, size: int) -> Floats:
    """By job and node. It is infinite for a customer whom the job may not serve."""
    problem, allowed = facts.problem, facts.problem.eligibility
    costs = np.tile(
        problem.nodes.visit_cost[:size], (len(problem.depots), len(problem.vehicles), 1)
    )
    may_serve = allowed.depots.T[:, None] & allowed.vehicles.T & allowed.bases.T[:, :, None]
    costs[:, :, problem.customer_nodes] = np.where(may_serve, 0.0, np.inf)
    return costs.reshape(-1, size)


def travel_times(legs: Floats, pace: float) -> Floats:
    return legs[:, :, 0] * pace if pace else legs[:, :, 1].copy()
