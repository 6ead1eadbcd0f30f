import os
from pathlib import Path

import pytest

from lrpdsl.language import load
from lrpdsl.problem import SpecError
from tests.io.samples import CORDEAU, LAYOUTS, NGUYEN, PRODHON, SCHNEIDER, SOLOMON


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "instance").write_bytes(text.encode())
        return load(tmp_path / "instance")

    return read


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_is_known_by_its_content(read, layout, ending):
    problem = read(LAYOUTS[layout].replace("\n", ending))
    assert (problem.customers.ids, problem.depots.ids[0]) == (("C1", "C2"), "D1")
    assert (list(problem.customers.demand), list(problem.customers.y)) == ([6, 5], [4, 1])
    assert problem.vehicles.ids == ("van",)


@pytest.mark.parametrize(
    "text", [PRODHON, SCHNEIDER, " ".join(PRODHON.split()), PRODHON.replace("0 0", "0 0 8 8")]
)
def test_prodhons_distances_are_hundredfold_and_rounded_up(read, text):
    problem = read(text)
    assert problem.travel.distances(0, 2) == 142
    assert (problem.depots.capacity[0], problem.depots.opening_cost[0]) == (50, 30)
    assert (problem.vehicles.capacity[0], problem.vehicles.fixed_cost[0]) == (10, 7)


def test_prodhons_flag_1_leaves_distances_alone(read):
    assert read(PRODHON[:-2] + "1").travel.distances(0, 2) == pytest.approx(2**0.5)


def test_solomon_has_hard_windows_and_distances_cut_to_one_decimal(read):
    problem = read(SOLOMON)
    assert (problem.windows, problem.travel.times(0, 2)) == ("hard", 1.4)
    assert (list(problem.customers.latest), problem.depots.latest[0]) == ([20, 40], 100)
    assert (problem.vehicles.count[0], list(problem.customers.service)) == (4, [2, 3])


def test_cordeau_limits_vehicles_per_depot_and_duration(read):
    problem = read(CORDEAU)
    assert (list(problem.depots.max_vehicles), problem.vehicles.max_duration[0]) == ([3, 3], 90)
    assert read(CORDEAU.replace("90 80", "0 80")).vehicles.max_duration[0] == float("inf")


def test_nguyen_has_a_routed_first_echelon_at_twice_the_price(read):
    problem = read(NGUYEN)
    assert (problem.supply.capacity, problem.supply.fixed_cost) == (750, 4000)
    assert (problem.vehicles.capacity[0], problem.plants.ids) == (100, ("P1",))
    assert (problem.travel.distances(0, 2), problem.supply.travel.distances(0, 2)) == (15, 29)


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (PRODHON[:-9], 14, "ends before the opening costs"),
        (PRODHON + "5\n", 21, "goes on after"),
        (PRODHON.replace("50", "5O"), 11, "the depots' capacities, not '5O'"),
        (PRODHON.replace("\n6\n", "\n-6\n"), 13, "'demand' cannot be negative"),
        (PRODHON[:-2] + "2", 20, "0 or 1"),
        ("999999999999\n1\n0 0\n", 3, "ends before"),
        (NGUYEN[:-3], 8, "ends before the customers"),
        (CORDEAU.replace("90 80", "90 70", 1), 3, "same duration and capacity"),
        ("1" + CORDEAU[1:], 1, "types 2 and 6"),
        (SOLOMON.replace(" 30 ", " "), 12, "expected 7 numbers"),
        (SCHNEIDER.replace('"demand": 5, ', ""), 4, "needs a number for 'demand'"),
        (SCHNEIDER.replace('"demand": 5', '"demand": -5'), 4, "cannot be negative"),
        (SCHNEIDER[:-1], 8, "not valid JSON"),
        ("1 2 3\n", 1, "known layout"),
    ],
)
def test_a_damaged_file_gets_a_located_error(read, text, line, words):
    with pytest.raises(SpecError) as caught:
        read(text)
    assert caught.value.diagnostics[0].location.line == line
    assert words in str(caught.value)


def test_the_published_files_load():
    folder = os.environ.get("LRPDSL_BENCHMARKS")
    if not folder:
        pytest.skip("set LRPDSL_BENCHMARKS to the folder of the public benchmark sets")
    paths = [path for path in sorted(Path(folder).glob("*/*")) if path.suffix != ".csv"]
    assert paths
    assert not [path for path in paths if load(path).warnings]
