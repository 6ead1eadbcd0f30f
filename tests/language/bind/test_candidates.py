import pytest

from lrpdsl.language import loads
from tests.language.helpers import DEPOTS, VAN, error, errors, warnings

SHOPS = 'customers from "shops.csv"\n' + VAN


@pytest.fixture(autouse=True)
def shops(write):
    rows = "a,1,0,2,Ely,30,9\nb,1,0,2,Ely,40,9\nc,5,0,2,,50,9\nd,7,0,2,Diss,60,9\n"
    write("shops.csv", "id,x,y,demand,Town,Rent,capacity\n" + rows)


def test_each_distinct_place_gets_a_depot_beside_those_listed():
    text = DEPOTS + SHOPS + 'candidates at customers where Town != "" { opening_cost = 2 * Rent }'
    problem = loads(text + '\nopen "at d"\nvehicle bike { depots = "A, at a" }')
    depots = problem.depots
    assert depots.ids == ("A", "B", "at a", "at d")
    assert (depots.x.tolist(), depots.opening_cost.tolist()) == ([0, 9, 1, 7], [0, 0, 60, 120])
    assert depots.capacity.min() == float("inf")  # a customer's column binds to no depot's field
    assert problem.opening.forced_open == {3}
    assert problem.eligibility.bases[1].tolist() == [True, False, True, False]


def test_sizes_read_what_a_candidate_assigns_and_its_customers_columns():
    text = 'candidates at customers { Area = 4, sizes = if(Town == "", "none", "") }\n'
    (size,) = loads(SHOPS + text + "size big { operating_cost = Area * Rent }").sizes
    assert size.allowed.tolist() == [True, False, True]
    assert size.depots.operating_cost.tolist() == [120, 0, 240]


def test_rules_read_what_a_candidate_assigns():
    text = "candidates at customers { Town = Town }\nrequire sum(depots, open) <= 1 per Town"
    towns = loads(DEPOTS + SHOPS + text).depots.cells["town"]
    assert [cell and cell.text for cell in towns] == [None, None, "Ely", None, "Diss"]


def test_a_matrix_gives_a_candidate_the_distances_of_its_customer(write):
    write("m.csv", ",a,b,c,d\na,0,1,2,3\nb,4,0,5,6\nc,7,8,0,9\nd,10,11,12,0\n")
    text = 'candidates at customers where Rent < 45\ntravel matrix { distance = "m.csv" }'
    problem = loads(SHOPS + text)
    assert problem.depots.ids == ("at a", "at b")
    assert problem.travel.distances(1, range(6)).tolist() == [4, 0, 4, 0, 5, 6]
    assert problem.travel.distances(range(6), 1).tolist() == [1, 0, 1, 0, 8, 11]


def test_all_periods_have_the_same_candidates():
    text = "param room = 5\ncandidates at customers { capacity = room * Rent }\n"
    problem = loads(SHOPS + text + 'periods by id { room = if(id == "d", 1, 2) }')
    first, last = (problem.periods[number].problem.depots for number in (0, 3))
    assert first.ids == last.ids == ("at a", "at c", "at d")
    assert (first.capacity.tolist(), last.capacity.tolist()) == ([60, 100, 120], [30, 50, 60])


def test_the_braces_of_depots_do_not_reach_candidates():
    problem = loads(SHOPS + "candidates at customers\ndepots { capacity = 5 }")
    assert "set the candidates' fields in their own braces" in warnings(problem)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("{ capcity = 5 }", "did you mean 'capacity'?"),
        ("{ x = 5 }", "a candidate's 'x' is its customer's"),
        ("{ opening_cost = Town }", "shops.csv:2:9"),
        ("where Rent > 99", "keeps none of the 4 rows"),
        ("\n" + DEPOTS.replace("B", "at c"), "two depots have the id 'at c'"),
    ],
)
def test_a_mistake_is_named(text, words):
    assert words in str(errors(SHOPS + "candidates at customers " + text)[0])


def test_without_customers_only_they_are_missed():
    assert "the spec has no customers" in error(VAN + "candidates at customers")
