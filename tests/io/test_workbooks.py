import datetime
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

from lrpdsl.io import limits, read_rows
from lrpdsl.language import loads
from lrpdsl.problem import SpecError
from lrpdsl.problem.values import Quantity

WANTED = {"id", "demand", "latest"}
# One sheet as LibreOffice saves it. `latest` has the format h:mm, and North spans two rows.
#   id  demand  latest  region  note
#   a   =NA()   24:00   North   =1/0
#   b   =1+1    08:30           =""
#   c           30:00   South   =FOO(1)
#   d   =1-1    00:00   South   x
SAVED = [Path(__file__).parent / "workbooks" / f"shops.{kind}" for kind in ("xlsx", "xls", "ods")]


@pytest.fixture
def workbook(tmp_path):
    def workbook(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "t.xlsx")
        return tmp_path / "t.xlsx"

    return workbook


def test_a_workbook_gives_its_own_times_and_numeric_ids(workbook):
    table = [[7, datetime.time(8, 30)], ["007", datetime.timedelta(hours=26, minutes=30)]]
    path = workbook(Notes=[["id"]], Shops=[["Week 12"], [], ["ID", "Latest"], *table])
    rows = read_rows(path, WANTED)
    assert rows.texts("id") == ["7", "007"]
    assert rows.values("latest") == [Quantity(510, "clock"), Quantity(1590, "clock")]
    assert str(rows.locate(1)).endswith("t.xlsx[Shops]:5:1")


def test_a_failed_or_uncalculated_formula_is_not_a_blank(workbook):
    path = workbook(Shops=[["id", "demand"], ["a", "#DIV/0!"], ["b", "=1+1"], ["c", None]])
    assert read_rows(path, WANTED).values("demand") == ["#DIV/0!", "#UNCALCULATED =1+1", None]


def test_one_of_several_likely_sheets_must_be_named(workbook):
    path = workbook(May=[["id", "demand"], ["a", 1]], June=[["id", "demand"], ["b", 2]])
    assert read_rows(path, WANTED, "june").texts("id") == ["b"]
    with pytest.raises(SpecError, match="several sheets"):
        read_rows(path, WANTED)
    with pytest.raises(SpecError, match="did you mean 'June'"):
        read_rows(path, WANTED, "Jun")


def test_a_stray_cell_far_from_the_table_is_refused_before_it_fills_the_memory(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1000000"] = "id", 1
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(SpecError, match="stray cells"):
        read_rows(tmp_path / "t.xlsx", WANTED)


def test_a_path_may_name_its_sheet(workbook):
    path = workbook(May=[["id", "demand"], ["a", 1]], June=[["id", "demand"], ["b", 2]])
    assert read_rows(f"{path}[June]", WANTED).texts("id") == ["b"]
    with pytest.raises(SpecError, match="names the sheet 'June' already"):
        read_rows(f"{path}[June]", WANTED, "May")


@pytest.mark.parametrize("path", SAVED, ids=lambda path: path.suffix)
def test_each_format_gives_times_merged_cells_and_calculated_formulas(path):
    rows = read_rows(path, WANTED)
    assert rows.values("latest") == [Quantity(m, "clock") for m in (1440, 510, 1800, 0)]
    assert rows.texts("region") == ["North", "North", "South", "South"]
    assert rows.only([False, True, True, True]).values("demand") == [2, None, 0]


def test_the_sheets_limit_holds_in_each_format(monkeypatch):
    monkeypatch.setattr(limits, "SHEET_CELLS", 24)
    for path in SAVED:
        with pytest.raises(SpecError, match="limit of 24 cells"):
            read_rows(path, WANTED)


def load_shops(path, assignments):
    depots = "depots {\n|id|x|y|\n|A|0|0|\n}\nvehicle van\nwindows none\n"
    return loads(f'{depots}customers from "{path}" {assignments}').customers


@pytest.mark.parametrize("path", SAVED, ids=lambda path: path.suffix)
def test_a_failed_formula_is_an_error_only_where_it_is_read(path):
    assert load_shops(path, "{ x = 1, y = 1, demand = 3 }").ids == ("a", "b", "c", "d")
    with pytest.raises(SpecError, match=r"Shops\]:2:5: .*#N/A"):
        load_shops(path, 'where id == "a" { x = 1, y = 1 }')
    with pytest.raises(SpecError, match="#DIV/0!"):
        load_shops(path, 'where note != "x" { x = 1, y = 1, demand = 3 }')


def test_the_zero_that_stands_for_an_uncalculated_formula_is_no_value(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([["id", "demand"], ["a", "=1+1"], ["b"], ["c", 0]]):
            sheet.write_row(number, 0, row)
        sheet.write_formula("B3", "=1+2", value=3)
    assert read_rows(tmp_path / "t.xlsx", WANTED).values("demand") == ["#UNCALCULATED =1+1", 3, 0]
    with pytest.raises(SpecError, match=r"=1\+1"):
        load_shops(tmp_path / "t.xlsx", "{ x = 1, y = 1 }")


def test_text_that_starts_like_a_formula_stays_text(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "t.xlsx", {"strings_to_formulas": False}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([["id", "note"], ["=1+1", "=x"], ["b", "y"]]):
            sheet.write_row(number, 0, row)
    shops = load_shops(tmp_path / "t.xlsx", 'where note == "=x" { x = 1, y = 1, demand = 1 }')
    assert shops.ids == ("=1+1",)
