import pytest

import lrpdsl
from lrpdsl import Plan, Route, SpecError, Stop

SPEC = """
depots {
  | id | x  | y | opening_cost | capacity |
  | A  | 0  | 0 | 100          | 9        |
  | B  | 20 | 0 | 50           | 9        |
}
customers {
  | id | x  | y | demand | periods | patterns |
  | a  | 10 | 0 | 5      |         |          |
  | b  | 5  | 0 | 5      | Tue     |          |
  | c  | 15 | 0 | 1      |         | Mon, Tue |
}
vehicle van { capacity = 10, fixed_cost = 1, owning_cost = 7 }
periods {
  | id  | weight |
  | Mon | 2      |
  | Tue | 3      |
}
"""
DATED = """
depots {
  | id | x | y |
  | A  | 0 | 0 |
}
customers {
  | id | x | y | demand | Date       |
  | a  | 1 | 0 | 1      | 2026-03-04 |
  | b  | 2 | 0 | 1      | SECOND |
}
vehicle van { capacity = 1 }
periods by Date
"""
VALID = ("Mon A a c", "Tue A b", "Tue B a")


def plan(*routes):
    def route(period, depot, *stops):
        return Route(depot, "van", tuple(Stop("customer", stop) for stop in stops), period)

    return Plan(("A", "B"), tuple(route(*each.split()) for each in routes))


def verdict(*routes, also=""):
    return lrpdsl.verify(lrpdsl.loads(SPEC + also), plan(*routes))


def test_sites_and_owned_vehicles_are_paid_once_and_routes_by_weight():
    found = verdict(*VALID)
    assert found.valid
    assert found.costs == {"opening": 150, "owning": 14, "vehicles": 8, "distance": 60 + 90}
    assert [each.cost for each in found.periods] == [31, 32]
    assert found.scheduled.depot_loads == (6, 5)


def test_a_rule_on_openings_counts_once_and_any_other_in_each_period():
    rules = (
        "cost tax = 10 * open per depot\ncost dock = 1 * load per depot\ntotal trips = 1 per route"
    )
    found = verdict(*VALID, also=rules + "\ntotal sites = sum(depots, open)")
    assert (found.costs["tax"], found.costs["dock"]) == (20, 2 * 6 + 3 * 10)
    assert found.totals == {"trips": 2 + 3 * 2, "sites": 2}


@pytest.mark.parametrize(
    ("routes", "also", "sentence"),
    [
        (
            ("Mon A a c", "Tue A b a"),
            "",
            "in period Tue, depot A loads 10, above its capacity of 9",
        ),
        (
            ("Mon A a", *VALID[1:]),
            "",
            "customer c is served in no period, but its patterns are Mon, Tue",
        ),
        (
            (*VALID, "Tue B c"),
            "",
            "customer c is served in periods Mon, Tue, but its patterns are Mon, Tue",
        ),
        (
            VALID,
            "territories fixed",
            "customer a is served from A, B, but territories are fixed",
        ),
        (VALID, "close B", "depot B must be closed, but is open"),
        ((*VALID, "Tues A a"), "", "the spec has no period 'Tues'; did you mean 'Tue'?"),
        (("Mon A a b c", *VALID[1:]), "", "in period Mon, customer b is not one of that period's"),
    ],
)
def test_a_violation_names_its_periods(routes, also, sentence):
    assert verdict(*routes, also=also).violations == (sentence,)


def test_a_plan_is_read_back_from_its_json_and_its_stops(tmp_path):
    problem = lrpdsl.loads(SPEC)
    result = lrpdsl.solve(problem, method="heuristic", iterations=3000, out=tmp_path / "out")
    for name in "result.json", "stops.csv":
        found = lrpdsl.verify(problem, tmp_path / "out" / name)
        assert (found.valid, found.cost) == (True, result.cost)


@pytest.mark.parametrize(
    "dates",
    [
        ("2026-03-04", "2026-03-05"),
        ("04/03/2026", "05/03/2026"),
        ("3/4/26", "3/5/26"),
        ("4 Mar 2026", "5 Mar 2026"),
    ],
)
def test_a_spreadsheet_may_respell_the_dates_of_periods(dates, tmp_path):
    (sheet := tmp_path / "plan.csv").write_text("Date,Route,Stop\n{},1,a\n{},1,b\n".format(*dates))
    assert lrpdsl.verify(lrpdsl.loads(DATED.replace("SECOND", "2026-03-05")), sheet).valid


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("period,route,stop\n04/03/2026,1,a\n03/04/2026,1,b\n", "may be 2026-03-04 or 2026-04-03"),
        ("route,stop\n1,a\n2,b\n", "no column 'period'"),
    ],
)
def test_a_table_that_leaves_its_periods_in_doubt_is_refused(text, message, tmp_path):
    (sheet := tmp_path / "plan.csv").write_text(text)
    with pytest.raises(SpecError, match=message):
        lrpdsl.verify(lrpdsl.loads(DATED.replace("SECOND", "2026-04-03")), sheet)
