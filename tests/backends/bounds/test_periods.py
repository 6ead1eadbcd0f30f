import math

import pytest

import lrpdsl
from lrpdsl.backends.bounds import quick_bound
from lrpdsl.problem import LeftOutError
from lrpdsl.testing import brute_force
from tests.backends.bounds.helpers import case, lowered, prove
from tests.properties.studies import write_study

# Only the period that weighs nothing needs C.
UNEVEN = """
depots {
  | id | x | y | opening_cost | capacity |
  | A  | 0 | 0 | 10           | 4        |
  | C  | 9 | 0 | 70           | 9        |
}
customers {
  | id | x | y | demand | periods |
  | c1 | 0 | 3 | 4      | usual   |
  | c2 | 0 | 4 | 8      | stress  |
}
periods {
  | id     | weight |
  | usual  | 100    |
  | stress | 0      |
  | idle   | 5      |
}
vehicle van { capacity = 9 }
"""


@pytest.mark.parametrize(
    "name",
    [
        "choose_the_days",
        "fixed_territories",
        "one_network_for_the_week",
        "one_size_each",
        "own_the_busiest_day",
        "room_for_the_peak",
    ],
)
def test_the_master_closes_a_small_study(name):
    problem, optimum = case(f"networks/{name}.lrp")
    assert prove(problem).bound == pytest.approx(optimum, abs=1e-3)


@pytest.mark.parametrize(("bound", "least"), [("columns", 679.999), ("shares", 640)])
def test_a_period_that_weighs_nothing_still_needs_room(bound, least):
    assert least < prove(lrpdsl.loads(UNEVEN), bound).bound <= 680


@pytest.mark.parametrize("seed", range(100, 115))
def test_the_quick_bound_is_never_above_the_optimum(seed, tmp_path):
    problem = lrpdsl.load(write_study(seed, tmp_path))
    best = brute_force(problem)
    assert prove(problem, "quick", patience=300).bound <= (best.cost + 1e-6 if best else math.inf)


def test_periods_that_there_is_no_time_for_count_as_free():
    problem, optimum = case("networks/one_network_for_the_week.lrp")
    hurried, full = (quick_bound(lowered(problem), remaining=lambda s=s: s) for s in (0.0, 1.0))
    assert 0 < hurried < full <= optimum + 1e-3


def test_a_papers_bound_refuses_periods():
    with pytest.raises(LeftOutError, match="periods"):
        prove(lrpdsl.loads(UNEVEN), "ozyurt2007")
