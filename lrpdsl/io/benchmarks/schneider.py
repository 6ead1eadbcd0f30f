"""The JSON layout of Schneider and Löffler's set."""

import re
from typing import Any

from lrpdsl.io.benchmarks.instance import BenchmarkFile, FileValue, tables
from lrpdsl.io.benchmarks.prodhon import HUNDREDFOLD
from lrpdsl.io.files import refusal
from lrpdsl.io.text import parse_json
from lrpdsl.problem import Location

# Each table's fields, and their keys in the file.
KEYS = {
    "depots": {"x": "x", "y": "y", "capacity": "capacity", "opening_cost": "costs"},
    "customers": {"x": "x", "y": "y", "demand": "demand"},
}
# Strings and line ends are matched too, to pass over the one and count the other.
TOKEN = re.compile(r'"(?:[^"\\]|\\.)*+"|\n|-?[0-9][-+.eE0-9]*')


def read(text: str, file: str) -> BenchmarkFile:
    document = _parse(text, file)
    columns = {}
    for table, keys in KEYS.items():
        rows = document.get(table) if isinstance(document, dict) else None
        if not isinstance(rows, list) or not rows:
            raise refusal(f"Schneider's layout needs a list of '{table}'", Location(file, 1))
        columns[table] = {
            name: [
                _number(row, key, f"entry {n} of '{table}'", file) for n, row in enumerate(rows, 1)
            ]
            for name, key in keys.items()
        }
    van = {
        "capacity": _number(document, "vehicle_capacity", "the file", file),
        "fixed_cost": _number(document, "vehicle_costs", "the file", file),
    }
    return BenchmarkFile(tables(file, **columns), {"van": van}, HUNDREDFOLD)


def _parse(text: str, file: str) -> Any:
    """The document, with each number as a `FileValue`. The decoder meets them in order."""
    lines = text.split("\n")
    tokens = TOKEN.finditer(text)
    line, line_start = 1, 0

    def located(written: str) -> FileValue:
        nonlocal line, line_start
        for token in tokens:
            if token[0] == "\n":
                line, line_start = line + 1, token.end()
            elif token[0][0] != '"':
                column = token.start() - line_start + 1
                place = Location(file, line, column, len(written), lines[line - 1])
                return FileValue(float(written), place)
        return FileValue(float(written), Location(file))

    return parse_json(text, file, "the file", parse_int=located, parse_float=located)


def _number(record: Any, key: str, owner: str, file: str) -> FileValue:
    values = record if isinstance(record, dict) else {}
    if isinstance(given := values.get(key), FileValue):
        return given
    near = next(
        (v.location for v in values.values() if isinstance(v, FileValue)), Location(file, 1)
    )
    raise refusal(f"{owner} needs a number for '{key}'", near)
