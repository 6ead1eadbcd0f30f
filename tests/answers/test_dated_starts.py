"""Today's network over periods and sizes, in the forms that people have it."""

from pathlib import Path

import pytest
from attrs import evolve

import lrpdsl
from lrpdsl.answers import side_runs
from lrpdsl.report import Result

SPEC = """
param growth = 1
depots {
  | id   | x   | y |
  | West | 0   | 0 |
  | East | 100 | 0 |
}
customers {
  | id | x  | y | pallets | Delivered on |
  | a  | 10 | 0 | 4       | 2026-03-02   |
  | b  | 20 | 0 | 4       | 2026-03-02   |
  | a  | 10 | 0 | 4       | 2026-03-03   |
  demand = growth * pallets
}
vehicle van { capacity = 10 }
"""
DAYS = SPEC + "periods by `Delivered on` { weight = 10 }\n"
CASES = SPEC + (
    "periods by `Delivered on` {\n"
    "| id | weight | growth |\n| usual | 9 | 1 |\n| peak | 1 | 1.2 |\n}"
)
SIZES = "\nsize small { capacity = 10, operating_cost = 1 }\nsize large { operating_cost = 7 }\n"
ROUTES = "{0},1,West,a\n{0},1,West,b\n{1},1,East,a\n"  # 40 on the first day, and 180


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def priced(spec, start):
    if isinstance(start, str):
        Path("today.csv").write_text(start)
        start = "today.csv"
    options = {"iterations": 300, "threads": 1, "time_limit": 600}
    return lrpdsl.compare(lrpdsl.loads(spec), start, start, **options).first


@pytest.mark.parametrize("spec", [DAYS, CASES], ids=["dates", "dates in two scenarios"])
@pytest.mark.parametrize(
    ("heading", "days"),
    [
        ("Delivered on", ("2026-03-02", "2026-03-03")),
        ("Run", ("2 Mar 2026 06:30", "3 Mar 2026 06:30")),
        ("Delivery date", ("46083", "46084")),
        ("Day,Date", ("Mon,02.03.2026", "Tue,03.03.2026")),
    ],
)
def test_the_column_of_periods_is_known_by_its_cells(spec, heading, days):
    today = priced(spec, f"{heading},route,depot,stop\n" + ROUTES.format(*days))
    assert (today.cost, today.violations, today.completed) == (2200, (), ())


def test_two_columns_that_name_other_periods_are_refused():
    days = "2026-03-02,2026-03-03", "2026-03-03,2026-03-02"
    with pytest.raises(lrpdsl.SpecError, match="'Ordered' and 'Sent' could both be the period"):
        priced(DAYS, "Ordered,Sent,route,depot,stop\n" + ROUTES.format(*days))


def test_the_date_of_an_export_is_no_period():
    today = priced(DAYS, "Date,route,depot,stop\n2026-09-30,1,West,a\n2026-09-30,1,West,b\n")
    assert (today.cost, today.violations) == (600, ())


@pytest.mark.parametrize("spec", [DAYS, CASES], ids=["dates", "dates in two scenarios"])
def test_a_customers_depot_may_differ_by_period(spec):
    table = "Date,depot,customer\n2026-03-02,West,a\n2026-03-02,West,b\n2026-03-03,East,a\n"
    assert priced(spec, table).cost == 2200


@pytest.mark.parametrize(
    "start",
    [
        "customer,depot,size\na,West,large\nb,West,\n",
        "depot,Depot size\nWest,large\n",
        {"depot_sizes": {"West": "large"}},
        {"depot_sizes": {"West": "large"}, "assignments": {"a": "West", "b": None}},
    ],
)
def test_a_start_without_routes_keeps_its_sizes(start):
    today = priced(DAYS + SIZES, start)
    assert (today.cost, today.plan.depot_sizes) == (607, {"West": "large"})


def test_open_depots_alone_get_routes_though_every_customer_is_optional():
    assert priced(DAYS + "customers { skip_cost = 500 }", {"open_depots": ["West"]}).cost == 600


def test_depots_with_commas_can_be_listed_together():
    spec = DAYS.replace("West ", "West, 1 ").replace("East ", "East, 2 ")
    table = 'customer,depot\na,"West, 1"\na,"East, 2"\nb,"West, 1"\n'
    assert priced(spec, table).cost == 600
    problem = lrpdsl.loads(spec + 'customers { depots = "East, 2, West, 1" }')
    assert problem.eligibility.depots.all()


def test_half_a_pattern_is_completed():
    spec = """
    depots {\n| id | x | y |\n| D | 0 | 0 |\n}
    customers {\n| id | x | y | demand | patterns |\n| a | 5 | 0 | 1 | Mon+Wed, Tue+Thu |\n}
    periods {\n| id | weight |\n| Mon | 1 |\n| Tue | 2 |\n| Wed | 1 |\n| Thu | 3 |\n}
    vehicle van { capacity = 9 }
    """
    today = priced(spec, "period,route,stop\nTue,1,a\n")
    assert (today.cost, today.violations) == (50, ())


@pytest.mark.parametrize(
    "today",
    ["date,route,depot,stop\n2026-03-02,1,West,a\n,,,b\n2026-03-03,1,West,a\n", "depot\nWest"],
)
def test_what_a_busy_machine_did_not_find_is_looked_for_again(monkeypatch, today):
    run = side_runs.run

    def slow(problem, settings, *arguments, **options):
        if settings.time_limit < side_runs.LOADING:
            return Result(status="unknown")
        return run(problem, evolve(settings, time_limit=600), *arguments, **options)

    monkeypatch.setattr(side_runs, "run", slow)
    plants = "plants {\n| id | x | y |\n| P | 0 | 3 |\n}\nsupply direct { rate = 1 }"
    Path("today.csv").write_text(today)
    problem = lrpdsl.loads(DAYS + plants)
    found = lrpdsl.compare(problem, "today.csv", "today.csv", time_limit=1, threads=1)
    assert found.first.cost == found.second.cost == pytest.approx(600 + 10 * 3 * 12)


def test_explains_document_reads_as_a_plan():
    problem = lrpdsl.loads(DAYS)
    options = {"method": "heuristic", "iterations": 300, "threads": 1, "extra_time": 0.1}
    why = lrpdsl.explain(problem, depots=None, **options)
    assert [each.id for each in why.depots] == ["West", "East"]
    assert lrpdsl.verify(problem, why.to_dict()).cost == 600


def test_a_row_of_units_is_no_stop():
    table = "route,depot,stop,distance\n,,,km\n1,West,a,10\n1,West,b,10\n"
    assert priced(DAYS, table).cost == 600


def test_a_date_and_a_scenario_name_a_period_together():
    rows = [ROUTES.format(f"{x},2026-03-02", f"{x},2026-03-03") for x in ("usual", "peak")]
    table = "scenario,date,route,depot,stop\n" + rows[0] + rows[1].replace("East", "West")
    today = priced(CASES, table)
    assert (today.cost, today.violations) == (9 * 220 + 60, ())


def test_standing_routes_share_each_periods_order_alike():
    table = "route,depot,stop,amount\n1,West,a,1\n2,West,a,3\n2,West,b,4\n"
    today = priced(CASES + "\ncustomers { max_visits = 2 }", table)
    peak = [x.stops[0].amount for x in today.plan.routes if x.period == "2026-03-03 peak"]
    assert (today.violations, sorted(peak)) == ((), pytest.approx([1.2, 3.6]))
