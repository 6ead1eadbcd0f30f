"""The things that a spec can name, each with what there is to tell of it and where it is stated."""

import inspect
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple

from lrpdsl.editor.declarations import in_words
from lrpdsl.editor.server.outline import Outline
from lrpdsl.io.files import read_bytes, split_sheet
from lrpdsl.io.workbook import visible_sheets
from lrpdsl.language.bind.expressions.names import ARGUMENTS
from lrpdsl.language.resources import model_paths, models
from lrpdsl.problem import Field, Location, SpecError, Stage
from lrpdsl.problem.values import as_text, quoted
from lrpdsl.run.back_ends import catalog

# The protocol's names for kinds of completion.
Kind = Literal[
    "Keyword", "Field", "Variable", "Property", "Function", "Module", "File", "Folder", "Value"
]

SAMPLES = 3
MOST_FILES = 1000


class Name(NamedTuple):
    label: str
    kind: Kind
    told: str = ""
    place: Location | None = None


def fields(declared: Iterable[Field]) -> Iterator[Name]:
    return (Name(entry.name, "Field", in_words(entry)) for entry in declared)


def parameters(outline: Outline) -> Iterator[Name]:
    for name, setting in outline.named("param").items():
        value = outline.parameters.texts.get(name, setting.value)
        yield Name(name, "Variable", f"a parameter: {value}", setting.location)


def stated(outline: Outline, word: str) -> Iterator[Name]:
    """The tracks, the vehicles or the like, each where it is first stated."""
    for name, setting in outline.named(word).items():
        entries = outline.settings.entries(f"{word} {name}")
        told = [f"a {word}", *(f"{key} = {entry.value}" for key, entry in entries.items())]
        yield Name(name, "Value", "\n".join(told), setting.location)


def columns(outline: Outline, table: str) -> Iterator[Name]:
    for rows in outline.rows(table):
        for column, cell in enumerate(rows.grid.cells[rows.header]):
            below = (rows.grid.cells[row][column:][:1] for row in rows.body[:SAMPLES])
            samples = ", ".join(quoted(value) for cells in below for value in cells)
            told = f"a column of {Path(rows.grid.file).name}: {samples}"
            if title := " ".join(as_text(cell).split()):
                yield Name(title, "Property", told, rows.grid.locate(rows.header, column))


def ids(outline: Outline, table: str) -> Iterator[Name]:
    assigned = outline.settings.get(table, "id")
    read = [name.name for name in assigned.value.names()] if assigned else ["id"]
    for rows in outline.rows(table) if len(read) == 1 else ():
        with suppress(SpecError):
            if column := rows.find(read[0]):
                for row, name in enumerate(rows.texts(column)[:MOST_FILES]):
                    yield Name(name, "Value", f"one of the {table}", rows.locate(row, column))


def functions() -> Iterator[Name]:
    return (Name(name, "Function", f"takes {each[2]}") for name, each in ARGUMENTS.items())


def library() -> Iterator[Name]:
    paths = model_paths()
    return (Name(n, "Module", line, Location(str(paths[n]))) for n, line in models().items())


def stages(outline: Outline) -> dict[str, type[Stage]]:
    return {stage.name: stage for stage in (*catalog().stages, *outline.extensions.stages)}


def stage_names(outline: Outline) -> Iterator[Name]:
    for name, stage in stages(outline).items():
        yield Name(name, "Function", inspect.cleandoc(stage.__doc__ or ""))


def files(outline: Outline, typed: str, ending: str = "") -> Iterator[Name]:
    """What is in the folder that `typed` has reached."""
    above, slash, _ = typed.replace("\\", "/").rpartition("/")
    with suppress(OSError, ValueError):
        for path in sorted((Path(outline.source.name).parent / (above + slash)).iterdir()):
            if path.name.startswith("."):
                continue
            if path.is_dir():
                yield Name(f"{above}{slash}{path.name}/", "Folder")
            elif path.name.lower().endswith(ending):
                yield Name(f"{above}{slash}{path.name}", "File")


def sheets(outline: Outline, path: str) -> Iterator[Name]:
    file = split_sheet(Path(outline.source.name).parent / path)[0]
    with suppress(SpecError):
        for name in visible_sheets(read_bytes(file, Location(file)), file):
            yield Name(name, "Value", f"a sheet of {Path(file).name}")
