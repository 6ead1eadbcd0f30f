import math

import pytest

from lrpdsl.language import loads
from tests.language.helpers import BASE, DEPOTS, VAN, error

ROWS = """
 | id | x | y | Pallets / day | zone | vip | h |
 | 007 | 1 | 1 | 4 | north | yes | 2 |
 | 7 | 2 | 2 |   | 01 | no | 3 |
"""


def spec(entries, where=""):
    # `used` keeps the spare columns from being unknown.
    used = "service = if(false, `Pallets / day` + zone + vip + `h`, 0)"
    return f"{DEPOTS}{VAN}customers {where} {{{ROWS}{entries}\n{used}\n}}"


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("1 + 2 * 3 - 4 / 8", 6.5),
        ("10 - 3 - 2", 5),
        ("-(1 + 2) * -2", 6),
        ("1.5e2 + .5", 150.5),
        ("if(1 < 2 and not 2 <= 1 or false, 3, 4)", 3),
        ("if(true, 1, 1 / 0)", 1),
        ("0.1 + 0.2 == 0.3", True),
        ("min(3, 1, 2) + max(1, 5) + abs(-2)", 8),
        ("ceil(1.1 * 10) + floor(0.3 / 0.1)", 14),  # 11 + 3, though neither is exact in binary
        ("round(2.5) + round(1.005, 2)", 4.01),
        ("08:00", 480),
        ("26:30", 1590),
        ("30 s + 10min + 8 h", 490.5),
        ("45 km/h", 0.75),
        ("24/h", 0.4),
        ("90/h * 20 min", 30),
        ("24/min(2, 3)", 12),
        ('"C:\\new" + 1', "C:\\new1"),
    ],
)
def test_an_expression_has_its_usual_value(expression, value):
    assert loads(f"{BASE}param p = {expression}").params["p"] == pytest.approx(value)


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        ("1 / 0", "division by zero"),
        ("1e999", "too large"),
        pytest.param("1" * 100_000, "too large", id="many digits"),
        ("1e200 * 1e200", "too large"),
        ("08:75", "not a time of day"),
        ("mni(1, 2)", "did you mean 'min'?"),
        ("abs(1, 2)", "takes one value"),
        ('2 * "a"', "'a' is not a number"),
        ("1 h + 3/h", "cannot be combined"),
        ("24 / h", "right after a number"),
        ("__import__(1)", "no function"),
        ("p + 1", "depend on itself"),
    ],
)
def test_a_bad_expression_is_explained(expression, words):
    assert words in error(f"{BASE}param p = {expression}")


def test_arithmetic_on_a_blank_gives_the_default():
    customers = loads(spec("demand = 1, latest = 2 * `pallets / DAY`")).customers
    assert list(customers.latest) == [8, math.inf]
    assert "'demand' is blank" in error(spec("demand = max(1, `Pallets / day`)"))


def test_expressions_read_the_original_columns():
    customers = loads(spec("x = y + 10, y = x, demand = if(vip, `h`, 0)")).customers
    assert (list(customers.x), list(customers.y)) == ([11, 12], [1, 2])
    assert list(customers.demand) == [2, 0]


@pytest.mark.parametrize(
    ("condition", "ids"),
    [
        ('id == "007"', ("007",)),
        ("id == 7", ("007", "7")),
        ("zone == 1", ("7",)),
        ("vip", ("007",)),
        ("vip == false", ("7",)),
        ("`Pallets / day` > 0", ("007",)),
        ('`Pallets / day` == ""', ("7",)),
    ],
)
def test_where_compares_a_cell_as_text_or_as_a_number(condition, ids):
    assert loads(spec("demand = 1", f"where {condition}")).customers.ids == ids


def test_where_runs_before_the_rows_are_checked():
    assert len(loads(spec("demand = `Pallets / day`", "where vip")).customers) == 1
    assert "keeps none" in error(spec("demand = 1", 'where zone == "west"'))


def test_a_failure_in_a_row_shows_the_cell_and_the_expression():
    message = error(spec("demand = 2 * zone"))
    assert "<spec>:9:22: 'north' is not a number" in message
    assert "in this expression" in message


def test_a_name_cannot_be_both_parameter_and_column():
    assert "both a parameter and a column" in error("param x = 1\n" + spec("demand = x"))
    assert "needs backticks" in error(spec("demand = 6 / h"))


def test_parameters_come_in_any_order_and_follow_what_is_set():
    text = f'{BASE}param b = 2 * a\nparam a = 1\nparam code = "x"\nparam t = 1 h\nparam on = true'
    given = {"a": "1.5", "code": "007", "t": "08:30", "on": "no"}
    assert loads(text, params=given).params == {
        "a": 1.5,
        "b": 3,
        "code": "007",
        "t": 510,
        "on": False,
    }
    assert loads(text, params={"a": 1 / 3}).params["a"] == 1 / 3


@pytest.mark.parametrize(
    ("params", "words"),
    [
        ({"grwth": 2}, "did you mean 'growth'?"),
        ({"growth": "lots"}, "takes a number"),
        ({"growth": "1,5"}, "takes a number"),
        ({"growth": math.nan}, "takes a number"),
    ],
)
def test_a_bad_parameter_is_refused(params, words):
    assert words in error(BASE + "param growth = 1", params=params)
