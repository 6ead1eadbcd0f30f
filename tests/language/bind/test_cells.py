"""Headings, blanks, failed formulas and conditions as planners' tables have them."""

import datetime

import openpyxl
import pandas
import pytest

from lrpdsl.language import loads
from tests.language.helpers import BASE, CUSTOMERS, DEPOTS, SPEED, VAN, error, table

FROM_FILE = DEPOTS + VAN + 'customers from "c.csv"'


@pytest.mark.parametrize(
    ("title", "cell", "field", "value"),
    [
        *((title, "7", "skip_cost", 7) for title in ("Skip Cost", "skip-cost", "SkipCost (€)")),
        ("Service (h)", "0.5", "service", 30),
        ("Service [sec]", "90", "service", 1.5),
        ("Service (h)", "10 min", "service", 10),
        ("Latest (h)", "8.5", "latest", 510),
        ("Latest (hhmm)", "1730", "latest", 1050),
        ("Latest (min)", "600", "latest", 600),
        ("Late cost (€/h)", "30", "late_cost", 0.5),
    ],
)
def test_a_heading_names_its_field_and_its_unit(given, title, cell, field, value):
    customers = loads(**given(table(**{title: cell}), "", SPEED)).customers
    assert customers.columns[field].tolist() == [value]


@pytest.mark.parametrize(
    ("expression", "minutes"),
    [("service", 30), ("2 * service + 5 min", 65), ("service * 1 h", 30), ("60 * service", 30)],
)
def test_a_row_of_units_applies_once(given, expression, minutes):
    header, row = table(service="0.5")
    rows = [header, ["", "km", "km", "[kg]", "(h)"], row]
    assert loads(**given(rows, f"service = {expression}")).customers.service.tolist() == [minutes]


@pytest.mark.parametrize("condition", ["`Stay (h)` > 1", "stay > 60 min"])
def test_a_filter_reads_a_column_in_its_unit(given, condition):
    assert loads(**given(table(**{"Stay (h)": "0.5,2"}), where=condition)).customers.ids == ("c2",)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"Service (Std)": "1"}, "cannot be read in the unit 'std'"),
        ({"Skip cost (k€)": "1"}, "* 1000"),
        ({"Service (h)": "1", "Service (min)": "60"}, "could both be 'service'"),
    ],
)
def test_a_unit_that_cannot_apply_is_refused(given, columns, words):
    assert words in error(**given(table(**columns)))


def test_loads_in_different_units_are_refused(write):
    write("c.csv", "id,x,y,Demand (kg)\na,1,2,300\n")
    depots = {"depots": [{"id": "A", "x": 0, "y": 0, "Capacity (t)": 4}]}
    assert "'capacity' is in t, but 'demand' is in kg" in error(FROM_FILE, tables=depots)


@pytest.mark.parametrize(
    ("title", "minutes"), [("servce", 2), ("Service time", 2), ("service_hours", 120)]
)
def test_a_misspelt_heading_is_refused_with_an_assignment_that_works(write, title, minutes):
    write("c.csv", f"id,x,y,demand,phone,{title}\na,1,2,3,555,2\n")
    offer = error(FROM_FILE).partition("write ")[2].partition(", or")[0]
    assert loads(FROM_FILE + offer).customers.service.tolist() == [minutes]
    assert loads(FROM_FILE + "{ service = 0 }").customers.service.tolist() == [0]


def test_a_heading_is_no_misspelling_if_its_cells_would_not_do(write):
    write("c.csv", "id,x,y,demand,depot,vehicle,Service level\na,1,2,3,A,van,gold\n")
    assert not loads(FROM_FILE).warnings


@pytest.mark.parametrize(
    "expression", ["20 min + 2 min * lifts", "max(10, lifts)", "2 * (9 - lifts)"]
)
def test_a_blank_cannot_wipe_out_a_sum(given, expression):
    message = error(**given(table(lifts="2,"), f"service = {expression}"))
    assert "'lifts' is blank in this row" in message
    assert "c2" in message


def test_a_blank_alone_or_in_a_limit_takes_the_default(given):
    customers = loads(
        **given(table(lifts="2,"), "service = 2 * lifts, latest = 50 + lifts")
    ).customers
    assert (customers.service.tolist(), customers.latest.tolist()) == ([4, 0], [52, float("inf")])
    remedy = 'service = 20 + if(lifts == "", 0, lifts)'
    assert loads(**given(table(lifts="2,"), remedy)).customers.service.tolist() == [22, 20]


@pytest.mark.parametrize("assignment", ["", "depots { opening_cost = 12 * opening_cost }"])
def test_a_cost_that_is_not_known_is_refused(assignment):
    depots = {"depots": [{"id": "A", "x": 0, "y": 0, "opening_cost": "N/A", "capacity": "N/A"}]}
    assert "the cell says 'N/A'" in error(CUSTOMERS + VAN + assignment, tables=depots)


@pytest.mark.parametrize("cell", ["#N/A", "#REF!", "#DIV/0!", "Err:502"])
def test_a_failed_formula_is_refused_wherever_it_is_read(given, cell):
    rows = table(zone=f"a,{cell}")
    assert "formula that failed" in error(**given(rows, where='zone == "a"'))
    assert "formula that failed" in error(**given(rows, "id = zone"))
    assert loads(**given(rows, "id = zone", where='id == "c1"')).customers.ids == ("a",)


def test_an_uncalculated_formula_is_refused_in_a_filter(write):
    book = openpyxl.Workbook()
    for row in table(zone="a,=A1"):
        book.active.append(row)
    book.save("c.xlsx")
    assert "never calculated" in error(DEPOTS + VAN + 'customers from "c.xlsx" where zone == "a"')


@pytest.mark.parametrize("condition", ['zone == " North"', 'zone != "SOUTH"', 'zone < "s"'])
def test_text_compares_whatever_its_case(given, condition):
    assert loads(
        **given(table(zone="north.,\uff2eORTH ,South"), where=condition)
    ).customers.ids == (
        "c1",
        "c2",
    )


@pytest.mark.parametrize(
    "cells",
    [
        "28.02.2026,02.03.2026,6.3.2026,03.04.2026,",
        "2/28/26,3/2/26,3/6/26 2:30 PM,4/3/26,",
        "2026-02-28,2026-03-02,2026-03-06 14:00:00,2026-04-03,",
        "28-Feb-26,2 March 2026,Mar 6 2026,Fri 3rd Apr 2026,",
        "20260228,20260302,20260306,20260403,",
    ],
)
def test_dates_compare_as_dates(given, cells):
    week = 'day >= "2026-03-02" and "6 March 2026" >= day'
    assert loads(**given(table(day=cells), where=week)).customers.ids == ("c2", "c3")


def test_a_frames_dates_compare_with_a_parameter():
    days = [datetime.datetime(2026, 3, day) for day in (2, 16)]
    frame = pandas.DataFrame({"id": ["a", "b"], "x": 1, "y": 1, "demand": 1, "day": days})
    text = BASE + 'param on = "2026-03-02"\ncustomers where day == on'
    assert loads(text, tables={"customers": frame}, params={"on": "16/3/2026"}).customers.ids == (
        "b",
    )


@pytest.mark.parametrize(
    ("cells", "condition", "words"),
    [
        ("01/03/2026", 'day > "2026-02-01"', "the day or the month may come first"),
        ("2026-03-01", 'day > "02/03/2026"', "the day or the month may come first"),
        ("46083", 'day > "2026-02-01"', "format the column as dates"),
        ("2026-03-01,soon", 'day > "2026-02-01"', "'soon' is not a date"),
        ("2026-03-01", "day != 2026-03-01", "write a date in quotes"),
        ("2026-03-01", 'day < "31.02.2026"', "but is not one"),
    ],
)
def test_a_date_that_cannot_be_told_is_refused(given, cells, condition, words):
    assert words in error(**given(table(day=cells), where=condition))
