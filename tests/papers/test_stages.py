"""What each stage makes of the plan, seen by a stage that follows it."""

import numpy as np
import pytest

import lrpdsl
from lrpdsl.io.generators import generate
from lrpdsl.papers.common.geometry import curve_positions
from lrpdsl.problem import Stage

# Two clusters. East is nearest to more customers, and West costs less for what it holds.
TOWNS = """
depots {
  | id   | x   | y | opening_cost | capacity |
  | West | 0   | 0 | 10           | 100      |
  | East | 100 | 0 | 50           | 100      |
}
customers {
  | id | x   | y  | demand |
  | a  | 0   | 10 | 1      |
  | b  | 0   | 20 | 1      |
  | c  | 100 | 10 | 1      |
  | d  | 100 | 20 | 1      |
  | e  | 100 | 30 | 1      |
}
vehicle van { capacity = 3 }
"""


def after(spec, stages, iterations=2000):
    """The cost, the open depots and the routes that the stages leave."""
    seen = []

    class Look(Stage):
        def run(self, search):
            plan, ids = search.plan, search.problem.node_ids
            assert plan.feasible
            routes = sorted("".join(ids[stop] for stop in route.stops) for route in plan.routes)
            seen.append((plan.cost, {ids[depot] for depot in plan.open_depots}, routes))

    problem = lrpdsl.loads(f"{spec}\npipeline trial = {stages} -> look", extensions=[Look])
    result = lrpdsl.solve(
        problem, method="heuristic", pipeline="trial", iterations=iterations, threads=1
    )
    assert result.faults == ()
    return seen[0]


def test_the_curve_moves_in_small_steps():
    grid = np.indices((32, 32)).reshape(2, -1).T + np.random.default_rng(0).random((1024, 2))
    tour = grid[np.argsort(curve_positions(grid))]
    assert np.hypot(*(tour - np.roll(tour, 1, axis=0)).T).max() < 4


def test_the_curve_start_opens_as_many_depots_as_the_demand_needs():
    assert len(after(TOWNS, "curve_start")[1]) == 1
    assert len(after(TOWNS.replace("| 100      |", "| 3 |"), "curve_start")[1]) == 2


def test_ratio_insertion_opens_the_depot_that_costs_least_for_its_capacity():
    assert after(TOWNS, "ratio_insertion")[1] == {"West"}


def test_pfih_opens_the_depot_that_is_nearest_to_most_customers():
    assert after(TOWNS, "pfih")[1] == {"East"}


@pytest.mark.parametrize("stage", ["pfih_nn", "savings"])
def test_a_start_from_the_forced_depots_gives_each_its_own_customers(stage):
    cost, _, routes = after(TOWNS + "open West, East", stage)
    assert [sorted(route) for route in routes] == [["a", "b"], ["c", "d", "e"]]
    assert cost == 10 + 50 + 40 + 60


@pytest.mark.parametrize("stage", ["alternate", "add_drop", "six_neighbourhoods", "vns_annealing"])
def test_a_stage_opens_a_depot_that_pays(stage):
    assert after(TOWNS, f"ratio_insertion -> {stage}")[:2] == (160, {"West", "East"})


@pytest.mark.parametrize("move", ["relocate", "swap", "swap_pairs", "two_opt", "or_opt"])
def test_each_move_improves_a_curve_start(move):
    spec = generate("wu2002", 2, customers=40)
    assert after(spec, f'curve_start -> descend(moves = "{move}")', 50_000)[0] < (
        after(spec, "curve_start")[0] - 1
    )


def test_the_genetic_algorithm_reloads_before_the_vehicle_is_empty_where_that_is_shorter():
    spec = """
    depots { | id | x | y |
             | D  | 0 | 0 |
    }
    facilities { | id | x  | y |
                 | F  | 20 | 0 |
    }
    customers { | id | x  | y  | demand |
                | a  | 10 | 0  | 1      |
                | b  | 20 | 10 | 1      |
                | c  | 0  | 10 | 1      |
    }
    vehicle van { capacity = 2, count = 1 }
    reload at facilities
    """
    assert after(spec, "genetic")[0] == 60  # once round the rectangle


def test_stages_of_different_papers_mix_with_the_default_ones():
    spec = generate("hosseinabadi2017", 0, customers=20)
    mixed = "savings -> alternate -> anneal -> genetic(population = 4) -> descend"
    assert after(spec, mixed, 20_000)[0] < after(spec, "pfih")[0]


@pytest.mark.parametrize(
    ("stage", "message"),
    [
        ('descend(moves = "two_opts")', "did you mean 'two_opt'"),
        ('tabu_search(moves = ",")', "list of moves is empty"),
        ('tabu_search(start = "saving")', "savings"),
        ("alternate(cooling = 1)", "cooling"),
        ("genetic(population = 1)", "population"),
    ],
)
def test_a_bad_argument_is_refused(stage, message):
    with pytest.raises(lrpdsl.SpecError, match=message):
        lrpdsl.loads(f"{TOWNS}\npipeline trial = {stage}")
