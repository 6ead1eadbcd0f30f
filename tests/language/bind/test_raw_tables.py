import datetime

import openpyxl
import pandas as pd
import pytest

from lrpdsl.language import loads
from tests.language.helpers import DEPOTS, VAN, error, errors

LINES = "ShipTo,Pallets,Status\n17,2,open\n23,6,open\n17,3,open\n17,9,cancelled\n"
SHOPS = "ShipTo,x,y\n17,3,4\n23,6,8\n31,9,9\n"
JOINED = 'from "lines.csv" join "shops.csv" on ShipTo'


@pytest.fixture
def spec(write):
    def spec(fields="demand = sum(Pallets)", lines=LINES, shops=SHOPS, source=JOINED, by="ShipTo"):
        write("lines.csv", lines), write("shops.csv", shops)
        return f"{DEPOTS}{VAN}customers {source} group by {by} {{ id = ShipTo, {fields} }}\n"

    return spec


def orders(text, field="demand", **options):
    customers = loads(text, **options).customers
    return dict(zip(customers.ids, customers.columns[field].tolist(), strict=True))


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("sum(Pallets)", [5, 6]),
        ("min(Pallets)", [2, 6]),
        ("max(Pallets * x)", [9, 36]),
        ("count()", [2, 1]),
        ("sum(Pallets > 2) + x", [4, 7]),
        ("max(sum(Pallets) / count(), 3)", [3, 6]),
    ],
)
def test_lines_are_joined_then_filtered_then_grouped(spec, formula, expected):
    text = spec(f"demand = {formula}", source=JOINED + '\n  where Status != "cancelled"\n ')
    assert orders(text) == dict(zip(["17", "23"], expected, strict=True))


def test_times_keep_their_units_and_spelling(spec):
    lines = "ShipTo,Unload (h),By\n17,0.5,1700\n17,0.25,0930\n17,0,\n"
    text = spec("demand = 1, service = sum(Unload), latest = min(By)", lines)
    customers = loads(text + "travel { speed = 50 km/h }").customers
    assert (customers.service[0], customers.latest[0]) == (45, 570)


def test_each_file_keeps_its_own_decimal_mark(spec):
    text = spec(lines="ShipTo;Pallets\n17;1,250\n17;0,5\n", shops="ShipTo,x,y\n17,1.250,0\n")
    assert (orders(text), orders(text, "x")) == ({"17": 1.75}, {"17": 1.25})


@pytest.mark.parametrize(
    ("first", "second", "shop"),
    [
        ("23.0", "23", "23"),
        (" ab  1", "Ab 1", "AB 1"),
        ("7", "07", "007"),
        ("13.03.2026", "13 March 2026", "2026-03-13"),
    ],
)
def test_keys_match_however_they_were_saved(spec, first, second, shop):
    text = spec(lines=f"ShipTo,Pallets\n{first},1\n{second},2\n", shops=f"ShipTo,x,y\n{shop},1,1\n")
    assert orders(text) == {shop: 3}


@pytest.mark.parametrize("codes", [("7", "007"), ("1.1", "1.10"), ("13-02-20", "02-13-20")])
def test_codes_that_differ_stay_apart(spec, codes):
    lines = "ShipTo,Pallets,x,y\n{},1,0,0\n{},2,0,0\n".format(*codes)
    for source in (JOINED, 'from "lines.csv"'):
        text = spec(lines=lines, shops=lines, source=source)
        assert orders(text) == dict(zip(codes, [1, 2], strict=True))


def test_a_key_has_one_spelling_on_all_days(spec):
    lines = "ShipTo,Day,Pallets,x,y\n23.0,Mon,1,0,0\n23,Tue,2,0,0\n23,tue,2,0.0,0\n"
    problem = loads(
        spec(lines=lines, source='from "lines.csv"', by="ShipTo, Day") + "periods by Day"
    )
    assert problem.customers.ids == ("23",)
    assert [period.problem.customers.demand.tolist() for period in problem.periods] == [[1], [4]]


def test_joins_follow_each_other_on_columns_of_other_names(spec, write):
    write("towns.csv", "Land,Code,x,y\nN,1,3,0\nS,1,4,0\n")
    source = (
        'from "lines.csv" join "shops.csv" on No == ShipTo\n join "towns.csv" on Land, Zip == Code'
    )
    text = spec(shops="No,Land,Zip\n17,S,1\n23,N,1\n", source=source)
    assert orders(text, "x") == {"17": 4, "23": 3}


def test_any_table_may_be_joined_and_grouped(write):
    (
        write("halls.csv", "Site,Area\nA,10\nB,5\nA,7\n"),
        write("sites.csv", "Site,x,y\nA,0,0\nB,1,1\n"),
    )
    text = 'depots from "halls.csv" join "sites.csv" on Site group by Site '
    text += "{ id = Site, capacity = sum(Area) }\nsize double { capacity = 2 * sum(Area) }\n"
    problem = loads(text + VAN + "customers {\n| id | x | y | demand |\n| c | 1 | 1 | 1 |\n}")
    assert problem.depots.capacity.tolist() == [17, 5]
    assert problem.sizes[0].depots.capacity.tolist() == [34, 10]


def test_sheets_and_data_frames_give_the_same(spec):
    day = datetime.datetime(2026, 3, 2)
    lines = [["ShipTo", "Date", "Pallets"], [17, day, 2], ["17", "02.03.2026", 3]]
    shops = [["ShipTo", "x", "y"], [17.0, 3, 4]]
    book = openpyxl.Workbook()
    for name, rows in (("Lines", lines), ("Shops", shops)):
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save("b.xlsx")
    source = 'from "b.xlsx" sheet "Lines" join "b.xlsx" sheet "Shops" on ShipTo'
    frames = {
        name: pd.DataFrame(rows[1:], columns=rows[0])
        for name, rows in (("customers", lines), ("shops.csv", shops))
    }
    for own, options in ((source, {}), (JOINED, {"tables": frames})):
        (period,) = loads(
            spec(source=own, by="ShipTo, Date") + "periods by Date", **options
        ).periods
        assert (period.id, period.problem.customers.demand.tolist()) == ("2026-03-02", [5])


def test_a_sum_may_read_a_periods_parameter(spec):
    text = spec("demand = sum(ceil(growth * Pallets))") + "param growth = 1\n"
    problem = loads(text + "periods {\n| id | growth |\n| low | 0.5 |\n| high | 2 |\n}")
    assert [p.problem.customers.demand.tolist() for p in problem.periods] == [[8, 3], [28, 12]]


def test_a_rule_reads_only_what_a_group_agrees_on(spec):
    assert loads(spec() + "cost fee = x per stop").rules
    assert "differ in 'Status'" in error(spec() + 'cost fee = Status == "open" per stop')


@pytest.mark.parametrize(
    ("change", "start", "words"),
    [
        ({"shops": "ShipTo,x,y\n17,3,4\n"}, "lines.csv:3:1", "no row with ShipTo '23'"),
        ({"shops": SHOPS + "23,1,1\n"}, "lines.csv:3:1", "shops.csv:5:1: and another here"),
        ({"lines": LINES + ",1,open\n"}, "lines.csv:6:1", "'ShipTo' is blank"),
        ({"lines": LINES + "#N/A,1,open\n"}, "lines.csv:6:1", "a formula that failed"),
        ({"lines": LINES + "1.2E+11,1,open\n"}, "lines.csv:6:1", "rounded this long number"),
        ({"lines": LINES + "17,many,open\n"}, "lines.csv:6:4", "'many' is not a number"),
        ({"lines": LINES + "17,N/A,open\n"}, "lines.csv:6:4", "'N/A' is not a number"),
        ({"lines": LINES + "17,,open\n"}, "lines.csv:6:4", "its sum is not known"),
        ({"shops": SHOPS.replace("6,8", "far,8")}, "shops.csv:3:4", "'far' is not a number"),
        ({"shops": "ShipTo,x,y,Pallets\n17,3,4,2\n23,1,1,5\n"}, "lines.csv:3:4", "both joined"),
        (
            {"shops": SHOPS.replace("ShipTo", "Shop")},
            "<spec>",
            "'shops.csv' has no column 'ShipTo'",
        ),
        ({"by": "ShipTo, Dat"}, "<spec>", "has no column 'Dat'"),
        ({"fields": "demand = Pallets"}, "lines.csv:4:4", "assign sum(Pallets)"),
        ({"fields": "demand = sum(max(Pallets))"}, "<spec>", "cannot stand inside 'sum'"),
        ({"fields": "demand = count(Pallets)"}, "<spec>", "'count' takes no value"),
        ({"source": JOINED + " where count() > 1"}, "<spec>", "'where' tests single rows"),
        (
            {"source": 'from "lines.csv" where x > 1 join "shops.csv"'},
            "<spec>",
            "the order is join",
        ),
        ({"source": 'from "lines.csv" join "shops.csv"'}, "<spec>", "name the key"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_error_points_to_the_users_own_file_and_row(spec, change, start, words):
    message = str(errors(spec(**change))[0])
    assert message.startswith(start), message
    assert words in message


def test_a_sum_needs_a_group(spec):
    assert "add 'group by'" in error(spec(lines=LINES[:32]).replace("group by ShipTo", ""))


def test_a_doubtful_date_is_not_joined_by_a_guess(spec):
    lines, shops = "ShipTo,Pallets\n02/03/2026,1\n", "ShipTo,x,y\n2026-02-03,1,1\n2026-03-02,2,2\n"
    assert "'02/03/2026' is ambiguous" in error(spec(lines=lines, shops=shops))


def test_a_wrong_position_is_shown_in_the_table_that_gives_it(spec):
    text = spec(shops="ShipTo,lat,lon\n17,51,1\n23,0,0\n").replace("x | y", "lat | lon")
    assert error(text.replace("| 0 | 0 |", "| 1 | 1 |")).startswith("shops.csv:3")


def test_a_row_with_just_one_unit_is_no_line(spec):
    assert orders(spec(lines=LINES.replace("Status\n", "Status\n,pallets,\n"))) == {
        "17": 14,
        "23": 6,
    }


def test_a_lone_word_over_text_is_no_unit(write):
    write("shops.csv", "Name\nT\nU\n")
    text = f'{DEPOTS}{VAN}customers from "shops.csv" {{ id = Name, x = 1, y = 1, demand = 2 }}'
    assert orders(text) == {"T": 2, "U": 2}


def test_a_column_that_looks_like_a_count_is_offered_its_default(spec):
    text = spec(shops="ShipTo,x,y,Visits\n17,3,4,2\n23,6,8,1\n")
    assert "or { max_visits = 1 } to leave the column out" in error(text)


def test_a_column_called_size_may_begin_a_line(spec):
    text = spec("demand = 2 *\nsize\n", shops="ShipTo,x,y,size\n17,3,4,2\n23,6,8,1\n")
    assert orders(text) == {"17": 4, "23": 2}
