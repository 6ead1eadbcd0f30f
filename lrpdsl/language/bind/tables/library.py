"""Errors about the library's rules, told at the `use` line: the user did not write the model."""

from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path

from attrs import evolve

from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.tables.headers import NEAR_MISS
from lrpdsl.problem import Diagnostic, Location


def in_library(context: BindContext, place: Location | None) -> bool:
    return place is not None and place.file in context.settings.library


def model_needs(context: BindContext, place: Location, need: str, remedy: str) -> Diagnostic:
    message = f"the model '{Path(place.file).stem}' needs {need}"
    return Diagnostic(message, context.settings.library[place.file], remedy)


def lacking_column(
    context: BindContext, place: Location, table: str, name: str, titles: Iterable[str]
) -> Diagnostic:
    """`titles` are the columns that the table does have."""
    if table == "vehicles":
        remedy = f"add it to a vehicle's braces: {name} = ..."
        return model_needs(context, place, f"a vehicle with the field '{name}'", remedy)
    written = {title.lower(): title for title in titles}
    remedy = f"add it, or assign it: {table} {{ {name} = ... }}"
    for close in get_close_matches(name, written, 1, NEAR_MISS):
        remedy = f"if '{written[close]}' is meant, write: {table} {{ {name} = `{written[close]}` }}"
    return model_needs(context, place, f"a column '{name}' in the {table}", remedy)


def at_use_line(context: BindContext, error: Diagnostic) -> Diagnostic:
    if error.location is None or not in_library(context, error.location):
        return error
    file = error.location.file
    return evolve(
        error,
        message=f"in the model '{Path(file).stem}', {error.message}",
        location=context.settings.library[file],
        related=((error.location, "the model says this"), *error.related),
    )
