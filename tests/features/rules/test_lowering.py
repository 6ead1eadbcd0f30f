"""Each shape of rule becomes its simplest construct, or is refused with the reason."""

import math

import numpy as np
import pytest
from attrs import asdict, evolve

from lrpdsl.features import lower, obstacles
from lrpdsl.features.rules.lowering import draft
from lrpdsl.ir import Kink, uses
from lrpdsl.passes import rewrite
from lrpdsl.problem import NodePlan, NodeRoute, SpecError
from lrpdsl.verifier import verify
from tests.features.specs import spec
from tests.ir.meaning import price_plan

DEPOTS = "id x y zone capital; A 0 0 n 5; B 9 9 s 7"
CUSTOMERS = "id x y demand zone cold skip_cost; c1 3 0 4 n yes 0; c2 7 0 5 n no 0; c3 1 1 2 s no -"
TOTAL = "total t = sum(stops, cold + capital + (zone == 1))"


def problem(rules, **options):
    return spec(f"{rules}\n{TOTAL}", depots=DEPOTS, customers=CUSTOMERS, **options)


def model(rules, **options):
    return lower(problem(rules, **options))


def refusal(rules, **options):
    with pytest.raises(SpecError) as caught:
        problem(rules, **options)
    (only,) = caught.value.diagnostics
    assert only.location.line
    return str(only)


@pytest.mark.parametrize(
    ("rule", "field"),
    [("distance <= 30", "max_distance = 30"), ("sum(stops, is_customer) <= 2", "max_stops = 2")],
)
def test_a_limit_as_a_rule_is_the_built_in_one(rule, field):
    (stated,), (built_in,) = (
        model(f"require {rule} per route").resources,
        model("", van=field).resources,
    )
    np.testing.assert_equal(asdict(evolve(stated, name=built_in.name)), asdict(built_in))


@pytest.mark.parametrize(
    ("rule", "part", "field", "values"),
    [
        ("cost c = 2 * distance per leg", "vehicles", "distance_cost", [3]),
        ("cost c = 2 * sum(legs, distance)", "vehicles", "distance_cost", [3]),
        ("cost c = 8 per route", "vehicles", "fixed_cost", [8]),
        ("cost c = depot.capital per route", "sites", "route_cost", [0, 2]),
        ("cost c = 3 * load per depot", "sites", "unit_cost", [3, 3]),
        ("cost c = capital per depot where open", "sites", "open_cost", [5, 7]),
        ("cost c = 2 * duration per route", "clock", "rate", [2]),
        ("require duration <= 50 per route", "clock", "longest", [50]),
        ("require load <= capital per depot", "sites", "capacity", [5, 7]),
        ("require load > 3 per depot where open", "sites", "least_load", [4, 4]),
        ("require routes < 3 per depot", "sites", "most_routes", [2, 2]),
        ('require open per depot where zone == "s"', "sites", "must_open", [False, True]),
        ("require depot.capital < 6 per route", "filter", "bases", [[True, False]]),
        ("require zone == depot.zone per stop", "filter", "depots", [[1, 0], [1, 0], [0, 1]]),
    ],
)
def test_a_plain_rule_needs_no_construct_of_its_own(rule, part, field, values):
    lowered = model(rule)
    assert getattr(getattr(lowered, part), field).tolist() == values
    assert not any([lowered.resources, lowered.rows, lowered.tariff, lowered.filter.breaches])


def test_one_of_a_group_is_an_order_if_all_are_optional():
    lowered = model("require one: sum(customers, served) == 1 per zone")
    assert [(o.name, o.visits, o.required) for o in lowered.orders] == [
        ("one, for n", (2, 3), True)
    ]
    assert [(row.name, row.lower, row.upper) for row in lowered.rows] == [("one, for s", 1, 1)]


def test_counting_all_depots_or_vehicles_is_the_built_in_count():
    lowered = model("require sum(depots, open) < 2\nrequire sum(routes, 1) <= 3")
    assert (lowered.open_range, lowered.fleet_counts.tolist()) == ((0, 1), [3])
    assert not lowered.other_rows


@pytest.mark.parametrize(
    ("cost", "kinks"),
    [
        ("35 * ceil(load / 4)", [(0, 35, 0), (4, 35, 0), (8, 35, 0)]),
        ("min(6 * load, 40 + load)", [(0, 0, 6), (8, 0, -5)]),
        ("if(load >= 7, 50, 0)", [(6, 50, 0)]),
    ],
)
def test_a_bent_cost_becomes_its_kinks(cost, kinks):
    first, _ = model(f"cost c = {cost} per depot").rows
    assert first.cost.kinks(0) == [Kink(*kink) for kink in kinks]


def test_legs_fall_into_the_classes_that_the_rule_tells_apart():
    assert model("cost c = 5 per leg where to.x > 5 and from.cold").tariff.legs.shape == (1, 2, 2)


def test_tracks_that_add_up_become_one_and_are_idle_where_no_route_stops():
    tracks = "track a { stop = a + 1 }\ntrack b { leg = b + distance }\n"
    (resource,) = model(tracks + "require a + b <= 40 per route").resources
    assert resource.is_plain_limit
    assert resource.tracks[0].stops["adds"].tolist() == [[0, 0, 1, 1, 1]]


def test_a_ride_limit_reaches_the_clock_only_under_windows():
    rule = "require cool: elapsed <= 9 per stop where cold"
    assert model(rule).clock.longest_rides is None
    timed = model(rule, each="latest = 99")
    assert timed.clock.longest_rides.tolist() == [[math.inf, math.inf, 9, math.inf, math.inf]]
    assert "cool" in [use.words for use in uses(timed)]


TRACKS = "track a { stop = a + 1 }\ntrack b { stop = max(b, cold) }\n"


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ("cost c = 4 - demand per stop", "can be negative, for customer c2"),
        ("cost c = 20 - distance per route", "can be negative"),
        (TRACKS + "require a * b <= 1 per route", "multiplies 'a' by 'b'"),
        (TRACKS + "require b >= 1 per route", "cannot take a max"),
        (TRACKS + "require a <= 1 or b <= 0 per route", "a choice between"),
        ("track t { stop = 1 - t }\nrequire t <= 0 per route", "not monotone"),
        (TRACKS + "track t { stop = t + a }\nrequire t <= 3 per route", "cannot read 'a'"),
        ("track t { stop = elapsed }\nrequire t <= 3 per route", "cannot read 'elapsed'"),
        ("require elapsed >= 5 per stop", "cannot be made to wait"),
        ("cost c = 5 / load per route", "divides by 'load'"),
        ("cost c = if(load > 5, 1, 2) * load per depot", "falls again"),
        ("cost c = ceil(1000 * load) per depot", "limit of 1,000 steps"),
    ],
)
def test_what_has_no_exact_form_is_refused(rules, words):
    message = refusal(rules)
    assert words in message
    assert "Python extension" in message


def test_a_table_past_its_limit_is_refused(monkeypatch):
    monkeypatch.setattr(draft, "MOST_CELLS", 20)
    assert "25 cases" in refusal("require from.id != to.id per leg")


def test_limits_and_costs_on_time_need_no_table_of_a_large_matrix(monkeypatch, tmp_path):
    monkeypatch.setattr(draft, "MOST_CELLS", 20)
    rows = ["id,A,B,c1,c2,c3", *(f"{name},2,2,2,2,2" for name in ("A", "B", "c1", "c2", "c3"))]
    (path := tmp_path / "m.csv").write_text("\n".join(rows))
    rules = "require elapsed <= 5 per stop\ncost c = max(0, duration - 6) per route\n"
    clock = model(f'{rules}travel matrix {{ distance = "{path}", time = "{path}" }}').clock
    assert (clock.longest_rides[0, 2], clock.surcharge.kinks(0)) == (5, [Kink(6, 0, 1)])


def test_a_long_chain_of_tiers_is_lowered_and_a_tangle_is_refused():
    tiers = "".join(f"if(load < {tier / 2}, {tier}, " for tier in range(1, 21)) + "21" + ")" * 20
    row, _ = model(f"cost c = {tiers} per depot").rows
    assert row.cost.kinks(0) == [Kink(load, 2, 0) for load in range(10)]  # orders are whole
    tangle = "abs(" * 30 + "load" + " - 1)" * 30
    assert "limit of 5,000 terms" in refusal(f"cost c = {tangle} per depot")


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
@pytest.mark.parametrize("scope", ["per route", ""])
@pytest.mark.parametrize("excess", [0.5, 1.5])
def test_the_model_forgives_just_what_the_verifier_does(unit, scope, excess):
    def limited(limit):
        rule = f"require 3 * sum(stops, mass) <= 3 * {limit!r} {scope}"
        return problem(rule, each=f"mass = demand * {unit}")

    loose = lower(limited(1.0))
    tight = limited(11 * unit - excess * (loose.resources or loose.rows)[0].tolerance)
    tour = NodePlan((0,), (NodeRoute(0, 0, (2, 3, 4)),))
    is_allowed = price_plan(rewrite(lower(tight)).model, tour) < math.inf
    assert is_allowed == verify(tight, tour).valid == (excess < 1)


def test_a_bad_value_counts_only_where_the_rule_applies():
    assert model("cost c = 1 / to.demand per leg where to.is_customer").tariff
    assert "division by zero, for depot A" in refusal("cost c = 1 / to.demand per leg")
    assert "in 'zone', 's' is not a number" in refusal("total z = 2 * zone per stop")


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ("distance <= 2 per route", "a route to customer c3 breaks it by 0.828"),
        ("elapsed <= 1 per stop", "a route to customer c3 breaks it by 0.414"),
        ("sum(depots, open * capital) <= 4", "leaves no depot"),
        ("sum(depots, open) >= 2 per zone", "for n its sum is always too small, by 1"),
        ("sum(customers, served) == 0", "unless it has a skip_cost"),
        ("cold per stop", "lets no route serve customer c3"),
        ("1 > 2", "cannot hold"),
    ],
)
def test_a_rule_that_no_plan_meets_is_named(rule, words):
    reason = obstacles(problem(f"require {rule}"))[0]
    assert reason.startswith(f"no plan can meet the rule 'require {rule}'")
    assert words in reason
