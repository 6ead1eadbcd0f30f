"""The folder of `--out`: what goes into it, and whether it can."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

from lrpdsl.problem import Diagnostic, Problem, SpecError
from lrpdsl.report.files import replace_files
from lrpdsl.report.geojson import as_geojson
from lrpdsl.report.result import Result
from lrpdsl.report.tables import COLUMNS, result_tables
from lrpdsl.runtime.files import make_writable_folder

START_KEPT = "no files were written: without a plan, they would only have replaced the start plan"
FILE_ENDINGS = r"\.(xls[xmb]?|ods|[ct]sv|txt|(geo)?json|html?|pdf|xml|kml|parquet|zip|lrp|lp|mps)"
# What shows, near the start of a file, that an earlier run wrote it. A spreadsheet may have saved
# a table again, with another separator.
JSON_MARK = r'\A\{\s*"format":'
PAGE_MARK = '<meta name="generator" content="lrpdsl">'
RESULT_MARKS = {name: r"\W+".join(columns[:5]) for name, columns in COLUMNS.items()} | {
    "plan.geojson": r'"properties": \{"kind": "depot", "id":',
    "report.html": PAGE_MARK,
    "result.json": JSON_MARK,
}


def check_folder(folder: Path, marks: Mapping[str, str] = RESULT_MARKS) -> None:
    """Make the folder, and see that the files in `marks` can go in and replace only their like."""
    if re.fullmatch(FILE_ENDINGS, folder.suffix, re.IGNORECASE) and not os.path.exists(folder):
        message = f"{folder} looks like a file, but the results are a folder of several files"
        raise SpecError(
            Diagnostic(message, suggestion=f"name one, such as {folder.with_suffix('')}")
        )
    try:
        make_writable_folder(folder)
    except OSError as error:
        cause = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise SpecError(f"cannot write to {folder}: {cause}") from None
    for name, mark in marks.items():
        _check_replaceable(folder / name, mark)


def write_result(
    folder: Path,
    problem: Problem,
    result: Result,
    *,
    start: object = None,
    further: Mapping[str, str | None] | None = None,
) -> list[str]:
    """Write the files of a run that began from `start`, and return any warnings."""
    from lrpdsl.report.html import report_page

    targets = {os.path.realpath(folder / name) for name in RESULT_MARKS}
    starts_here = isinstance(start, str | os.PathLike) and os.path.realpath(start) in targets
    if result.plan is None and starts_here:
        return [START_KEPT]
    texts = {"result.json": result.to_json() + "\n", "plan.geojson": as_geojson(problem, result)}
    texts |= result_tables(result) | {"report.html": None} | dict.fromkeys(further or {})
    try:
        texts |= {"report.html": report_page(problem, result), **(further or {})}
    finally:  # the plan is safe, whatever becomes of the page
        warnings = replace_files(folder, texts, plans=int(result.plan is not None))
    return warnings


def _check_replaceable(path: Path, mark: str) -> None:
    if not path.exists():
        return
    try:
        with path.open("r+", encoding="utf-8-sig", errors="replace") as file:
            head = file.read(1000)
    except OSError as error:
        advice = "close it if it is open, as in Excel, or choose another folder"
        message = f"cannot replace {path}: {error.strerror}"
        raise SpecError(Diagnostic(message, suggestion=advice)) from None
    # A spec's own data may well be called depots.csv. The shell makes an empty file for `>`.
    if head and not re.search(mark, head):
        message = f"{path} is not from an earlier run, and would be replaced"
        raise SpecError(Diagnostic(message, suggestion="choose another folder, or move it"))
