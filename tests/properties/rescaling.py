"""The same problem in other units, on another clock, or with its rows in another order."""

import numpy as np
from attrs import evolve

from lrpdsl.problem import DirectSupply, Opening, Table

TABLES = ("depots", "customers", "facilities", "stations", "plants", "vehicles")
MOMENTS = ("earliest", "latest", "deadline")
# For each quantity, the fields that are counted in it, and those that are counted for each of it.
FIELDS = {
    "load": ("demand capacity min_load weight max_weight volume max_volume", "unit_cost"),
    "distance": ("max_distance speed", "distance_cost"),
    "time": (
        "service reload_time max_duration overtime_after earliest latest deadline",
        "speed time_cost overtime_cost late_cost",
    ),
    "cost": (
        "opening_cost operating_cost closing_cost unit_cost vehicle_cost fixed_cost distance_cost"
        " visit_cost time_cost overtime_cost late_cost late_fee skip_cost",
        "",
    ),
}


def rescaled(problem, quantity, factor):
    times, per = (names.split() for names in FIELDS[quantity])

    def converted(name, value):
        return value * factor if name in times else value / factor if name in per else value

    def travel(old):
        nodes = np.arange(len(problem.node_ids))
        if quantity == "distance":
            distances = old.distances(nodes[:, None], nodes) * factor
            plain = {"kind": "matrix", "scale": 1.0, "rounding": "none"}
            return evolve(old, distance_matrix=distances, speed=old.speed * factor, **plain)
        if quantity == "time":
            matrix = None if old.time_matrix is None else old.time_matrix * factor
            return evolve(old, speed=old.speed / factor, time_matrix=matrix)
        return old

    supply = problem.supply and evolve(problem.supply, travel=travel(problem.supply.travel))
    if isinstance(supply, DirectSupply):
        power = {"load": -1, "distance": -1, "time": 0, "cost": 1}[quantity]
        supply = evolve(supply, rate=supply.rate * factor**power)
    elif supply:
        names = "capacity", "fixed_cost", "distance_cost"
        supply = evolve(supply, **{name: converted(name, getattr(supply, name)) for name in names})
    return evolve(_with_columns(problem, converted), travel=travel(problem.travel), supply=supply)


def shifted(problem, offset, departures=True):
    """Without `departures`, depots and shifts stay open from 0, as a planner might leave them."""
    moved = _with_columns(problem, lambda name, value: value + offset if name in MOMENTS else value)
    if departures:
        return moved
    early = {
        name: _replaced(getattr(moved, name), earliest=0 * getattr(moved, name).earliest)
        for name in ("depots", "vehicles")
    }
    return evolve(moved, **early)


def permuted(problem, random):
    orders = {name: random.permutation(len(getattr(problem, name))) for name in TABLES}
    tables = {}
    for name, order in orders.items():
        table = getattr(problem, name)
        columns = {field: column[order] for field, column in table.columns.items()}
        tables[name] = Table(
            table.name, tuple(table.ids[row] for row in order), columns, table.given
        )
    sizes = np.cumsum([0, *map(len, orders.values())])
    nodes = np.concatenate(
        [first + orders[name] for name, first in zip(TABLES[:-1], sizes, strict=False)]
    )

    def travel(old):
        distances, times = (
            None if each is None else each[np.ix_(nodes, nodes)]
            for each in (old.distance_matrix, old.time_matrix)
        )
        points = None if old.coordinates is None else old.coordinates[nodes]
        return evolve(old, coordinates=points, distance_matrix=distances, time_matrix=times)

    row_now, old = np.argsort(orders["depots"]).tolist(), problem.opening
    forced = (
        frozenset(row_now[row] for row in rows) for rows in (old.forced_open, old.forced_closed)
    )
    return evolve(
        problem,
        **tables,
        travel=travel(problem.travel),
        opening=Opening(*forced, old.at_least, old.at_most),
        supply=problem.supply and evolve(problem.supply, travel=travel(problem.supply.travel)),
    )


def _with_columns(problem, converted):
    tables = {name: getattr(problem, name) for name in TABLES}
    for name, table in tables.items():
        tables[name] = _replaced(table, **{k: converted(k, v) for k, v in table.columns.items()})
    return evolve(problem, **tables)


def _replaced(table, **columns):
    return Table(table.name, table.ids, table.columns | columns, table.given, table.row_locations)
