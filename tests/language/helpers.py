"""Small specs for the tests to add to."""

import pytest

from lrpdsl.language import loads
from lrpdsl.problem import SpecError

DEPOTS = "depots {\n | id | x | y |\n | A | 0 | 0 |\n | B | 9 | 0 |\n}\n"
CUSTOMERS = "customers {\n | id | x | y | demand |\n | c1 | 3 | 4 | 5 |\n | c2 | 1 | 1 | 2 |\n}\n"
VAN = "vehicle van { capacity = 10 }\n"
SPEED = "travel { speed = 60 km/h }\n"
BASE = DEPOTS + CUSTOMERS + VAN


def errors(text, **options):
    with pytest.raises(SpecError) as caught:
        loads(text, **options)
    return caught.value.diagnostics


def error(text, **options):
    """The one error in a spec, as the user sees it."""
    (only,) = errors(text, **options)
    return str(only)


def warnings(problem):
    return "\n".join(map(str, problem.warnings))


def table(**columns):
    """Customers with these further columns, whose cells are separated by commas."""
    cells = {title: text.split(",") for title, text in columns.items()}
    rows = [
        [f"c{n}", "1", "2", "3", *row] for n, row in enumerate(zip(*cells.values(), strict=True), 1)
    ]
    return [["id", "x", "y", "demand", *cells], *rows]
