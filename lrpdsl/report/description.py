"""What `lrpc check` and `lrpc list` show."""

from collections.abc import Mapping, Sequence
from itertools import zip_longest
from textwrap import wrap
from typing import Any

from attrs import frozen

from lrpdsl.problem import Problem
from lrpdsl.report.layout import Block, TextTable, blocks_as_text
from lrpdsl.report.result import FORMAT

COLUMNS = ("name", "value", "origin")
WIDEST_VALUE = 50  # characters


@frozen
class Understanding:
    """What a spec without errors was understood to say."""

    problem: Problem
    settings: Sequence[tuple[str, str, str]]  # as in `COLUMNS`
    missing: Sequence[str]  # what a model lacks to be solved
    obstacles: Sequence[str]
    support: Mapping[str, Mapping[str, str]]  # by what the model has, and by method

    def as_dict(self) -> dict[str, Any]:
        problem = self.problem
        return {
            "format": FORMAT,
            "title": problem.title,
            "sizes": {table.name: len(table) for table in problem.places},
            "vehicles": list(problem.vehicles.ids),
            "variants": [variant.name for variant in problem.variants],
            "settings": [dict(zip(COLUMNS, entry, strict=True)) for entry in self.settings],
            "support": self.support,
            "missing": list(self.missing),
            "reasons": list(self.obstacles),
            "warnings": [str(warning) for warning in problem.warnings],
        }

    def as_text(self) -> str:
        verdict = ["The spec has no errors."]
        if self.missing:
            verdict.append(f"To be solved, it still needs: {', '.join(self.missing)}.")
        if variants := ", ".join(variant.name for variant in self.problem.variants):
            verdict.append(f"Variants in effect: {variants}.")
        if self.obstacles:
            verdict += ["But no plan exists:", *(f"- {sentence}" for sentence in self.obstacles)]
        rows = [
            row
            for name, value, origin in self.settings
            for row in zip_longest([name], wrap(value, WIDEST_VALUE), [origin], fillvalue="")
        ]
        blocks: list[Block] = [TextTable(["Setting", "Value", "From"], "lll", rows)]
        if self.support:
            headings = ["The model has", *next(iter(self.support.values()))]
            levels = [[words, *by_method.values()] for words, by_method in self.support.items()]
            blocks.append(TextTable(headings, "l" * len(headings), levels))
        return blocks_as_text([*blocks, verdict])


def offer_as_text(
    offer: Mapping[str, Mapping[str, str]], stage_arguments: Mapping[str, Sequence[str]]
) -> str:
    """A table for each kind of thing on offer, from its names and their descriptions."""
    blocks: list[Block] = []
    for kind, lines in offer.items():
        rows = []
        for name, line in lines.items():
            rows.append([f"  {name}", line])
            if kind == "stages" and stage_arguments[name]:
                rows.append(["", f"Arguments: {', '.join(stage_arguments[name])}."])
        blocks += [TextTable([kind.capitalize(), ""], "ll", rows)] * bool(rows)
    return blocks_as_text(blocks)
