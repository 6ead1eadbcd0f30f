"""A vehicle's own files under `travel matrix`."""

import numpy as np
import pytest

import lrpdsl
from tests.language.helpers import error

PLACES = "depots {\n|id|\n|A|\n}\ncustomers {\n|id|demand|\n|c|1|\n}\n"
FLEET = 'vehicle van { fixed_cost = 5 }\nvehicle lorry { distance = "long.csv" }\n'
TRAVEL = 'travel matrix { distance = "short.csv", speed = 2 }\n'


@pytest.fixture(autouse=True)
def files(write):
    write("short.csv", "from,to,distance\nA,c,1\nc,A,2\n")
    write("long.csv", "from,to,distance\nA,c,4\nc,A,1\n")
    write("times.csv", "from,to,time\nA,c,60\nc,A,inf\n")
    write("half.csv", "from,to,distance\nA,c,4\n")


def test_each_type_has_its_own_arcs_and_the_fleet_the_least():
    bike = 'vehicle bike { time = "times.csv" }\n'
    travel = lrpdsl.loads(PLACES + FLEET + bike + TRAVEL).travel
    distances, times = travel.arcs(np.c_[:3], [0, 1], [1, 0])
    assert distances.tolist() == [[1, 2], [4, 1], [1, np.inf]]
    assert times.tolist() == [[0.5, 1], [2, 0.5], [60, np.inf]]
    assert np.array_equal(travel.arcs(0, 0, 1), [travel.distances(0, 1), travel.times(0, 1)])
    assert (travel.distances(1, 0), travel.longest()) == (1, (4, 60))


def test_a_file_needs_only_the_pairs_of_its_own_types():
    one_way = FLEET.replace('"long.csv"', '"half.csv", returns = false')
    assert lrpdsl.loads(PLACES + one_way + TRAVEL).travel.of(1).distances(0, 1) == 4
    assert "'half.csv' has no distance from c to A" in error(
        PLACES + FLEET.replace("long", "half") + TRAVEL
    )


def test_every_type_needs_distances_and_a_speed():
    assert "needs its distances for 'van'" in error(PLACES + FLEET + "travel matrix")
    timed = 'vehicle van { time = "times.csv", max_duration = 8 h }\n'
    base = PLACES + timed + 'travel matrix { distance = "short.csv", time_unit = s }\n'
    assert lrpdsl.loads(base).travel.times(0, 1) == 1
    assert "there is no speed" in error(base + "vehicle lorry")
    assert "the time matrix has no unit" in error(base.replace(", time_unit = s", ""))


def test_the_files_go_with_a_rule_that_a_scenario_replaces(write):
    placed = "depots {\n|id|x|y|\n|A|0|0|\n}\ncustomers {\n|id|x|y|demand|\n|c|3|4|1|\n}\n"
    write("base.lrp", placed + FLEET + TRAVEL)
    assert lrpdsl.loads('use "base.lrp"\ntravel euclidean').travel.of(1).distances(0, 1) == 5


def test_periods_keep_each_types_files_under_their_own_scale():
    periods = "param more = 1\nperiods {\n|id|more|\n|calm|1|\n|busy|3|\n}\n"
    problem = lrpdsl.loads(PLACES + FLEET + TRAVEL.replace("speed = 2", "scale = more") + periods)
    for method in "heuristic", "milp":
        result = lrpdsl.solve(problem, method=method, iterations=None if method == "milp" else 500)
        assert (result.cost, result.faults) == (5 + 14, ())
    assert lrpdsl.solve(problem, method="bound").lower_bound == pytest.approx(5 + 14)


def test_the_papers_stages_refuse_types_that_differ():
    problem = lrpdsl.loads(PLACES + FLEET + TRAVEL, uses=["wu2002"])
    with pytest.raises(lrpdsl.SpecError, match="cannot follow a vehicle's own profile or matrix"):
        lrpdsl.solve(problem, method="heuristic", pipeline="wu2002", iterations=10)
