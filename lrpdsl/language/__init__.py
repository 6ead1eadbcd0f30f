"""The language: from a spec's text to a `Problem`."""

from lrpdsl.language.description import Description, Entry
from lrpdsl.language.extensions import load_extensions
from lrpdsl.language.loader import describe, load, loads
from lrpdsl.language.resources import models

__all__ = ["Description", "Entry", "describe", "load", "load_extensions", "loads", "models"]
