"""Today's network as the baseline, and two plans side by side."""

import json
from pathlib import Path

import pytest

import lrpdsl
from lrpdsl import Plan
from tests.cli.conftest import lrpc  # noqa: F401

SPEC = """
problem "Line"
param rent = 50
depots {
  | id   | x  | y | operating_cost |
  | West | 0  | 0 | 10             |
  | Mid  | 50 | 0 | 5              |
  | East | 60 | 0 | 10             |
  operating_cost = operating_cost * rent / 50
}
customers {
  | id | x  | y | demand |
  | a  | 5  | 0 | 4      |
  | b  | 10 | 0 | 4      |
  | c  | 70 | 0 | 4      |
}
vehicle van { capacity = 10 }
"""
PLANTS = "plants {\n| id | x | y | capacity |\n| P | 0 | 3 | 10 |\n| Q | 0 | 40 | |\n}\n"
TODAY = "route,depot,stop\n1,West,a\n2,Mid,b\n2,Mid,c\n"  # 15 + 10 + 120
QUICK = {"iterations": 300, "threads": 1, "time_limit": 600}


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def solved(today, spec=SPEC, name="today.csv"):
    Path(name).write_text(today)
    return lrpdsl.solve(lrpdsl.loads(spec), start=name, method="heuristic", **QUICK)


def test_the_result_says_what_opens_closes_and_moves():
    result = solved(TODAY)
    change = result.difference
    assert (result.start_cost, result.cost, change.cost) == (145, 60, -85)
    assert (change.opened, change.closed, change.kept) == (("East",), ("Mid",), ("West",))
    assert change.moved == (("b", "Mid", "West"), ("c", "Mid", "East"))
    assert change.costs == {"operating": 5, "distance": -90}
    text = str(result)
    assert "It saves 85.00 (58.62%) on the start plan's 145.00.\n" in text
    assert "Opens: East\nCloses: Mid\nKeeps: West" in text
    assert result.to_dict()["difference"]["moved"][1] == {
        "customer": "c",
        "from": "Mid",
        "to": "East",
    }


def test_late_routes_are_priced_as_they_are_beside_the_rule_that_they_break():
    result = solved(TODAY, SPEC + "customers { latest = 30 }")
    assert (result.start_cost, result.baseline.valid, result.baseline.completed) == (145, False, ())
    assert "on the start plan's 145.00, which has 2 violations" in str(result)
    assert "- service at customer c starts at 100, after its latest of 30" in str(result)


def test_a_start_that_is_cheaper_only_by_breaking_a_rule_shows_no_saving():
    result = solved("route,depot,stop\n1,West,a\n1,West,b\n2,East,c\n", SPEC + "close East")
    assert "It costs 15.00 (25.00%) more than the start plan's 60.00" in str(result)


@pytest.mark.parametrize(
    ("supply", "cost"),
    [
        ("supply direct { rate = 1 }", 4 * 3 + 6 * 2509**0.5 + 2 * 4100**0.5),
        ("vehicle truck { capacity = 9 }\nsupply routed by truck", 6 + 2 * 4100**0.5),
        (
            "vehicle truck { capacity = 5 }\nsupply shuttled by truck",
            6 + 2 * 2509**0.5 + 2 * 4100**0.5,
        ),
    ],
)
def test_missing_supply_is_the_cheapest_for_todays_routes(supply, cost):
    baseline = solved(TODAY, SPEC + PLANTS + supply).baseline
    assert baseline.violations == ()
    assert baseline.costs["supply"] == pytest.approx(cost)
    assert baseline.cost == pytest.approx(145 + cost)
    assert baseline.completed == ("the supply that it lacked was planned for West, Mid",)


def test_supply_beyond_the_plants_is_still_priced():
    spec = SPEC + PLANTS + "plants { capacity = 1 }\nsupply direct { rate = 1 }"
    result = solved(TODAY, spec)
    assert (result.status, result.baseline.violations) == (
        "infeasible",
        ("plant P ships 12, above its capacity of 1",),
    )
    assert result.start_costs["supply"] == pytest.approx(4 * 3 + 8 * 2509**0.5)
    assert "The start plan costs 557.72." in str(result)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("today.csv", "customer,depot\na,West\nb,Mid\nc,Mid\n"),
        ("today.csv", "Today\n\nShop;Town;Served from\nA;Ash;west\nb;Elm;MID\n\nc;Oak;Mid\n"),
        ("today.json", '{"assignments": {"a": "West", "b": "Mid", "c": "Mid"}}'),
    ],
)
def test_each_customers_depot_is_enough(name, text):
    baseline = solved(text, name=name).baseline
    assert (baseline.cost, baseline.valid) == (145, True)
    assert baseline.completed[0].startswith(
        "3 customers on no route got new routes from their depots"
    )


@pytest.mark.parametrize(
    ("name", "text"), [("today.csv", "depot\nMid\n"), ("today.json", '{"open_depots": ["Mid"]}')]
)
def test_the_open_depots_are_enough(name, text):
    baseline = solved(text, name=name).baseline
    assert (baseline.plan.open_depots, baseline.cost) == (("Mid",), 5 + 90 + 40)


def test_a_customer_on_no_route_gets_one_and_the_others_stay():
    baseline = solved("route,depot,stop\n1,Mid,a\n2,West,b\n").baseline
    assert [(x.depot, x.customers) for x in baseline.plan.routes] == [
        ("West", ("b",)),
        ("Mid", ("a",)),
        ("Mid", ("c",)),
    ]


def test_new_routes_keep_to_what_the_old_leave_of_a_depot():
    baseline = solved(
        "route,depot,stop\n1,Mid,a\n2,West,b\n", SPEC + "depots { capacity = 8 - x / 50 }"
    ).baseline
    assert (baseline.valid, baseline.itinerary.customers[2].depot) == (True, "West")


def test_territories_that_break_limits_are_routed_all_the_same():
    spec = SPEC + "depots { capacity = 8 }\nvehicle van { max_distance = 100 }"
    baseline = solved("customer,depot\na,West\nb,West\nc,West\nz,West\n", spec).baseline
    assert baseline.cost == 10 + 20 + 140
    assert "1 customer got a trip each" in baseline.completed[1]
    assert baseline.violations[:2] == (
        "the spec has no customer 'z'",
        "depot West loads 12, above its capacity of 8",
    )


@pytest.mark.parametrize("today", [TODAY, "customer,depot\na,West\nb,Mid\nc,Mid\n"])
def test_a_depot_without_a_size_gets_the_cheapest_that_fits(today):
    sizes = "size small { capacity = 5, opening_cost = 1 }\nsize big { opening_cost = 7 }"
    baseline = solved(today, SPEC + sizes).baseline
    assert (baseline.valid, baseline.cost) == (True, 145 + 8)
    assert baseline.plan.depot_sizes == {"West": "small", "Mid": "big"}


def test_a_start_that_has_no_price_says_why():
    result = solved("route,depot,stop\n1,Paris,a\n")
    assert result.baseline is None
    assert "no saving to show: it names none of the spec's depots" in str(result)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("rout,depot,stop\n1,West,a\n", "is 'rout' it?"),
        ("shop,now,then\na,West,Mid\n", "'now' and 'then' could both be the depot"),
        ("shop,town\na,Ash\n", "no column 'route'"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(text, words):
    with pytest.raises(lrpdsl.SpecError, match=words.replace("?", r"\?")):
        solved(text)


def test_compare_gives_the_second_less_the_first(lrpc):  # noqa: F811
    Path("line.lrp").write_text(SPEC)
    Path("old.csv").write_text(TODAY)
    Path("new.csv").write_text("customer,depot\na,West\nb,West\nc,East\n")
    line = "compare line.lrp old.csv new.csv --iterations 300 --set rent=100"
    found = lrpc(f"{line} --json").json
    assert (found["cost"], found["costs"]) == (-80, {"operating": 10, "distance": -90})
    assert (found["opened"], found["closed"], len(found["moved"])) == (["East"], ["Mid"], 2)
    outcome = lrpc(line)
    assert outcome.status == 0
    assert outcome.out.startswith("The second plan costs 80.00 (50.00%) less than the first.")
    assert "The second plan was completed" in outcome.out


def test_compare_refuses_a_plan_without_a_price():
    with pytest.raises(lrpdsl.SpecError, match="the first plan has no price"):
        lrpdsl.compare(lrpdsl.loads(SPEC), Plan((), ()), Plan(("West",), ()))


def test_a_result_names_what_was_set_for_it(lrpc):  # noqa: F811
    Path("line.lrp").write_text(SPEC)
    outcome = lrpc("sweep line.lrp --set rent=70 --depots 1 --method milp --out out --json")
    scenario = {"spec": "line.lrp", "params": {"rent": "70"}, "uses": [], "depots": 1}
    assert outcome.json["runs"][0]["result"]["scenario"] == scenario
    assert (
        json.loads(next(Path("out/runs").glob("*/result.json")).read_text())["scenario"] == scenario
    )
    assert lrpc("solve line.lrp --set rent=70 --method milp").out.startswith("Line (rent = 70)\n")
