"""Readers of tables, matrices and benchmark files."""

from lrpdsl.io.files import read_text
from lrpdsl.io.rows import SourceRows
from lrpdsl.io.sources import read_rows

__all__ = ["SourceRows", "read_rows", "read_text"]
