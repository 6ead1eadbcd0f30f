import csv

import openpyxl
import pytest

from tests.language.helpers import DEPOTS, VAN


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes a file into an empty current folder."""
    monkeypatch.chdir(tmp_path)

    def write(name, text):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return name

    return write


@pytest.fixture(params=["file", "workbook", "rows", "frame"])
def given(request, write):
    """The arguments of `loads` for a table of customers, in each form that it may come in."""

    def given(rows, assignments="", statements="", where=""):
        source, lines, options = "", "", {}
        if request.param == "file":
            with open("c.csv", "w", newline="", encoding="utf-8") as file:
                csv.writer(file).writerows(rows)
            source = 'from "c.csv"'
        elif request.param == "workbook":
            book = openpyxl.Workbook()
            for row in rows:
                book.active.append([cell or None for cell in row])
            book.save("c.xlsx")
            source = 'from "c.xlsx"'
        elif request.param == "rows":
            lines = "".join(f"| {' | '.join(row)} |\n" for row in rows)
        else:
            options["tables"] = {
                "customers": [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]
            }
        table = f"customers {source} {where and 'where ' + where} {{\n{lines}{assignments}\n}}\n"
        return {"text": DEPOTS + VAN + table + statements, **options}

    return given
