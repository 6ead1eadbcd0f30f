"""VRPLIB's files of the types CVRP and VRPTW. The package `vrplib` reads them; this checks them."""

import math
import re
from collections.abc import Collection
from contextlib import suppress
from typing import Any

import numpy as np

from lrpdsl.io.benchmarks.instance import BenchmarkFile, FileValue, tables
from lrpdsl.io.files import refusal
from lrpdsl.io.rows import check_length
from lrpdsl.problem import Location
from lrpdsl.problem.values import Value, quoted

KEYWORD = re.compile(r"\s*([A-Za-z]\w*)")
ROUNDINGS = {"EUC_2D": "nearest", "FLOOR_2D": "down", "CEIL_2D": "up"}
VEHICLE = {"CAPACITY": "capacity", "VEHICLES": "count", "DISTANCE": "max_duration"}
SECTIONS = {
    "NODE_COORD_SECTION": ("x", "y"),
    "DEMAND_SECTION": ("demand",),
    "TIME_WINDOW_SECTION": ("earliest", "latest"),
    "SERVICE_TIME_SECTION": ("service",),
}
OTHERS = {
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "SERVICE_TIME", "DEPOT_SECTION", "EOF"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
}


def recognises(text: str) -> bool:
    return bool(re.match(r"\s*(NAME|COMMENT|TYPE|DIMENSION)[ \t]*:", text, re.I))


def read(text: str, file: str) -> BenchmarkFile:
    entries = _Entries(text, file)
    timed = entries.word("TYPE", ("CVRP", "VRPTW")) == "VRPTW"
    travel: dict[str, Value] = {"rounding": ROUNDINGS[entries.word("EDGE_WEIGHT_TYPE", ROUNDINGS)]}
    if timed and travel["rounding"] == "nearest":  # the best known costs follow Solomon's custom
        travel = {"rounding": "down", "decimals": 1.0}
    for key, lines in entries.lines.items():
        if key not in {*VEHICLE, *SECTIONS, *OTHERS}:
            raise refusal(f"VRPLIB's {key} is not read", lines[0], "write a spec for this problem")
    places: dict[str, list[FileValue]] = {}
    for number, key in enumerate(SECTIONS):
        if key in entries.lines or number < 2 + timed:
            places |= entries.section(key)
    if "SERVICE_TIME" in entries.lines:
        places.setdefault("service", [entries.number("SERVICE_TIME")] * len(places["x"]))
    if "DEPOT_SECTION" in entries.lines and list(entries.value("DEPOT_SECTION")) != [0]:
        raise refusal("node 1 must be the only depot", entries.lines["DEPOT_SECTION"][0])
    if places["demand"][0].value:
        raise refusal("node 1 is the depot, whose demand must be 0", places["demand"][0].location)
    depot = {name: cells[:1] for name, cells in places.items() if name not in ("demand", "service")}
    given = [key for key in VEHICLE if key in entries.lines or key == "CAPACITY"]
    return BenchmarkFile(
        tables(file, depots=depot, customers={name: cells[1:] for name, cells in places.items()}),
        {"van": {VEHICLE[key]: entries.number(key) for key in given}},
        travel,
        windows="hard" if "latest" in places else None,
    )


class _Entries:
    """By keyword, its line and those below it. Each is parsed alone, so a fault has its place."""

    def __init__(self, text: str, file: str) -> None:
        self._file, self.lines, own = file, dict[str, list[Location]](), list[Location]()
        for number, line in enumerate(text.splitlines(), 1):
            place = Location(file, number, 1, len(line.rstrip()), line)
            if keyword := KEYWORD.match(line):
                key = keyword[1].upper()
                if key in self.lines and key != "COMMENT":
                    raise refusal(f"{key} is given twice", place)
                own = self.lines[key] = []
            if line.strip() and not line.lstrip().startswith("#"):
                own.append(place)

    def value(self, key: str) -> Any:
        from vrplib.parse import parse_vrplib

        if key not in self.lines:
            raise refusal(f"the file has no {key}", Location(self._file, 1), "is it cut short?")
        check_length(len(self.lines[key]) - 2, Location(self._file))
        text = "\n".join(line.text for line in self.lines[key]).upper()
        try:
            (value,) = parse_vrplib(text, compute_edge_weights=False).values()
        except (ValueError, RuntimeError, TypeError):
            raise refusal(f"{key} is not in VRPLIB's form", self.lines[key][0]) from None
        return value

    def word(self, key: str, allowed: Collection[str]) -> str:
        if (word := str(self.value(key))) not in allowed:
            message = f"VRPLIB files with the {key} {quoted(word)} are not read"
            raise refusal(message, self.lines[key][0], f"those that are read: {', '.join(allowed)}")
        return word

    def number(self, key: str) -> FileValue:
        return _number(self.value(key), key, self.lines[key][0])

    def section(self, key: str) -> dict[str, list[FileValue]]:
        rows, names, size = self.value(key), SECTIONS[key], self.number("DIMENSION").value
        head, *lines = self.lines[key]
        if len(lines) != size or len(lines) < 2:
            message = f"{key} has {len(lines)} lines, but needs one for each node of DIMENSION"
            raise refusal(message, head, "those are the depot and at least one customer")
        columns: dict[str, list[FileValue]] = {name: [] for name in names}
        for node, (row, line) in enumerate(zip(rows, lines, strict=True), 1):
            words = line.text.split()
            if words[0] != str(node) or len(words) != 1 + len(names):
                raise refusal(f"expected node {node}, and then its {' and '.join(names)}", line)
            for name, cell in zip(names, np.ravel(row), strict=True):
                columns[name].append(_number(cell, name, line))
        return columns


def _number(cell: Any, what: str, line: Location) -> FileValue:
    with suppress(ValueError, OverflowError):
        if math.isfinite(float(cell)):
            return FileValue(float(cell), line)
    raise refusal(f"expected a number for {what}, not {quoted(str(cell))}", line)
