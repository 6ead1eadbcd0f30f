"""What `lrpc explain` gives back."""

from collections.abc import Iterator
from typing import Any

from attrs import frozen

from lrpdsl.report import overview, summary
from lrpdsl.report.alternatives import Alternatives, OtherPlan, Reversal
from lrpdsl.report.layout import Block, Printable, json_text
from lrpdsl.report.result import FORMAT, Result


@frozen(repr=False)
class Explanation(Printable):
    """A result with its `alternatives`. Without a plan there are none."""

    result: Result

    @property
    def depots(self) -> tuple[Reversal, ...]:
        return self._alternatives.depots

    @property
    def runners_up(self) -> tuple[OtherPlan, ...]:
        return self._alternatives.runners_up

    @property
    def runners_up_proved(self) -> bool:
        return self._alternatives.proved

    @property
    def _alternatives(self) -> Alternatives:
        return self.result.alternatives or Alternatives((), (), False)

    def to_dict(self) -> dict[str, Any]:
        """The document that `lrpc explain --json` prints."""
        return {
            "format": FORMAT,
            "result": self.result.to_dict(),
            "depots": [{"id": each.id, "open": each.open} | each.to_dict() for each in self.depots],
            "runners_up": [each.to_dict() for each in self.runners_up],
            "runners_up_proved": self.runners_up_proved,
        }

    def to_json(self) -> str:
        return json_text(self.to_dict())

    def __repr__(self) -> str:
        return f"<Explanation: {len(self.depots)} depots, {len(self.runners_up)} runners-up>"

    def _blocks(self) -> Iterator[Block]:
        result = self.result
        yield from summary.opening_blocks(result)
        if result.cost is not None:
            yield overview.depots(result.itinerary)
            yield from self._alternatives.blocks(result.cost)
        yield summary.remarks(result)
