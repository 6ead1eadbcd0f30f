"""Where in a parameter's range the best network changes, and which values to solve to find out.

If the parameter only moves prices, the best cost is concave in it. So between two values it is
enough to solve where their plans cost the same: either nothing beats them, or a new plan does.
"""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from lrpdsl.batch.envelope import HAIR, Best, Envelope
from lrpdsl.report import Result
from lrpdsl.report.break_even import Change

MOST_IN_A_RANGE = 60
# Parts of the range.
SCAN = 1 / 8  # the widest stretch that is left untried, unless a proof covers it
FINE, ROUGH = 1e-4, 1 / 64  # how closely a change is placed, with proofs and without
LEEWAY = 1 / 2000  # for a plainer number, where no proof needs the exact one
MARGIN = 1.001  # for rounding

LIMITS = (
    "'{}' does more than move prices in proportion, so a network that is best only between two "
    "values that were tried may be missed"
)
UNPROVED = "not every run is proved, so a better plan may move a change, or add one"
CUT_SHORT = "the search for changes ended early, so more may lie between the values that were tried"


class BreakEven:
    def __init__(self, envelope: Envelope, results: Mapping[float, Result]) -> None:
        """`results` are those so far, by value."""
        self.envelope, self.span, self.solved = envelope, envelope.span, results.keys()
        self.points = envelope.points({x: y for x, y in results.items() if not y.stopped})
        self.is_linear = envelope.is_linear(self.points)
        self.is_proved = all(each.is_proved for each in self.points)

    def wanted(self) -> dict[float, Best]:
        """The values to solve next, each with the neighbour to start from."""
        return dict(list(self._missing().items())[: max(0, MOST_IN_A_RANGE - len(self.solved))])

    def _missing(self) -> dict[float, Best]:
        return {
            value: left
            if self.envelope.cost(value, left.plan) <= self.envelope.cost(value, right.plan)
            else right
            for left, right in pairwise(self.points)
            for value in self._between(left, right)
            if left.value < value < right.value and value not in self.solved
        }

    def _between(self, left: Best, right: Best) -> list[float]:
        envelope, part = self.envelope, (right.value - left.value) / self.envelope.width / MARGIN
        middle = (left.value + right.value) / 2
        middle = float(round(middle)) if envelope.is_whole else self.span.near(middle, part / 16)
        are_proved, is_same = left.is_proved and right.is_proved, left.network == right.network
        shared = self._shared_at(left, right)
        if self.is_linear:
            if shared is not None or (not are_proved and part <= (SCAN if is_same else ROUGH)):
                return []
            value = self._crossing(left, right)
            margin = (
                0 if are_proved else min(ROUGH * envelope.width, (right.value - left.value) / 4)
            )
            if left.value + margin < value < right.value - margin:
                return [value]
            return [middle] if is_same and not are_proved else []
        if envelope.is_whole and not is_same:
            return [middle]
        if is_same or shared is not None:
            return [middle] if part > SCAN else []
        if part <= (FINE if are_proved else ROUGH):
            return []
        return [middle, *envelope.takeover(left, right)] if are_proved else [middle]

    def _crossing(self, left: Best, right: Best) -> float:
        value = self.envelope.crossing(left, right)
        if left.is_proved and right.is_proved:
            return value
        return min(max(self.span.near(value, LEEWAY), left.value), right.value)

    def _shared_at(self, left: Best, right: Best) -> float | None:
        """The end at which the other's plan is best too."""
        if self.envelope.is_as_good(right.value, left.plan, right.plan):
            return right.value
        return left.value if self.envelope.is_as_good(left.value, right.plan, left.plan) else None

    def changes(self) -> Iterator[Change]:
        """A network that is best at just one value, by a tie, makes none."""
        steps: list[tuple[Best, Best, float, tuple[float, float]]] = []
        for left, right in pairwise(self.points):
            if left.network != right.network:
                at, between = self._place(left, right)
                if steps and steps[-1][2] == at and between == (at, at):
                    left = steps.pop()[0]
                steps.append((left, right, at, between))
        is_exact = self.is_proved and not self._missing()
        for left, right, at, between in steps:
            is_an_end = between in ((self.span.low,) * 2, (self.span.high,) * 2)
            if left.network != right.network and not is_an_end:
                is_sharp = (
                    self.is_linear or between[1] - between[0] <= 2 * HAIR * self.envelope.width
                )
                is_sharp = is_sharp or (self.envelope.is_whole and between[1] - between[0] == 1)
                yield Change(
                    at,
                    self.span.text(self.span.near(at, HAIR)),
                    between,
                    is_exact and is_sharp,
                    left.plan,
                    right.plan,
                )

    def _place(self, left: Best, right: Best) -> tuple[float, tuple[float, float]]:
        between = left.value, right.value
        if self.envelope.is_whole:
            return right.value, between
        if (shared := self._shared_at(left, right)) is not None:
            return shared, (shared, shared)
        if self.is_linear:
            return self._crossing(left, right), between
        return self.span.plainest(*between), between

    def caveats(self) -> Iterator[str]:
        is_covered = self.envelope.is_whole and len(self.points) > self.envelope.width
        if not (self.is_linear or is_covered):
            yield LIMITS.format(self.span.name)
        if not self.is_proved:
            yield UNPROVED
        if self._missing() or len(self.points) < len(self.solved):
            yield CUT_SHORT
