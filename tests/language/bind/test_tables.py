import datetime
import math

import pandas
import polars
import pytest

from lrpdsl.io import limits
from lrpdsl.language import loads
from tests.language.helpers import BASE, CUSTOMERS, DEPOTS, VAN, error, errors, warnings

FROM_FILE = DEPOTS + VAN + 'customers from "c.csv"'


def customers(*rows):
    return DEPOTS + VAN + "customers {\n" + "".join(f"| {row} |\n" for row in rows) + "}\n"


def test_every_field_is_a_column_with_its_default_even_in_an_empty_table():
    problem = loads(BASE)
    assert list(problem.depots.capacity) == [math.inf, math.inf]
    assert problem.depots.existing.dtype == bool
    assert len(problem.facilities.visit_cost) == 0
    assert set(problem.customers.given) == {"id", "x", "y", "demand"}
    assert [place.line for place in problem.customers.row_locations] == [8, 9]


def test_rows_may_be_pasted_from_markdown():
    problem = loads(customers("ID | X | Y | Demand", "---|---|:--:|--:", "a | 1 | 2 | 3"))
    assert problem.customers.ids == ("a",)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (["id | x | y | demand | servce", "a | 1 | 2 | 3 | 4"], "did you mean 'service'?"),
        (["id | x | y | demand", "a | 1 | 2"], "this row has 3"),
        (["id | x | y | demand", "a | 1 | 2 | 3 | # note"], "comment on its own line"),
        (["id | x | y | demand", "a | 1 | 2 | 1,5"], "1250.5"),
        (["id | x | y | demand", "a | 1 | 2 | nan"], "not a number"),
        (["id | x | y | demand", "a | 1 | 2 | inf"], "must be below"),
        (["id | x | y | demand", "a | 1 | 2 | 10 min"], "takes a plain number"),
        (["id | x | y | demand | Demand", "a | 1 | 2 | 3 | 4"], "two columns"),
        (["id | x | demand", "a | 1 | 2"], "no column 'y'"),
        (["id | x | y | demand", " | 1 | 2 | 3"], "'id' is blank"),
        (["id | x | y | demand"], "at least one row"),
    ],
)
def test_a_bad_table_is_explained(rows, words):
    assert words in error(customers(*rows))


def test_places_cannot_mix_kinds_of_coordinates():
    found = errors(customers("id | lat | lon | demand", "a | 1 | 2 | 3"))
    assert "same kind of coordinates" in found[0].suggestion


def test_counts_are_whole_and_only_a_closing_cost_is_negative():
    assert "whole number" in error(BASE + "depots { max_vehicles = 1.5 }")
    assert "cannot be negative" in error(BASE + "depots { opening_cost = -1 }")
    assert (
        loads(BASE + "depots { existing = true, closing_cost = -4 }").depots.closing_cost[0] == -4
    )


def test_one_fault_in_many_rows_is_summed_up():
    found = errors(customers("id | x | y | demand", *(f"c{n} | 1 | 1 | -1" for n in range(100))))
    assert len(found) == limits.ERRORS_PER_COLUMN
    assert "95 more" in found[-1].message


def test_a_missing_column_suggests_the_likely_one(write):
    write("c.csv", "Name,x,y,demand\na,1,2,3\n")
    assert "id = Name" in error(FROM_FILE)
    assert loads(FROM_FILE + "{ id = Name }").customers.ids == ("a",)


def test_a_row_of_totals_is_left_out_but_a_customer_named_total_is_not(write):
    write("c.csv", "id,x,y,demand\na,1,2,3\nb,4,5,6\nTotal,,,9\n")
    problem = loads(FROM_FILE)
    assert problem.customers.ids == ("a", "b")
    assert "c.csv:4" in warnings(problem)
    write("c.csv", "id,x,y,demand\na,1,2,3\nb,4,5,6\nTotal,8,8,9\n")
    assert len(loads(FROM_FILE).customers) == 3


def test_a_table_without_rows_gets_a_warning():
    assert "has no rows" in warnings(loads(BASE + "facilities { visit_cost = 3 }"))


def test_too_many_rows_are_refused(write, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_ROWS", 2)
    write("c.csv", "id,x,y,demand\na,1,1,1\nb,1,1,1\nc,1,1,1\n")
    assert "limit of 2 rows" in error(FROM_FILE)
    assert "limit of 2 rows" in error(customers("id", "a", "b", "c"))


RECORDS = [
    {"id": 7, "x": 1, "y": 2.5, "pallets": 3, "latest": datetime.time(8, 30)},
    {"id": 2**60 + 1, "x": 4, "y": 5.0, "pallets": 6, "latest": None},
]


@pytest.mark.parametrize(
    "frame",
    [list, pandas.DataFrame, polars.DataFrame, lambda rows: pandas.DataFrame(rows).set_index("id")],
)
def test_a_frame_replaces_the_rows_and_keeps_the_assignments(frame):
    text = FROM_FILE + "{ demand = 2 * pallets }\ntravel { speed = 45 km/h }"
    table = loads(text, tables={"customers": frame(RECORDS)}).customers
    assert table.ids == ("7", str(2**60 + 1))
    assert (list(table.demand), list(table.latest)) == ([6, 12], [510, math.inf])


def test_a_bad_frame_is_explained():
    rows = [{"id": "a", "x": 0, "y": 0, "demand": math.nan}]
    assert 'tables["customers"]:1' in error(BASE, tables={"customers": rows})
    assert "did you mean 'customers'?" in error(BASE, tables={"customer": rows})
    assert "list of dicts" in error(BASE, tables={"customers": "c.csv"})


def test_only_a_model_may_lack_rows_and_vehicles():
    assert "no vehicle that serves customers" in error(DEPOTS + CUSTOMERS)
    model = loads("customers { demand = pallets }\nopen A\nsupply routed by t", complete=False)
    assert not len(model.customers)
    assert "no field 'demnd'" in error("customers { demnd = 1 }", complete=False)
