"""The search over periods, where the property tests' tiny studies do not reach."""

import random
from concurrent.futures import Future

import pytest

import lrpdsl
from lrpdsl.backends.search import Cluster
from lrpdsl.backends.search.horizon import sampling
from lrpdsl.run.back_ends import back_ends, lowered
from lrpdsl.run.runner import run
from lrpdsl.run.settings import RunSettings

DEPOTS = """
depots {
  | id   | x   | y  | opening_cost |
  | West | 0   | 50 | 900          |
  | East | 100 | 50 | 900          |
  | Far  | 50  | 300 | 900         |
}
"""
PATTERNS = """
depots {
  | id | x | y |
  | A  | 0 | 0 |
}
customers {
  | id | x   | y | demand | patterns |
  | a  | 30  | 0 | 4      | Mon, Tue |
  | b  | 30  | 0 | 4      | Tue      |
  | c  | -20 | 0 | 8      | Mon, Tue |
}
vehicle van { capacity = 10, count = 1 }
periods {
  | id  | weight |
  | Mon | 3      |
  | Tue | 1      |
}
"""


def study(days, also="", vehicle="", odd_row=""):
    """Twelve of twenty shops order each day, and more as the days go by."""
    chance = random.Random(1)
    shops = [(chance.randrange(100), chance.randrange(100)) for _ in range(20)]
    rows = [
        f"| s{shop} | {shops[shop][0]} | {shops[shop][1]} | {2 + day} | d{day} | |"
        for day in range(days)
        for shop in chance.sample(range(20), 12)
    ]
    table = "\n".join(["| id | x | y | demand | Day | depots |", *rows, odd_row])
    return lrpdsl.loads(
        f"{DEPOTS}customers {{\n{table}\n}}\nperiods by Day {{ weight = 5 }}\n"
        f"vehicle van {{ capacity = 40{vehicle} }}\n{also}"
    )


def search(problem, iterations=60_000, **options):
    result = lrpdsl.solve(
        problem, method="heuristic", iterations=iterations, time_limit=600, **options
    )
    assert (result.status, result.faults) == ("feasible", ())
    return result


@pytest.fixture
def small_samples(monkeypatch):
    monkeypatch.setattr(sampling, "FEWEST_BLOCKS", 2)
    monkeypatch.setattr(sampling, "USUAL_VISITS", 0)


@pytest.mark.usefixtures("small_samples")
def test_a_sample_has_the_heaviest_day_and_stands_for_all_the_weight():
    horizon = lowered(study(9)).model
    weights = sampling.sample(horizon, also=[1])
    assert {1, 8} <= weights.keys() < set(range(9))
    assert sum(weights.values()) == pytest.approx(sum(each.weight for each in horizon.blocks))


@pytest.mark.parametrize(
    ("also", "vehicle"), [("", ""), ("territories fixed", ""), ("", ", owning_cost = 300")]
)
def test_a_sample_chooses_about_as_well_as_all_days(also, vehicle, request):
    problem = study(8, also, vehicle)
    whole = search(problem)
    request.getfixturevalue("small_samples")
    # Two networks may tie on the sample, so it need not choose the better every time.
    assert any(search(problem, seed=seed).cost <= 1.04 * whole.cost for seed in range(4))


@pytest.mark.usefixtures("small_samples")
def test_a_day_that_the_sampled_network_cannot_serve_joins_the_sample():
    smaller = (
        "| odd | 50 | 50 | 1 | d1 | Far |\n"
        + "| big | 1 | 1 | 1 | d0 | |\n| b2 | 1 | 1 | 1 | d0 | |"
    )
    problem = study(8, odd_row=smaller)
    assert 1 not in sampling.sample(lowered(problem).model)
    assert "Far" in search(problem).plan.open_depots


@pytest.mark.parametrize("also", ["", "territories fixed"])
def test_the_same_iterations_give_the_same_plan_on_two_threads(also):
    problem = study(9, also)
    assert search(problem, 20_000, threads=2).plan == search(problem, 20_000, threads=2).plan


def test_a_start_is_never_lost_and_a_broken_one_is_mended():
    problem = study(3, "territories fixed")
    good = search(problem)
    assert search(problem, 10, start=good.plan).cost <= good.cost
    broken = lrpdsl.Plan(good.plan.open_depots, good.plan.routes[1:])
    assert search(problem, 3000, start=broken).cost <= 1.05 * good.cost


def test_a_pipeline_routes_each_period_and_keeps_the_patterns():
    problem = lrpdsl.loads(PATTERNS + "pipeline mine = construct -> anneal")
    assert search(problem, 5000, pipeline="mine").cost == 3 * 40 + 60


def test_a_period_of_no_weight_is_free_but_must_be_served():
    result = search(lrpdsl.loads(PATTERNS.replace("| Mon | 3 ", "| Mon | 0 ")), 5000)
    assert result.cost == 60
    assert {route.period for route in result.plan.routes} == {"Mon", "Tue"}


def test_periods_that_the_cluster_cannot_route_are_routed_here():
    def refuse(_):
        answer = Future()
        answer.set_result("it is down")
        return answer

    def trouble(answer):
        return answer if isinstance(answer, str) else ""

    problem, settings = study(3), RunSettings(1, method="heuristic", iterations=20_000)
    result = run(problem, settings, back_ends(problem, settings, Cluster(refuse, 2, trouble)))
    assert result.notes == (
        "the heuristic: periods were routed here, not on the cluster: it is down",
    )
    assert result.cost <= 1.02 * search(problem).cost


@pytest.mark.parametrize(
    ("rule", "cost"),
    [
        ("require demand <= 6 per stop", 40),
        ("cost fuel = load * distance per leg", 40 + 2 * 50),
        ("track tired { leg = tired + distance }\nrequire tired <= 30 per stop", 40),
        ("cost dock = 5 * open + load per depot", 40 + 2 * 10 + 7 * 5),
        ("require load >= 1 per depot where open", None),
    ],
)
def test_a_period_without_customers_still_has_its_limits_and_costs(rule, cost):
    depots = "depots {\n| id | x | y |\n| A | 0 | 0 |\n}\n"
    customers = "customers {\n| id | x | y | demand | periods |\n| a | 10 | 0 | 5 | Mon |\n}\n"
    periods = "periods {\n| id | weight |\n| Mon | 2 |\n| Sun | 7 |\n}\n"
    problem = lrpdsl.loads(f"{depots}{customers}{periods}vehicle van {{ capacity = 9 }}\n{rule}")
    result = lrpdsl.solve(problem, method="heuristic", iterations=500)
    assert (result.cost, result.faults) == (cost, ())
