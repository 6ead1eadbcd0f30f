import pytest

import lrpdsl

CVRP = """NAME : tiny
COMMENT : "made up: EOF"
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 3 4
3 1 1
DEMAND_SECTION
1 0
2 6
3 5
DEPOT_SECTION
 1
 -1
EOF
"""
VRPTW = CVRP.replace("CVRP", "VRPTW\nVEHICLES : 2\nSERVICE_TIME : 4").replace(
    "DEPOT_SECTION", "TIME_WINDOW_SECTION\n1 0 90\n2 10 20\n3 0 40\nDEPOT_SECTION"
)


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "tiny.vrp").write_bytes(text.encode())
        return lrpdsl.load(tmp_path / "tiny.vrp")

    return read


@pytest.mark.parametrize(
    "text", [CVRP, CVRP.lower(), CVRP.replace("\n", "\t\r\n\r\n"), CVRP.replace(" : ", ":")]
)
def test_a_cvrp_has_distances_rounded_to_the_nearest(read, text):
    problem = read(text)
    assert (problem.customers.ids, list(problem.customers.demand)) == (("C1", "C2"), [6, 5])
    assert (problem.vehicles.capacity[0], problem.travel.distances(1, 2)) == (10, 4)


def test_a_vrptw_has_windows_and_distances_cut_to_one_decimal(read):
    problem = read(VRPTW)
    assert (problem.windows, problem.travel.distances(1, 2)) == ("hard", 3.6)
    assert (list(problem.customers.latest), problem.depots.latest[0]) == ([20, 40], 90)
    assert (list(problem.customers.service), problem.vehicles.count[0]) == ([4, 4], 2)


@pytest.mark.parametrize(
    ("old", "new", "words", "line"),
    [
        ("CVRP", "PDPTW", "TYPE 'PDPTW'", 3),
        ("EUC_2D", "EXPLICIT", "EDGE_WEIGHT_TYPE 'EXPLICIT'", 5),
        ("\nEOF", "\nPRIZE_SECTION\n1 0", "PRIZE_SECTION is not read", 18),
        ("CVRP", "VRPTW", "no TIME_WINDOW_SECTION", 1),
        (": 3", ": 4", "has 3 lines", 7),
        ("2 6\n3 5", "3 5\n2 6", "expected node 2", 13),
        ("3 1 1", "3 1 x", "a number for y", 10),
        ("3 1 1", "3 1", "expected node 3", 10),
        ("3 5", "3 -5", "demand", 14),
        (": 10", ": ten", "a number for CAPACITY", 6),
        (" 1\n -1", " 2\n -1", "only depot", 15),
        (" 1\n -1", " 1 2\n -1", "not in VRPLIB's form", 15),
    ],
)
def test_what_is_not_read_is_refused_at_its_line(read, old, new, words, line):
    with pytest.raises(lrpdsl.SpecError, match=words) as raised:
        read(CVRP.replace(old, new))
    assert raised.value.diagnostics[0].location.line == line


def test_a_solution_is_a_plan_to_verify_and_to_start_from(read, tmp_path):
    problem, file = read(CVRP), tmp_path / "tiny.sol"
    file.write_text("Route #1: 2\nROUTE #2:\t1\nCost 12\n")
    assert lrpdsl.verify(problem, file).cost == 12
    assert lrpdsl.solve(problem, method="heuristic", iterations=1, start=file).start_cost == 12
    file.write_text("Route #1: 2\nRoute #2: 3\n")
    with pytest.raises(lrpdsl.SpecError, match="from 1 to 2"):
        lrpdsl.verify(problem, file)
