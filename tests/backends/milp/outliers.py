"""Random specs in which one number, or a few roads, are a billion or so."""

import itertools
import random

import numpy as np
from attrs import evolve

import lrpdsl
from lrpdsl.problem import Table
from tests.properties.specs import write_spec

FIELDS = {
    "customers": "demand service earliest latest deadline late_fee late_cost skip_cost weight",
    "depots": "opening_cost closing_cost capacity min_load unit_cost vehicle_cost latest"
    " reload_time",
    "facilities": "opening_cost visit_cost reload_time",
    "plants": "opening_cost capacity",
    "vehicles": "capacity fixed_cost distance_cost max_duration max_distance time_cost latest"
    " overtime_after overtime_cost",
}
CELLS = [(table, field) for table, fields in FIELDS.items() for field in fields.split()]
OUTLIERS = [*CELLS, *[("travel", "distance"), ("travel", "time"), ("customers", "demand")] * 3]


def with_outlier(seed, folder):
    chance, (table, field) = random.Random(seed), OUTLIERS[seed % len(OUTLIERS)]
    huge = chance.choice([1e9, 1e9, 999_999_999, 1e7, 1e12])
    for number in itertools.count(1000 * seed):
        problem = lrpdsl.load(write_spec(number, folder))
        if len(problem.customers) < 3:
            continue
        if table == "travel":
            if problem.windows != "none" or problem.vehicles.time_cost.any():
                return _with_long_roads(problem, field, huge, chance)
        elif field in getattr(problem, table).given:
            return _with_cell(problem, table, field, huge, chance)
    raise AssertionError


def _with_long_roads(problem, field, huge, chance):
    nodes = np.arange(len(problem.node_ids))
    distances, times = (
        np.array(measure(nodes[:, None], nodes))
        for measure in (problem.travel.distances, problem.travel.times)
    )
    for pair in itertools.permutations(nodes, 2):
        if chance.random() < 0.25 and distances[pair] < np.inf:
            times[pair] = huge
            distances[pair] = huge if field == "distance" else distances[pair]
    plain = {"kind": "matrix", "scale": 1.0, "rounding": "none"}
    travel = evolve(problem.travel, distance_matrix=distances, time_matrix=times, **plain)
    return evolve(problem, travel=travel)


def _with_cell(problem, table, field, huge, chance):
    row = chance.randrange(len(getattr(problem, table)))
    problem = _changed(problem, table, field, row, lambda _: huge)
    if field == "demand":
        # A vehicle and a depot then have room for it, and for as much as before.
        problem = _changed(problem, "vehicles", "capacity", 0, lambda room: room + huge)
        problem = _changed(problem, "depots", "capacity", 0, lambda room: room + huge)
    if table == "customers" and field in ("earliest", "latest"):
        for later in "latest", "deadline":
            problem = _changed(problem, table, later, row, lambda old: max(old, huge + 10))
    return problem


def _changed(problem, name, field, row, change):
    table = getattr(problem, name)
    column = table.columns[field].copy()
    column[row] = change(column[row])
    changed = Table(table.name, table.ids, table.columns | {field: column}, table.given)
    return evolve(problem, **{name: changed})
