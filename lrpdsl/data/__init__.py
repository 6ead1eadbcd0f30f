"""Readers of tables, matrices and benchmark files."""

from lrpdsl.data.files import read_text
from lrpdsl.data.rows import Rows
from lrpdsl.data.sources import read_rows

__all__ = ["Rows", "read_rows", "read_text"]
