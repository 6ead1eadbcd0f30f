"""The folder of `--out`. No file in it is ever half written, and none of the user's is lost."""

import tempfile
import uuid
from collections.abc import Mapping, Sequence
from pathlib import Path

from lrpdsl.problem import Diagnostic, Problem, SpecError
from lrpdsl.report.geojson import as_geojson
from lrpdsl.report.result import Result
from lrpdsl.report.tables import COLUMNS, result_tables

RESULT_FILES = ("plan.geojson", "report.html", "result.json")


def check_folder(
    folder: Path,
    tables: Mapping[str, Sequence[str]] = COLUMNS,
    others: Sequence[str] = RESULT_FILES,
) -> None:
    """Make the folder, and see that `tables`, by their columns, and `others` can go in."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        # A spec's own data may well be called depots.csv.
        strangers = [name for name in tables if not _is_ours(folder / name, tables[name])]
    except OSError as error:
        raise _cannot_write(folder, error) from None
    if strangers := strangers + [name for name in others if (folder / name).is_dir()]:
        message = f"{folder / strangers[0]} is not from an earlier run, and would be replaced"
        raise SpecError(Diagnostic(message, suggestion="choose another folder, or move it"))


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


def _is_ours(path: Path, columns: Sequence[str]) -> bool:
    if not path.exists():
        return True
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        return file.read(1000).startswith(",".join(columns))


def _cannot_write(folder: Path, error: OSError) -> SpecError:
    cause = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
    return SpecError(f"cannot write to {folder}: {cause}")
