"""The templates' environment. Whatever a template prints is escaped."""

from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from lrpdsl.report.html.grids import choice
from lrpdsl.report.html.markup import content, keyed, rows
from lrpdsl.report.layout import counted, joined, money, percent, quantity, some_of

HERE = Path(__file__).parent
# Later rows, and later routes' stops, stand in a <noscript>. A browser that runs scripts reads that
# as mere text, which is several times quicker, and lists.js makes elements of what is asked for.
MOST_EAGER = 100

# Red is left out: it marks what is late or unserved.
PALETTE = (
    "#1f6fb5",
    "#e07b00",
    "#23915a",
    "#8a4fbf",
    "#0f9fb0",
    "#c9469a",
    "#8c5a36",
    "#8f9400",
    "#3a3f9e",
)


def render(template: str, **values: Any) -> str:
    return joined(_environment().get_template(template).generate(values))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader([HERE / "templates", HERE / "static"]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.globals.update(palette=PALETTE, choice=choice, most_eager=MOST_EAGER)
    environment.globals.update(content=content, rows=rows)
    environment.filters.update(counted=counted, money=money, percent=percent, quantity=quantity)
    environment.filters.update(sentence=_sentence, keyed=keyed, some_of=some_of)
    return environment


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + "." * (not text.endswith((".", "?")))
