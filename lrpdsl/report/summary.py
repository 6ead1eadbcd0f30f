"""A result at a glance: the same paragraphs and tables for a terminal and for a notebook."""

from collections.abc import Iterator, Mapping

from lrpdsl.report import changes, overview
from lrpdsl.report.changes import saving
from lrpdsl.report.itinerary import Itinerary
from lrpdsl.report.layout import (
    Block,
    TextTable,
    blocks_as_html,
    blocks_as_text,
    money,
    percent,
    quantity,
    some_of,
)
from lrpdsl.report.record import RunRecord


def as_text(result: RunRecord) -> str:
    return blocks_as_text(list(_blocks(result)))


def as_html(result: RunRecord) -> str:
    warnings = [f"Warning: {each}" for each in (*result.itinerary.warnings, *result.warnings)]
    return blocks_as_html([*_blocks(result), warnings])


def cost_tables(
    cost: float, costs: Mapping[str, float], totals: Mapping[str, float]
) -> Iterator[TextTable]:
    rows = [[part, money(amount)] for part, amount in costs.items()]
    yield TextTable(["Cost", ""], "lr", [*rows, ["total", money(cost)]])
    if totals:
        rows = [[name, quantity(amount)] for name, amount in totals.items()]
        yield TextTable(["Totals", ""], "lr", rows)


def _blocks(result: RunRecord) -> Iterator[Block]:
    details = result.itinerary
    yield from opening_blocks(result)
    if result.plan is not None:
        yield from overview.periods(details)
        yield overview.depots(details)
        yield from overview.vehicles(details)
        yield from overview.sites(details)
        yield from overview.routes(details)
        yield from overview.supply(result.plan)
    named = {"Unserved": result.left_out, "Alternatives not chosen": details.unchosen}
    named["Late"] = _late(details)
    yield [f"{kind} ({len(ids)}): {some_of(ids)}" for kind, ids in named.items() if ids]
    if result.methods:
        yield _methods(result)
    yield remarks(result)


def opening_blocks(result: RunRecord) -> Iterator[Block]:
    """The headline, the decision and the cost, beside the start plan if there is one."""
    yield [*filter(None, [result.name]), *headline(result)]
    change, decision = result.difference, result.decision
    if decision and (decision.closed or decision.kept):
        yield changes.network_lines(change or decision)
    if result.baseline:
        yield changes.caveats(result.baseline, "The start plan")
    if change:
        yield from changes.side_by_side(change, "Start", "Plan")
    elif result.cost is not None:
        yield from cost_tables(result.cost, result.costs, result.totals)


def remarks(result: RunRecord) -> list[str]:
    return [
        f"{label}: {sentence}"
        for label, sentences in (("Note", result.notes), ("FAULT", result.faults))
        for sentence in sentences
        if sentence not in result.reasons
    ]


def headline(result: RunRecord) -> Iterator[str]:
    cost, bound = money(result.cost), money(result.lower_bound)
    if result.status == "optimal":
        yield f"Optimal: the plan costs {cost}, and no plan costs less."
    elif result.status == "feasible" and result.lower_bound is None:
        yield f"Feasible: the plan costs {cost}. There is no lower bound to compare it with."
    elif result.status == "feasible":
        gap = "" if result.gap is None else f", a gap of {percent(result.gap)}"
        yield f"Feasible: the plan costs {cost}, and no plan costs less than {bound}{gap}."
    elif result.status == "infeasible":
        yield "Infeasible: no plan exists."
    elif result.lower_bound is None:
        yield "Unknown: no plan was found."
    else:
        yield f"Unknown: no plan was found, and none costs less than {bound}."
    yield from (f"- {reason}" for reason in result.reasons)
    if result.baseline is not None:
        yield saving(result.baseline, result.difference)
    if result.stopped:
        yield f"The run was stopped after {result.seconds:.1f} s."


def _late(details: Itinerary) -> list[str]:
    """The latest first."""
    stops = (stop for route in details.routes for stop in route.stops if stop.late)
    worst = {stop.id: stop.late for stop in sorted(stops, key=lambda stop: stop.late)}
    unit = " min" * details.clock_times
    ranked = sorted(worst, key=lambda name: -worst[name])
    return [f"{name} by {quantity(worst[name])}{unit}" for name in ranked]


def _methods(result: RunRecord) -> TextTable:
    rows = [
        [each.name, each.using, money(each.cost), money(each.lower_bound), f"{each.seconds:.1f}"]
        for each in result.methods
    ]
    return TextTable(["Method", "Using", "Cost", "Lower bound", "Seconds"], "llrrr", rows)
