"""The language: from a spec's text to a `Problem`."""

from lrpdsl.language.description import Description, SettingInForce
from lrpdsl.language.extensions.loading import load_extensions
from lrpdsl.language.loader import describe, load, loads
from lrpdsl.language.resources import models

__all__ = [
    "Description",
    "SettingInForce",
    "describe",
    "load",
    "load_extensions",
    "loads",
    "models",
]
