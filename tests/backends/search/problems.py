"""Random problems of a size at which the search has real work."""

import numpy as np

import lrpdsl
from lrpdsl.backends.search.layout import Layout
from lrpdsl.features import lower

VAN = "vehicle van { capacity = 60, fixed_cost = 20 }\n"


def scattered(text=VAN, customers=40, depots=4, seed=0, extensions=(), **further):
    """Places on a square of side 100. `further` gives a table's extra columns, by row number."""
    random = np.random.default_rng(seed)

    def rows(table, count, columns):
        extra = further.get(f"{table}_with", lambda row: {})
        spots = enumerate(random.uniform(0, 100, (count, 2)).tolist())
        return [
            {"id": f"{table[0]}{row}", "x": x, "y": y} | columns(row) | extra(row)
            for row, (x, y) in spots
        ]

    tables = {
        "depots": rows("depots", depots, lambda row: {"opening_cost": 60 + 10 * (row % 5)}),
        "customers": rows("customers", customers, lambda row: {"demand": 5 + row % 11}),
    }
    for table in "facilities", "plants":
        if f"{table}_with" in further:
            tables[table] = rows(table, 3, lambda row: {})
    return lrpdsl.loads(text, tables=tables, extensions=extensions)


def searched(problem, iterations=5000, **options):
    """The heuristic's result. A plan or a price that the verifier disputes is a fault."""
    options = {"threads": 1, "time_limit": 300} | options
    result = lrpdsl.solve(problem, method="heuristic", iterations=iterations, **options)
    assert result.faults == ()
    return result


def layout_of(problem):
    return Layout(lower(problem))
