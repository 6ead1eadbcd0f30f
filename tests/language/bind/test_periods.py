import pickle

import numpy as np
import pandas as pd
import pytest

from lrpdsl import Field, Variant
from lrpdsl.io import limits
from lrpdsl.language import describe, loads
from tests.language.helpers import BASE, DEPOTS, VAN, error, warnings

WEEK = "periods {\n | id |\n | Mon |\n | Tue |\n | Wed |\n}\n"
PEAK = """param growth = 1
periods {
  | id    | weight | growth |
  | usual | 230    |        |
  | peak  | 20     | 1.5    |
}
"""
GROWING = "customers { demand = growth * demand }\n"


def spec(header, *rows, more=WEEK):
    """Each row is an id, x, a demand and the further cells."""
    lines = "".join(f"| 0 | {row} |\n" for row in rows)
    return f"{DEPOTS}{VAN}customers {{\n| y | id | x | demand | {header} |\n{lines}}}\n{more}"


def orders(problem):
    days = {period.id: period.problem.customers for period in problem.periods}
    return {
        name: dict(zip(day.ids, day.demand.tolist(), strict=True)) for name, day in days.items()
    }


def test_rows_are_served_in_their_periods():
    problem = loads(spec("periods", "a | 1 | 4 | mon, WED", "b | 2 | 5 |", "a | 1 | 6 | Tue"))
    assert orders(problem) == {
        "Mon": {"a": 4, "b": 5},
        "Tue": {"a": 6, "b": 5},
        "Wed": {"a": 4, "b": 5},
    }
    assert problem.customers.ids == ("a", "b")
    monday, tuesday, wednesday = (period.problem for period in problem.periods)
    assert monday is wednesday is not tuesday
    assert tuesday.variants
    assert not tuesday.periods


def test_a_period_may_have_no_customers():
    more = PEAK + GROWING + "require load <= 9 per route\n"
    problem = loads(spec("periods", "a | 1 | 4 | usual", more=more))
    assert orders(problem) == {"usual": {"a": 4}, "peak": {}}


def test_a_day_keeps_its_own_hours_distances_and_columns():
    rows = "a | 1 | 4 | Mon | 8:00-9:00 | 3", "b | 7 | 4 | Tue | 10:00-11:00 | 8"
    more = WEEK + "travel { speed = 60 km/h }\ncost fee = toll per stop\n"
    day = loads(spec("periods | opening_hours | toll", *rows, more=more)).periods[1].problem
    assert day.opening_hours == {2: ((600, 660),)}
    assert day.travel.distances(0, 2) == 7
    assert [cell.value for cell in day.customers.cells["toll"]] == [8]


def test_a_column_replaces_its_parameter_and_those_that_read_it():
    text = BASE + PEAK + "param double = 2 * growth\ncustomers { demand = double * demand }\n"
    problem = loads(text, params={"growth": 0.5})
    assert orders(problem) == {"usual": {"c1": 5, "c2": 2}, "peak": {"c1": 15, "c2": 6}}
    assert [period.weight for period in problem.periods] == [230, 20]
    assert problem.periods[1].problem.params == {"growth": 1.5, "double": 3}
    assert problem.customers.demand.tolist() == [5, 2]


def test_a_file_of_periods_is_read_as_people_save_it(write):
    write(
        "p.csv", "Year plan\n\nID;Days;Growth;Shift (h);Note\nusual;230;1;8;x\npeak;20;1,5;9,5;y\n"
    )
    text = BASE + GROWING + "param growth = 1\nparam shift = 8 h\ntravel { speed = 60 km/h }\n"
    text += 'periods from "p.csv" { weight = Days }\nvehicle big { max_duration = shift }\n'
    problem = loads(text)
    peak = problem.periods[1]
    assert (peak.weight, peak.problem.vehicles.max_duration[1]) == (20, 570)
    assert orders(problem)["peak"] == {"c1": 7.5, "c2": 3}
    assert not problem.warnings


def test_a_gap_in_a_file_of_weights_is_pointed_out(write):
    text = BASE + 'periods from "p.csv"'
    write("p.csv", "```csv\nid,weight\nusual,230\npeak,\n```\n")
    assert [each.message for each in loads(text).warnings] == [
        "period 'peak' has no weight, so it counts once"
    ]
    write("p.csv", "id,weight\nusual,230\npeak,N/A\n")
    assert "p.csv:3:6: period 'peak' has no weight" in error(text)


def test_a_spreadsheets_numbers_for_dates_are_days():
    rows = "a | 1 | 4 | 46083.25", "b | 2 | 5 | 46083.5", "a | 1 | 6 | 46094"
    problem = loads(spec("Date", *rows, more="periods by Date"))
    assert orders(problem) == {"2026-03-02": {"a": 4, "b": 5}, "2026-03-13": {"a": 6}}


def test_periods_may_be_a_data_frame():
    frame = pd.DataFrame({"id": ["low", "high"], "weight": [0, 2], "growth": [0.5, 2]})
    problem = loads(BASE + "param growth = 1\n" + GROWING, tables={"periods": frame})
    assert orders(problem) == {"low": {"c1": 2.5, "c2": 1}, "high": {"c1": 10, "c2": 4}}


def test_where_may_differ_by_period():
    more = PEAK + "customers where since <= growth\n"
    problem = loads(spec("since", "a | 1 | 4 | 1", "b | 2 | 5 | 1.2", "c | 3 | bad | 2", more=more))
    assert orders(problem) == {"usual": {"a": 4}, "peak": {"a": 4, "b": 5}}


def test_a_scenario_reads_times_and_windows_as_the_whole_table_has_them():
    rows = "a | 1 | 4 | usual | 0900 | 5", "b | 2 | 5 | peak | 1700 | 0"
    more = PEAK + GROWING + "travel { speed = 60 km/h }\nwindows soft\n"
    peak = loads(spec("periods | latest | late_fee", *rows, more=more)).periods[1].problem
    assert (peak.customers.latest.tolist(), peak.windows) == ([17 * 60], "soft")


def test_patterns_are_numbered_and_their_customers_optional_each_day():
    rows = "a | 1 | 4 | | Wed + Mon, Tue", "b | 2 | 5 | Mon |", "b | 2 | 7 | | Tue, Wed"
    problem = loads(
        spec("periods | patterns", *rows, "c | 3 | 1 | |", more=WEEK + "territories fixed")
    )
    assert problem.patterns == {"a": ((0, 2), (1,)), "b": ((0, 1), (0, 2))}
    assert problem.periods[0].problem.customers.skip_cost.tolist() == [0, 0, np.inf]
    assert problem.fixed_territories


def test_dates_in_any_spelling_are_one_period_in_their_order():
    rows = "a | 1 | 4 | 13/03/2026", "b | 2 | 5 | 2 Mar 2026", "b | 2 | 6 | 2026-03-13 08:15"
    problem = loads(spec("Date", *rows, "a | 1 | 4 | 02.03.2026", more="periods by Date"))
    assert orders(problem) == {"2026-03-02": {"a": 4, "b": 5}, "2026-03-13": {"a": 4, "b": 6}}


def test_doubtful_dates_keep_their_spelling_unless_others_might_be_the_same_day():
    rows = ["a | 1 | 4 | 3/2/2026", "b | 2 | 5 | 03/02/2026", "b | 2 | 6 | 3/4/2026"]
    problem = loads(spec("Date", *rows, more="periods by Date"))
    assert list(orders(problem)) == ["3/2/2026", "3/4/2026"]
    assert "the day or the month may come first" in warnings(problem)
    assert "is ambiguous" in error(
        spec("Date", *rows, "a | 1 | 1 | 2026-04-03", more="periods by Date")
    )


def test_equal_orders_on_other_dates_are_one_day():
    rows = "a | 1 | 4 | 1", "b | 2 | 5 | 1", "b | 2 | 5 | 10", "a | 1 | 4 | 10", "a | 1 | 4 | 2.0"
    first, second, tenth = loads(spec("Day", *rows, more="periods by Day")).periods
    assert (first.id, second.id, tenth.id) == ("1", "2", "10")
    assert first.problem is tenth.problem is not second.problem


def test_periods_by_a_column_work_out_weights_and_parameters_from_the_customers():
    more = 'periods by Day { weight = Weeks, growth = if(Day == "Fri", 2, 1) }\nparam growth = 1\n'
    rows = "a | 1 | 4 | Mon | 50", "a | 1 | 4 | Fri | 48", "b | 2 | 1 | fri | 48"
    problem = loads(spec("Day | Weeks", *rows, more=more + GROWING))
    assert orders(problem) == {"Mon": {"a": 4}, "Fri": {"a": 8, "b": 2}}
    assert [period.weight for period in problem.periods] == [50, 48]


def test_the_weight_of_an_order_is_not_that_of_its_period():
    more = "periods by Day\nmeasure weight\nvehicle big { max_weight = 900 }"
    assert loads(spec("Day | weight", "a | 1 | 4 | Mon | 80", more=more)).periods[0].weight == 1


def test_a_parameter_may_be_named_weight():
    more = (
        "param weight = 5\nperiods by Day { weight = 2 * weight }\nvehicle big { count = weight }"
    )
    (period,) = loads(spec("Day", "a | 1 | 4 | Mon", more=more)).periods
    assert (period.weight, period.problem.vehicles.count[1]) == (10, 5)


def test_each_value_occurs_in_each_listed_period():
    more = PEAK.replace("periods", "periods by Day") + GROWING
    problem = loads(spec("Day", "a | 1 | 4 | Mon", "a | 1 | 2 | Tue", more=more))
    assert [(p.id, p.weight, *p.problem.customers.demand) for p in problem.periods] == [
        ("Mon usual", 230, 4),
        ("Tue usual", 230, 2),
        ("Mon peak", 20, 6),
        ("Tue peak", 20, 3),
    ]


def test_days_share_one_matrix_that_needs_only_their_own_pairs(write):
    write("m.csv", ",A,B,a,b\nA,0,,1,2\nB,,0,3,4\na,5,6,0,\nb,7,8,,0\n")
    travel = 'travel matrix { distance = "m.csv", scale = growth }\n'
    problem = loads(spec("periods", "a | 1 | 4 | usual", "b | 2 | 5 | peak", more=PEAK + travel))
    for each in (problem, pickle.loads(pickle.dumps(problem))):
        usual, peak = (period.problem.travel for period in each.periods)
        assert (usual.distances(2, 0), peak.distances(2, 0)) == (5, 7 * 1.5)
        assert usual.distance_matrix is peak.distance_matrix is each.travel.distance_matrix
    together = spec("periods", "a | 1 | 4 | usual", "b | 2 | 5 |", more=PEAK + travel)
    with pytest.raises(ValueError, match="no distance from a to b"):
        loads(together)


@pytest.mark.parametrize(
    ("rule", "once"),
    [
        ("cost tax = 5 * open per depot", True),
        ("require sum(depots, open * x) >= 5", True),
        ("cost tax = growth * open per depot", False),
        ("cost tax = open * capacity per depot\ndepots { capacity = 50 * growth }", False),
        ("cost tax = load per depot", False),
        ("cost tax = sum(customers, demand)", False),
        ("cost tax = 5 per route", False),
    ],
)
def test_a_rule_on_the_network_alone_is_judged_once(rule, once):
    problem = loads(BASE + PEAK + GROWING + rule)
    assert [period.problem.rules.rules[0].once for period in problem.periods] == [once, once]


@pytest.mark.parametrize(
    "statement",
    [
        "depots { opening_cost = 5 * growth }",
        "depots { operating_cost = rent }\nparam rent = 5 * growth",
        "depots { existing = growth > 1 }",
        "depots where growth > 0",
        "customers { x = x * growth }",
        "vehicle big { owning_cost = growth }",
        "size big { operating_cost = growth }",
        "candidates at customers { opening_cost = growth }",
        "candidates at customers where growth > 0",
        "open at most 2 * growth depots",
        "solve { time_limit = growth }",
    ],
)
def test_what_is_settled_once_cannot_read_a_periods_parameter(statement):
    message = error(BASE + PEAK + statement)
    assert "which differs by period" in message
    assert f"| {statement.splitlines()[0]}" in message
    assert "the periods set it here" in message


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (spec("periods", "a | 1 | 4 | Tues"), ["no period 'Tues'", "did you mean 'Tue'?"]),
        (spec("periods", "a | 1 | 4 | Mon+Tue"), ["write 'periods' like Mon, Thu"]),
        (spec("patterns", "a | 1 | 4 | Mon+Fri"), ["no period 'Fri'"]),
        (spec("patterns", "a | 1 | 4 | +"), ["names no period"]),
        (spec("periods", "a | 1 | 4 | Tue", "a | 1 | 4 |"), ["'a' in period Tue", "first is here"]),
        (spec("periods", "a | 1 | 4 | Tue", "a | 2 | 4 | Mon"), ["is at 2, 0 here, but at 1, 0"]),
        (spec("periods | patterns", "a | 1 | 4 | Mon | Tue"), ["both 'periods' and 'patterns'"]),
        (spec("patterns | skip_cost", "a | 1 | 4 | Mon | 5"), ["cannot have a 'skip_cost'"]),
        (spec("patterns", "a | 1 | 4 | Mon", more=""), ["it needs a table of periods"]),
        (spec("Day | patterns", "a | 1 | 4 | 1 | 1", more="periods by Day"), ["cannot go with"]),
        (spec("Day", "a | 1 | 4 |", more="periods by Day"), ["this row is in no period"]),
        (spec("Day", "a | 1 | 4 | 1", "a | 1 | 2 | 1", more="periods by Day"), ["add them up"]),
        (BASE + "periods by Day", ["has no column 'Day'"]),
        (BASE + "periods by id { wieght = 2 }", ["did you mean 'weight'?"]),
        (BASE + "periods { weight = 2 }", ["the table of periods has no rows"]),
        (BASE + "territories fixed", ["needs periods"]),
        (BASE + WEEK.replace("Wed", "mon"), ["two periods have the id 'mon'"]),
        (BASE + PEAK.replace("20 ", "-2 "), ["'weight' cannot be negative"]),
        (BASE + PEAK.replace("| growth", "| growht"), ["did you mean 'growth'?"]),
        (BASE + PEAK.replace("1.5", "high"), ["cannot be set to 'high'", "| peak"]),
        (
            BASE + PEAK + "vehicle big { count = growth }",
            ["in period peak, 'count' must be a whole"],
        ),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_a_mistake_is_named_where_it_stands(text, words):
    message = error(text)
    assert message.startswith("<spec>:")
    assert all(each in message for each in words), message


def test_setting_a_parameter_that_every_period_replaces_is_refused():
    text = BASE + PEAK.replace("|        |", "| 1 |") + GROWING
    assert "setting 'growth' has no effect" in error(text, params={"growth": 2})


def test_too_many_periods_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "PERIODS", 2)
    assert "there are 3 periods, and the limit is 2" in error(BASE + WEEK)


def test_a_warning_is_given_once_and_only_if_it_holds_of_all_days():
    more = WEEK + "vehicle bike { capacity = 1 }\nvehicle none { count = 0 }"
    problem = loads(spec("periods", "a | 1 | 4 | Mon", "b | 2 | 1 | Tue", more=more))
    assert [each.message for each in problem.warnings] == [
        "vehicle none is never used: its count is 0"
    ]
    assert "nothing reads it" in warnings(loads(BASE + PEAK))
    scarce = loads(BASE + PEAK + "vehicle big { count = 3 - 2 * growth }")
    assert "in period peak, vehicle big is never used" in warnings(scarce)


def test_without_periods_such_columns_are_left_alone(write):
    write("c.csv", "id,x,y,demand,periods,patterns\na,1,2,2,4,striped\n")
    problem = loads(DEPOTS + VAN + 'customers from "c.csv" { demand = demand * periods }')
    assert problem.customers.demand.tolist() == [8]
    assert [each.message for each in problem.warnings] == [
        "the column 'patterns' has no effect: the spec has no periods"
    ]


def test_a_scenario_adds_periods_to_the_spec_that_it_uses(write):
    write(
        "base.lrp",
        spec("Day", "a | 1 | 4 | Mon", more="periods by Day\nparam growth = 1\n") + GROWING,
    )
    described = describe(write("peak.lrp", 'use "base.lrp"\n' + PEAK))
    settings = {each.name: each.value for each in described.settings}
    assert settings["period Mon peak"] == "weight 20, 1 customer, growth = 1.5"
    assert settings["all periods"] == "2, 2 distinct, weighing 250 in all"


def test_an_extension_has_each_periods_settings():
    class Fee(Variant):
        grammar = '%extend statement: "fee" expression -> fee'
        fields = [Field("statement", "amount", float)]

    problem = loads(BASE + PEAK + "fee 10 * growth", extensions=[Fee])
    assert [p.problem.variants[-1].settings["amount"] for p in problem.periods] == [10, 15]


def test_a_calendar_of_the_columns_own_values_gives_each_its_weight():
    rows = "a | 1 | 4 | 13.03.2026", "a | 1 | 6 | 2026-03-02"
    calendar = "periods by Date {\n| id | weight |\n| 2 Mar 2026 | 5 |\n| 3 Mar 2026 | 1 |\n"
    problem = loads(spec("Date", *rows, more=calendar + "| 13 Mar 2026 | 7 |\n}"))
    assert orders(problem) == {"2026-03-02": {"a": 6}, "3 Mar 2026": {}, "2026-03-13": {"a": 4}}
    assert [period.weight for period in problem.periods] == [5, 1, 7]
    assert "but not '2026-03-13'" in error(spec("Date", *rows, more=calendar + "}"))
