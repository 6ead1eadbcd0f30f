"""`measure`: further kinds of load."""

from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.extensions.fields import TAKEN
from lrpdsl.problem import (
    UNLIMITED,
    Field,
)


def measure_fields(name: str) -> list[Field]:
    return [
        Field("customers", name, float, 0.0, meaning=f"the {name} of its order"),
        Field("vehicle", f"max_{name}", float, UNLIMITED, meaning=f"the most {name} on a trip"),
    ]


def declare_measures(context: BindContext) -> tuple[str, ...]:
    """Adds each measure's two fields to the context's."""
    measures = []
    for name, setting in context.settings.entries("measure").items():
        fields = measure_fields(name)
        taken = TAKEN | {
            entry.name.casefold() for entry in context.fields if entry.table != "statement"
        }
        if clashes := [entry.name for entry in fields if entry.name.casefold() in taken]:
            message = f"a measure cannot be named '{name}': '{clashes[0]}' is a field already"
            context.findings.error(message, setting.location, "choose another name")
            context.findings.unread.add("measure")
            continue
        context.fields += fields
        context.origins[f"measure.{name}"] = setting.location
        context.note("measure", name, setting.location)
        measures.append(name)
    return tuple(measures)
