"""What `lrpc compare` gives back."""

from collections.abc import Iterator
from typing import Any

from attrs import fields_dict, frozen

from lrpdsl.report import changes
from lrpdsl.report.difference import Difference, PricedPlan, difference
from lrpdsl.report.layout import Block, Printable, json_text, money, percent
from lrpdsl.report.result import FORMAT


@frozen(repr=False)
class PlanComparison(Difference, Printable):
    @staticmethod
    def of(first: PricedPlan, second: PricedPlan) -> "PlanComparison":
        found = difference(first, second)
        return PlanComparison(*(getattr(found, name) for name in fields_dict(Difference)))

    def to_dict(self) -> dict[str, Any]:
        """The document that `lrpc compare --json` prints."""
        plans = {"first": self.first.to_dict(), "second": self.second.to_dict()}
        return {"format": FORMAT} | Difference.to_dict(self) | plans

    def to_json(self) -> str:
        return json_text(self.to_dict())

    def __repr__(self) -> str:
        return f"<PlanComparison: cost {self.cost:+}, {len(self.moved)} customers moved>"

    def _blocks(self) -> Iterator[Block]:
        before, side = self.first.cost, "more" if self.cost > 0 else "less"
        share = f" ({percent(abs(self.cost / before))})" if before else ""
        amount = f"{money(abs(self.cost))}{share} {side} than" if self.cost else "the same as"
        yield [f"The second plan costs {amount} the first.", *changes.network_lines(self)]
        yield changes.caveats(self.first, "The first plan")
        yield changes.caveats(self.second, "The second plan")
        yield from changes.side_by_side(self, "First", "Second")
