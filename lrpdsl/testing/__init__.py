"""Helpers for testing a solver or an extension against the verifier, by brute force."""

from lrpdsl.testing.exhaustive import brute_force
from lrpdsl.testing.extension_check import check_extension

__all__ = ["brute_force", "check_extension"]
