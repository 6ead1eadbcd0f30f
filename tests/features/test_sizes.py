"""Depot sizes: their reading, their meaning, and plans that have them."""

import json

import pytest

import lrpdsl
from lrpdsl.features import obstacles
from lrpdsl.problem import SpecError, Variant
from lrpdsl.report.tables import result_tables
from lrpdsl.verifier import read_plan, verify
from tests.features.specs import plan, spec

SIZES = """
size small { capacity = 5, operating_cost = 0.5 * Rent }
size large { capacity = 20, operating_cost = Rent }
"""
DEPOTS = "id x y Rent sizes; A 0 0 40 -; B 9 0 100 Small"


def sized(statements="", depots=DEPOTS, **options):
    return spec(SIZES + statements, depots=depots, **options)


def test_a_size_replaces_the_fields_of_the_row():
    large, small = (plan("A c1 c2", depot_sizes={"A": name}) for name in ("LARGE", "small"))
    assert verify(sized(), large).costs == {"operating": 40, "distance": 14}
    assert verify(sized(), small).violations == ("depot A loads 9, above its capacity of 5",)


@pytest.mark.parametrize(
    ("route", "sizes", "sentence"),
    [
        ("A", {}, "depot A is open, but has no size: it may have small or large"),
        ("A", {"A": "larg"}, "the spec has no size 'larg'; did you mean 'large'?"),
        ("A", {"A": "large", "B": "small"}, "depot B has the size small, but is not open"),
        ("A", {"A": "large", "C": "small"}, "the spec has no depot 'C'"),
        ("B", {"B": "large"}, "depot B has the size large, but may have small"),
        ("B", {}, "depot B loads 9, above its capacity of 5"),  # its only size is implied
    ],
)
def test_a_wrong_size_is_a_violation(route, sizes, sentence):
    assert verify(sized(), plan(f"{route} c1 c2", depot_sizes=sizes)).violations[0] == sentence


def test_an_existing_depot_has_no_size_unless_it_lists_one():
    depots = "id x y Rent existing sizes; A 0 0 - yes -; B 0 0 1 yes large; C 0 0 - no none"
    problem = sized(depots=depots + "; D 0 0 1 no -")
    assert [size.allowed.nonzero()[0].tolist() for size in problem.sizes] == [[3], [1, 3]]


@pytest.mark.parametrize(
    ("statements", "depots", "words"),
    [
        ("", "id x y Rent sizes; A 0 0 1 lage", "there is no size 'lage'"),
        ("size huge { capacty = 1 }", DEPOTS, "a size has no field 'capacty'"),
        ("size huge { closing_cost = 1 }", DEPOTS, "belongs to the site"),
        ("size huge { capacity = Area }", DEPOTS, "there is no parameter or column 'Area'"),
        ("size Small { capacity = 1 }", DEPOTS, "differ only in letter case"),
        ("require sum(depots, open) <= 1 per size", DEPOTS, "cannot be grouped by 'size'"),
    ],
)
def test_a_mistake_is_a_located_error(statements, depots, words):
    with pytest.raises(SpecError, match=words) as caught:
        sized(statements, depots)
    assert caught.value.diagnostics[0].location.line


def test_an_extension_is_refused():
    class Anything(Variant):
        @staticmethod
        def plan_cost(plan, nodes):
            return 0.0

    with pytest.raises(SpecError, match="sizes cannot go with the extension 'anything'"):
        sized(extensions=[Anything])


def test_a_column_of_floor_space_is_no_misspelling_of_sizes(tmp_path):
    (tmp_path / "sites.csv").write_text("id,x,y,Size\nA,0,0,900\n")
    text = 'depots from "sites.csv"\ncustomers { | id | x | y | demand |\n| c | 1 | 0 | 1 |\n}'
    (tmp_path / "spec.lrp").write_text(text + "\nvehicle van\n")
    assert lrpdsl.load(tmp_path / "spec.lrp").warnings == ()


def test_counting_takes_one_size_of_each_site():
    problem = sized(customers="id x y demand; c1 3 0 13; c2 7 0 13")
    assert "have a capacity of 25" in " ".join(obstacles(problem))


@pytest.mark.parametrize(
    ("statements", "cost", "sizes"),
    [
        ("", 54, {"A": "large"}),
        ('require sum(depots, size == "large") <= 0', 80, {"A": "small", "B": "small"}),
        ("open B", 80, {"A": "small", "B": "small"}),
        ("cost idle = 10 per depot where not open", 64, {"A": "large"}),
        (
            "size shed { capacity = 9, tax = 7 }\ncost tax = tax per depot where open",
            21,
            {"A": "shed"},
        ),
    ],
)
def test_the_best_sizes_are_chosen(statements, cost, sizes):
    result = lrpdsl.solve(sized(statements), method="milp")
    assert (result.status, result.cost, result.plan.depot_sizes) == ("optimal", cost, sizes)


def test_a_plan_with_sizes_reads_back_from_its_files(tmp_path):
    problem = sized("open B")
    result = lrpdsl.solve(problem, method="milp")
    tables = result_tables(result)
    (tmp_path / "stops.csv").write_text(tables["stops.csv"])
    assert read_plan(tmp_path / "stops.csv", problem) == result.plan
    assert read_plan(json.loads(result.to_json()), problem) == result.plan
    assert [(row["size"], row["capacity"]) for row in result.depot_rows()] == [("small", 5)] * 2
    assert "small" in str(result)


def test_a_sheet_may_give_the_size_on_any_row_of_a_depot(tmp_path):
    sheet = tmp_path / "plan.csv"
    sheet.write_text("Route,Depot,Stop,Size\n1,a,c1,\n,,c2,Large\n")
    assert verify(sized(), read_plan(sheet, sized())).cost == 54
    sheet.write_text("Route,Depot,Stop,Depot size\n1,A,c1,small\n1,A,c2,large\n")
    with pytest.raises(SpecError, match="depot A has two sizes"):
        read_plan(sheet, sized())


def test_a_start_without_sizes_is_a_hint():
    start = plan("A c1 c2")
    result = lrpdsl.solve(sized(), method="heuristic", iterations=500, threads=1, start=start)
    assert (result.cost, result.faults) == (54, ())
