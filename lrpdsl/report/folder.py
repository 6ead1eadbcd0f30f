"""The folder of `--out`. No file in it is ever half written, and none of the user's is lost."""

import os
import re
import tempfile
import uuid
from collections.abc import Mapping
from pathlib import Path

from lrpdsl.problem import Diagnostic, Problem, SpecError
from lrpdsl.report.geojson import as_geojson
from lrpdsl.report.result import Result
from lrpdsl.report.tables import COLUMNS, result_tables

START_KEPT = "no files were written: without a plan, they would only have replaced the start plan"
# What shows, near the start of a file, that an earlier run wrote it.
JSON_MARK = r'\A\{\s*"format":'
PAGE_MARK = '<meta name="generator" content="lrpdsl">'
RESULT_MARKS = {name: rf"\A{','.join(columns)}" for name, columns in COLUMNS.items()} | {
    "plan.geojson": r'"properties": \{"kind": "depot", "id":',
    "report.html": PAGE_MARK,
    "result.json": JSON_MARK,
}


def check_folder(folder: Path, marks: Mapping[str, str] = RESULT_MARKS) -> None:
    """Make the folder, and see that the files in `marks` can go in and replace only their like."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        # A spec's own data may well be called depots.csv.
        strangers = [name for name, mark in marks.items() if not _is_ours(folder / name, mark)]
    except OSError as error:
        raise _cannot_write(folder, error) from None
    if strangers:
        message = f"{folder / strangers[0]} is not from an earlier run, and would be replaced"
        raise SpecError(Diagnostic(message, suggestion="choose another folder, or move it"))


def would_lose_start(folder: Path, start: object, result: Result) -> bool:
    """Whether writing a result that has no plan would replace the file of its start plan."""
    if result.plan is not None or not isinstance(start, str | os.PathLike):
        return False
    return os.path.realpath(start) in {os.path.realpath(folder / name) for name in RESULT_MARKS}


def write_result(folder: Path, problem: Problem, result: Result) -> None:
    from lrpdsl.report.html import report_page

    # The plan goes first, so that it is safe whatever becomes of the page.
    texts = {"result.json": result.to_json() + "\n", "plan.geojson": as_geojson(problem, result)}
    write_files(folder, {"report.html": None} | texts | result_tables(result))
    write_files(folder, {"report.html": report_page(problem, result)})


def write_files(folder: Path, texts: Mapping[str, str | None]) -> None:
    """Replace the files only once all are complete. None removes an earlier run's file."""
    drafts = {name: folder / f".{name}.{uuid.uuid4().hex}" for name in texts}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in texts.items():
            if text is not None:
                drafts[name].write_bytes(text.encode(errors="replace"))
        for name, text in texts.items():
            if text is None:
                (folder / name).unlink(missing_ok=True)
            else:
                drafts[name].replace(folder / name)
    except OSError as error:
        raise _cannot_write(folder, error) from None
    finally:
        for draft in filter(Path.exists, drafts.values()):
            draft.unlink()


def _is_ours(path: Path, mark: str) -> bool:
    if not path.is_file():
        return not path.exists()
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        head = file.read(1000)
    return not head or bool(re.search(mark, head))  # the shell makes an empty file for `>`


def _cannot_write(folder: Path, error: OSError) -> SpecError:
    cause = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
    return SpecError(f"cannot write to {folder}: {cause}")
