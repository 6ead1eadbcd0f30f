"""The folder or the workbook of `--out`: what goes into it, and whether it can."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

from lrpdsl.io.files import split_sheet
from lrpdsl.problem import Diagnostic, Problem, SpecError
from lrpdsl.report.explanation import Explanation
from lrpdsl.report.files import replace_files
from lrpdsl.report.geojson import as_geojson
from lrpdsl.report.result import Result
from lrpdsl.report.tables import COLUMNS, result_tables
from lrpdsl.report.workbook_file import is_ours, replace_workbook
from lrpdsl.runtime.files import make_writable_folder
from lrpdsl.runtime.garbage import uncollected

START_KEPT = "no files were written: without a plan, they would only have replaced the start plan"
FILE_ENDINGS = r"\.(xls[xmb]?|ods|[ct]sv|txt|(geo)?json|html?|pdf|xml|kml|parquet|zip|lrp|lp|mps)"
# What shows, near the start of a file, that an earlier run wrote it. A spreadsheet may have saved
# a table again, with another separator.
JSON_MARK = r'\A\{\s*"format":'
PAGE_MARK = '<meta name="generator" content="lrpdsl">'
WORKBOOK_MARK = "workbook"  # stands for its author
RESULT_MARKS = {name: r"\W+".join(columns[:5]) for name, columns in COLUMNS.items()} | {
    "plan.geojson": r'"properties": \{"kind": "depot", "id":',
    "report.html": PAGE_MARK,
    "result.json": JSON_MARK,
    "explain.json": JSON_MARK,
    "plan.xlsx": WORKBOOK_MARK,
}


def check_folder(folder: Path, marks: Mapping[str, str] = RESULT_MARKS) -> None:
    """Make the folder, and see that the files in `marks` can go in and replace only their like."""
    if re.fullmatch(FILE_ENDINGS, folder.suffix, re.IGNORECASE) and not os.path.exists(folder):
        message = f"{folder} looks like a file, but the results are a folder of several files"
        remedy = f"name one, such as {folder.with_suffix('')}"
        remedy += f", or just the workbook, {folder.with_suffix('.xlsx')}" * (marks is RESULT_MARKS)
        raise SpecError(Diagnostic(message, suggestion=remedy))
    try:
        make_writable_folder(folder)
    except OSError as error:
        cause = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise SpecError(f"cannot write to {folder}: {cause}") from None
    for name, mark in marks.items():
        _check_replaceable(folder / name, mark)


def check_out(out: Path, problem: Problem) -> None:
    """See that a run's files, or just its workbook, can be written there."""
    if is_workbook(out):
        check_folder(out.parent, {out.name: WORKBOOK_MARK})
    else:
        check_folder(out)
    for path in _targets(out):
        if os.path.realpath(path) in problem.files:
            message = f"the spec reads {path}, which would be replaced"
            raise SpecError(Diagnostic(message, suggestion="choose another name for the results"))


def is_workbook(out: Path) -> bool:
    return out.suffix.lower() == ".xlsx" and not os.path.isdir(out)


@uncollected()
def write_result(
    out: Path,
    problem: Problem,
    result: Result,
    *,
    start: object = None,
    further: Mapping[str, str | None] | None = None,
    document: str = "",
) -> list[str]:
    """Write the files of a run that began from `start`, and return any warnings.

    `document` is the result's JSON, if the caller has it already.
    """
    from lrpdsl.report.html import report_page
    from lrpdsl.report.workbook import workbook

    targets = set(map(os.path.realpath, _targets(out)))
    source = split_sheet(start)[0] if isinstance(start, str | os.PathLike) else ""
    if result.plan is None and source and os.path.realpath(source) in targets:
        return [START_KEPT]
    if is_workbook(out):
        return replace_workbook(out, workbook(problem, result), result.plan is not None)
    texts: dict[str, str | bytes | None] = dict.fromkeys(
        ["result.json", *RESULT_MARKS, *(further or {})]
    )
    texts |= {
        "result.json": (document or result.to_json()) + "\n",
        "plan.geojson": as_geojson(problem, result),
    }
    texts |= result_tables(result)
    if result.alternatives:
        texts["explain.json"] = Explanation(result).to_json() + "\n"
    try:
        texts["report.html"] = report_page(problem, result)
        texts["plan.xlsx"] = workbook(problem, result)
        texts |= further or {}
    finally:  # the plan is safe, whatever becomes of the page and the workbook
        warnings = replace_files(out, texts, plans=int(result.plan is not None))
    return warnings


def _targets(out: Path) -> list[Path]:
    return [out] if is_workbook(out) else [out / name for name in RESULT_MARKS]


def _check_replaceable(path: Path, mark: str) -> None:
    if not os.path.exists(path):
        return
    try:
        with path.open("r+b") as file:
            head = file.read(1000).decode("utf-8-sig", errors="replace")
            is_earlier = is_ours(file) if mark == WORKBOOK_MARK else re.search(mark, head)
    except OSError as error:
        advice = "close it if it is open, as in Excel, or write elsewhere"
        message = f"cannot replace {path}: {error.strerror}"
        raise SpecError(Diagnostic(message, suggestion=advice)) from None
    # A spec's own data may well be called depots.csv. The shell makes an empty file for `>`.
    if head and not is_earlier:
        message = f"{path} is not from an earlier run, and would be replaced"
        raise SpecError(Diagnostic(message, suggestion="write elsewhere, or move it"))
