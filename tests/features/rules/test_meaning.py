"""What the verifier makes of rules. The route A, c1, c2, A has legs of 3, 4 and 7."""

import pytest

from lrpdsl.verifier import verify
from tests.features.specs import plan, spec, table

TOUR = plan("A c1 c2")
WINDOWS = "id x y demand earliest latest; c1 3 0 4 0 200; c2 7 0 5 100 200"


def total(expression, further="", on=TOUR, **options):
    return verify(spec(f"{further}\ntotal t = {expression}", **options), on).totals["t"]


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("load * distance per leg", 9 * 3 + 5 * 4),
        ("time per leg where to.is_depot", 7),
        ("from.demand * to.demand per leg", 20),
        ("load per stop", 5),
        ("elapsed per stop", 3 + 9),
        ("duration + 100 * load per route", 18 + 900),
        ("sum(stops, demand > 4) + sum(legs, 1) per route", 4),
        ("open + load + routes per depot", 11),
        ("served * demand per customer", 9),
        ("sum(routes, distance) / sum(customers, served)", 7),
        ("sum(routes, sum(stops, x))", 10),
        ('(vehicle.id == "VAN") + (depot.id == "A") per route', 2),
        ("load / (routes - 1) per depot", 0),
    ],
)
def test_each_scope_reads_its_quantities(expression, value):
    assert total(expression, each="service = 2") == value


def test_an_open_route_has_no_last_leg():
    assert total("1 per leg", van="returns = false") == 2


def test_a_leg_reads_a_track_on_arrival_and_a_stop_after_its_step():
    track = "track n { start = 1, leg = 2 * n, stop = n + 1 }"
    values = [total(f"n per {scope}", track) for scope in ("leg", "stop", "route")]
    assert values == [2 + 6 + 14, 3 + 7, 14]


def test_a_blank_is_nothing_and_a_yes_is_one():
    customers = "id x y demand cold zone; c1 3 0 4 yes -; c2 7 0 5 - North"
    expression = 'to.cold + 10 * (to.zone == "") + 100 * (to.zone == " NORTH") per leg'
    assert total(expression, customers=customers) == 1 + 20 + 100


def test_a_no_equals_a_blank_and_a_column_that_a_place_lacks():
    customers = "id x y demand town; c1 3 0 4 no; c2 7 0 5 Yes"
    assert total("distance per leg where from.town != to.town", customers=customers) == 11


def test_a_track_hides_a_column_of_its_name_but_for_backticks():
    assert total("demand per route", "track demand { stop = max(demand, `demand`) }") == 5


def test_groups_ignore_letter_case_and_blanks():
    customers = "id x y demand town; c1 3 0 4 Ely; c2 7 0 5 ELY; c3 1 1 1 -"
    assert total("sum(customers, demand) + 100 per town", customers=customers) == 109


def test_a_violation_quotes_the_rule_and_gives_the_numbers():
    problem = spec("param most = 6\nrequire elapsed + 1 <= most per stop")
    assert verify(problem, TOUR).violations == (
        "the stop at customer c2 of the van route from A through c1, c2 breaks the rule "
        "'require elapsed + 1 <= most per stop' (<spec>:14): "
        "elapsed + 1 is 8, most is 6, elapsed is 7",
    )


def test_each_cost_has_a_key_even_if_it_is_nothing():
    verdict = verify(spec("cost toll = 5 per stop\ncost fine = 9 per leg where distance > 8"), TOUR)
    assert (verdict.costs, verdict.cost) == ({"distance": 14, "toll": 10, "fine": 0}, 24)


def test_rounding_does_not_tip_a_step_over():
    customers = "id x y demand; c1 3 0 0.1; c2 7 0 0.2"
    rules = "cost crews = ceil(load / 0.3) per depot\nrequire load == 0.3 per route"
    verdict = verify(spec(rules, customers=customers), TOUR)
    assert (verdict.costs["crews"], verdict.violations) == (1, ())


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_a_limit_is_as_exact_in_any_unit(unit):
    def is_valid(limit):
        rule = f"require sum(stops, mass) <= {limit * unit} per route"
        return verify(spec(rule, each=f"mass = demand * {unit} / 10"), TOUR).valid

    assert (is_valid(0.9), is_valid(0.9 - 1e-12), is_valid(0.8999)) == (True, True, False)


@pytest.mark.parametrize(
    ("rule", "departure"),
    [
        ("total t = elapsed per stop", 0),
        ("require elapsed <= 20 per stop", 80),
        ('require elapsed <= 20 per stop where id == "c1"', 0),
        ("require duration <= 30 per route", 77),
        ("require ceil(duration / 10) <= 3 per route", 77),
        ("cost wage = duration per route", 93),
        ("cost wage = 2 * sum(routes, duration)", 93),
        ("cost shifts = 9 * ceil(duration / 50) per route", 57),
    ],
)
def test_a_rule_on_time_moves_the_departure(rule, departure):
    verdict = verify(spec(rule, customers=WINDOWS), TOUR)
    assert verdict.valid
    assert verdict.scheduled.schedules[0].departure == departure


STATIONS = table("stations", "id x y opening_cost visit_cost; S1 5 0 10 1; S2 6 0 20 2")


def test_a_call_changes_no_load_and_is_paid_for():
    verdict = verify(spec(STATIONS, van="capacity = 9"), plan("A c1 S1 c2 S1"))
    assert verdict.scheduled.schedules[0].loads == (9, 5, 5, 0, 0)
    assert (verdict.costs, verdict.valid) == ({"distance": 14, "stations": 12}, True)


@pytest.mark.parametrize(
    ("route", "van", "further", "words"),
    [
        ("A c1 S1 S2 c2", "", "", "calls at station S1 and station S2 in a row"),
        ("A c1 S1 c2", "capacity = 5", "reload at depot", "loads 9 at depot A"),
        ("A c1 c2 S1", "returns = false", "", "cannot call at station S1 after its last"),
        ("A S1 A c1 c2", "", "reload at depot", "serves no customer between depot A and depot A"),
    ],
)
def test_a_call_is_no_reload_and_stands_alone(route, van, further, words):
    (violation,) = verify(spec(STATIONS + further, van=van), plan(route)).violations
    assert words in violation
