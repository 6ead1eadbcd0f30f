"""The templates' environment. Whatever a template prints is escaped."""

from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from lrpdsl.report.layout import counted, money, percent, quantity

HERE = Path(__file__).parent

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
    return _environment().get_template(template).render(values)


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
    environment.globals.update(palette=PALETTE)
    environment.filters.update(
        counted=counted, money=money, percent=percent, quantity=quantity, sentence=_sentence
    )
    return environment


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + "." * (not text.endswith((".", "?")))
