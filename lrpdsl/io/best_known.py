"""The list of a benchmark set."""

import math
from pathlib import Path

from lrpdsl.io.files import refusal
from lrpdsl.io.sources import read_rows, without_total
from lrpdsl.problem.values import quoted

BEST_KNOWN = "best_known.csv"
COLUMNS = ("file", "best_known")


def read_best_known(folder: Path) -> dict[str, float | None]:
    """The files of the set, each with its best known cost, if any."""
    rows = without_total(read_rows(folder / BEST_KNOWN, COLUMNS))
    files, known = map(rows.find, COLUMNS)
    if not (files and known):
        raise refusal("the list needs the columns 'file' and 'best_known'", rows.locate_header())
    costs: dict[str, float | None] = {}
    for row, (name, cost) in enumerate(zip(rows.texts(files), rows.values(known), strict=True)):
        if not (cost is None or (isinstance(cost, float) and math.isfinite(cost))):
            remedy = "write a number without thousands marks"
            raise refusal(f"{quoted(cost)} is not a cost", rows.locate(row, known), remedy)
        if not name:
            raise refusal("this row has no file", rows.locate(row, files))
        if costs.setdefault(name, cost) != cost:
            raise refusal(f"'{name}' is listed twice, with different costs", rows.locate(row))
    return costs
