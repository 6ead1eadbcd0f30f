"""The model's times: when each service starts, and how long after its route left."""

import math
from typing import Any

import numpy as np
from pyomo.core import Binary, Block, Expression, Var

from lrpdsl.backends.milp.encoding.flows import Flow
from lrpdsl.backends.milp.encoding.graph import Graph, index_set
from lrpdsl.backends.milp.moves.effects import ROUNDING
from lrpdsl.backends.milp.moves.timing import last_opening


def add_clock(graph: Graph, milp: Any) -> None:
    """Add `milp.clock.at`, if anything needs it. Without windows, wages are a cost of each move."""
    model, clock, starts = graph.model, graph.model.clock, graph.selection.timing.starts
    asked = graph.selection.is_shown and (clock.matters or any(v.needs_times for v in model.opaque))
    if not (asked or clock.has_windows or starts.binds or clock.surcharge.charged.any()):
        return
    milp.clock = Block()
    watched = graph.moves.homeward & clock.surcharge.charged[graph.moves.vehicle]
    milp.clock.flow = Flow(graph, milp.clock, starts, watched & (not clock.has_windows))
    add_starts(graph, milp)


def add_starts(graph: Graph, milp: Any) -> None:
    """From `milp.clock.at`: the starts on the spec's clock and, if needed, the departures."""
    model, frame = graph.model, graph.model.frame

    @milp.Expression(milp.customers)
    def starts(_: Any, customer: int) -> Any:
        is_optional = frame.origin and model.places.skip_cost[customer] < math.inf
        origin = float(frame.origin) * (milp.is_served[customer] if is_optional else 1)
        return frame.time * milp.clock.at[customer] + origin

    if model.clock.has_windows and model.clock.departures_matter:
        _carry_departures(graph, milp, milp.clock)


def _carry_departures(graph: Graph, milp: Any, clock: Any) -> None:
    """Each customer knows when its route left, so that waiting counts and a late start helps."""
    latest, busy = last_opening(graph.model.clock), graph.selection.timing.busy
    clock.departure = departure = Var(milp.customers, bounds=(0, latest))
    clock.elapsed = Expression(milp.customers, rule=lambda _, c: clock.at[c] - departure[c])
    on_the_way = busy.effect.after(busy.lower)

    @clock.Constraint(milp.customers)
    def leaves_in_time(_: Any, customer: int) -> Any:
        return clock.elapsed[customer] >= graph.total(graph.entering[customer], on_the_way)

    @clock.Constraint(milp.pairs)
    def same_departure(_: Any, i: int, j: int) -> Any:
        together = milp.follows[i, j] + (milp.follows[j, i] if (j, i) in milp.pairs else 0)
        return departure[j] - departure[i] <= latest * (1 - together)


def limit_elapsed(graph: Graph, milp: Any, block: Any) -> None:
    """Without windows a start is the time since departure, and its range holds the limits."""
    busy, starts = graph.selection.timing
    if not graph.model.clock.has_windows or np.isinf(busy.allowed).all():
        return
    allowed = np.minimum(busy.allowed, starts.upper)

    @block.Constraint(milp.customers)
    def soon_enough(_: Any, customer: int) -> Any:
        return milp.clock.elapsed[customer] <= graph.total(graph.leaving[customer], allowed)


def count_breaks(graph: Graph, milp: Any, block: Any) -> None:
    """The stint, as an exact flow, leaves a route one copy of each move."""
    (stint,) = graph.selection.stints
    if stint.binds or graph.moves.resting.any():
        Flow(graph, block, stint, np.zeros(len(graph.moves), bool))


def avoid_gaps(graph: Graph, milp: Any, block: Any) -> None:
    """Service starts in one of the spans between the gaps."""
    spans = {c: own for c in milp.customers if (own := _spans(graph, c)) is not None}
    block.customers = index_set(spans)
    block.spans = index_set(((c, n) for c in spans for n in range(len(spans[c]))), ("node", ""))
    block.in_span = Var(block.spans, within=Binary)

    def chosen(customer: int, weights: Any) -> Any:
        terms = (each * block.in_span[customer, n] for n, each in enumerate(weights))
        return sum(terms, graph.total(()))

    @block.Constraint(block.customers)
    def one_span(_: Any, c: int) -> Any:
        return chosen(c, [1] * len(spans[c])) == milp.is_served[c]

    @block.Constraint(block.customers)
    def has_opened(_: Any, c: int) -> Any:
        return milp.clock.at[c] >= chosen(c, (opens for opens, _ in spans[c]))

    @block.Constraint(block.customers)
    def has_not_closed(_: Any, c: int) -> Any:
        return milp.clock.at[c] <= chosen(c, (closes for _, closes in spans[c]))


def _spans(graph: Graph, customer: int) -> list[tuple[float, float]] | None:
    """Those within the range of its start, or None if no gap cuts into that."""
    gaps, starts = graph.model.clock.gaps, graph.selection.timing.starts
    if gaps is None or not (moves := graph.leaving[customer]):
        return None
    first, last = float(starts.lower[moves].min()), float(starts.upper[moves].max())
    opens = np.append(first, gaps[customer, :, 1]).clip(min=first)
    closes = np.append(gaps[customer, :, 0] + starts.fold.grace, last).clip(max=last)
    ends = zip(opens.tolist(), closes.tolist(), strict=True)
    spans = [(begin, max(begin, end)) for begin, end in ends if begin <= end + ROUNDING]
    return None if spans == [(first, last)] else spans
