"""Benchmark files as published. Their layouts are told apart by content."""

import re

from lrpdsl.io.benchmarks import cordeau, nguyen, prodhon, schneider, solomon, vrp
from lrpdsl.io.benchmarks.instance import BenchmarkFile
from lrpdsl.io.benchmarks.numbers import NumberReader
from lrpdsl.io.files import refusal
from lrpdsl.problem import Location

__all__ = ["BenchmarkFile", "is_benchmark", "read_benchmark"]

# By how many numbers stand on the first line.
NUMERIC_LAYOUTS = {1: prodhon, 2: nguyen, 4: cordeau}


def is_benchmark(text: str) -> bool:
    """No spec starts with a number or a brace, or has Solomon's headings or VRPLIB's."""
    return bool(re.match(r"\s*[{\[0-9]", text)) or solomon.recognises(text) or vrp.recognises(text)


def read_benchmark(text: str, file: str) -> BenchmarkFile:
    if vrp.recognises(text):
        return vrp.read(text, file)
    if solomon.recognises(text):
        return solomon.read(text, file)
    if text.lstrip().startswith(("{", "[")):
        return schneider.read(text, file)
    if is_benchmark(text):
        numbers = NumberReader(text, file)
        # The count of numbers tells the layout however lines are broken, unless it is damaged.
        usual = NUMERIC_LAYOUTS.get(numbers.left_on_line())
        layouts = [usual] * (usual is not None) + [prodhon, nguyen]
        layout = next((layout for layout in layouts if layout and layout.fits(numbers)), usual)
        if layout is not None:
            instance: BenchmarkFile = layout.read(numbers)
            return instance
    raise refusal(
        "this is not a benchmark file in a known layout",
        Location(file, 1, 1, 1, text.partition("\n")[0]),
        "the layouts are Prodhon's, Schneider's, Solomon's, Cordeau's, Nguyen's and VRPLIB's",
    )
