"""Small specs for the tests to add to."""

import pytest

from lrpdsl.language import loads
from lrpdsl.problem import SpecError

DEPOTS = "depots {\n | id | x | y |\n | A | 0 | 0 |\n | B | 9 | 0 |\n}\n"
CUSTOMERS = "customers {\n | id | x | y | demand |\n | c1 | 3 | 4 | 5 |\n | c2 | 1 | 1 | 2 |\n}\n"
VAN = "vehicle van { capacity = 10 }\n"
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
