"""A result at a glance: the same paragraphs and tables for a terminal and for a notebook."""

import html
from collections.abc import Iterator, Mapping, Sequence

from lrpdsl.problem import Shipment
from lrpdsl.report.itinerary import Itinerary, Visit
from lrpdsl.report.layout import TextTable, clock, counted, money, percent, printable, quantity
from lrpdsl.report.record import RunRecord

MOST_ROWS = 30
LONGEST_LIST = 60  # characters

Block = TextTable | list[str]  # a table, or the lines of a paragraph


def as_text(result: RunRecord) -> str:
    return blocks_as_text(list(_blocks(result)))


def blocks_as_text(blocks: Sequence[Block]) -> str:
    return "\n\n".join(
        block.as_text() if isinstance(block, TextTable) else "\n".join(map(printable, block))
        for block in blocks
        if block
    )


def as_html(result: RunRecord) -> str:
    warnings = [f"Warning: {each}" for each in (*result.itinerary.warnings, *result.warnings)]
    return blocks_as_html([*_blocks(result), warnings])


def blocks_as_html(blocks: Sequence[Block]) -> str:
    parts = [
        block.as_html()
        if isinstance(block, TextTable)
        else f"<p>{'<br>'.join(map(html.escape, block))}</p>"
        for block in blocks
        if block
    ]
    return f"<div>{''.join(parts)}</div>"


def cost_tables(
    cost: float, costs: Mapping[str, float], totals: Mapping[str, float]
) -> Iterator[TextTable]:
    rows = [[part, money(amount)] for part, amount in costs.items()]
    yield TextTable(["Cost", ""], "lr", [*rows, ["total", money(cost)]])
    if totals:
        rows = [[name, quantity(amount)] for name, amount in totals.items()]
        yield TextTable(["Totals", ""], "lr", rows)


def _blocks(result: RunRecord) -> Iterator[Block]:
    yield [*filter(None, [result.title]), *headline(result)]
    if result.cost is not None:
        yield from cost_tables(result.cost, result.costs, result.totals)
        yield _depots(result.itinerary)
        if calls := result.itinerary.calls("station"):
            rows = [[name, f"{times:,}"] for name, times in calls.most_common()]
            yield _shortened(["Stations used", "Calls"], "lr", rows)
        yield _routes(result.itinerary)
        yield from _supply(result)
    unvisited = {"Unserved": result.left_out, "Alternatives not chosen": result.itinerary.unchosen}
    yield [f"{kind} ({len(ids)}): {some_of(ids)}" for kind, ids in unvisited.items() if ids]
    if result.methods:
        yield _methods(result)
    remarks = [("Note", result.notes), ("FAULT", result.faults)]
    yield [
        f"{label}: {sentence}"
        for label, sentences in remarks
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
    if result.start_cost is not None and result.cost is not None:
        saving = result.start_cost - result.cost
        share = f" ({percent(saving / abs(result.start_cost))})" if result.start_cost else ""
        yield f"It saves {money(saving)}{share} on the start plan's {money(result.start_cost)}."
    if result.stopped:
        yield f"The run was stopped after {result.seconds:.1f} s."


def _depots(itinerary: Itinerary) -> TextTable:
    guests = any(each.guest_trips for each in itinerary.depots)
    sized = any(each.size for each in itinerary.depots)
    rows = [
        [each.depot, *[each.size or ""] * sized]
        + [*map(quantity, (each.routes, each.customers, each.load, each.capacity))]
        + [quantity(each.guest_trips)] * guests
        for each in itinerary.depots
        if each.open
    ]
    title = f"Open depots ({len(rows)} of {len(itinerary.depots)})"
    header = [title, *["Size"] * sized, "Routes", "Customers", "Load", "Capacity"]
    header += ["Trips for others"] * guests
    return _shortened(header, ("l" + "l" * sized).ljust(len(header), "r"), rows)


def _routes(itinerary: Itinerary) -> TextTable:
    moment = clock if itinerary.clock_times else quantity
    times = ["Leaves", "Ends"] * itinerary.timed
    measures = [name for route in itinerary.routes[:1] for name in route.measures]
    collects = any(route.collected is not None for route in itinerary.routes)
    rests = any(route.breaks is not None for route in itinerary.routes)
    rows = [
        [str(number), route.depot, route.vehicle]
        + [*map(quantity, (route.load, *route.measures.values()))]
        + [quantity(route.collected)] * collects
        + [money(route.distance)]
        + [moment(route.departure), moment(route.end)] * itinerary.timed
        + [str(len(route.breaks or ()))] * rests
        + [some_of([*map(_stop, route.stops)])]
        for number, route in enumerate(itinerary.routes, 1)
    ]
    figures = ["Load", *measures, *["Collected"] * collects, "Distance", *times]
    figures += ["Breaks"] * rests
    header = ["Route", "Depot", "Vehicle", *figures, "Stops"]
    return _shortened(header, f"lll{'r' * len(figures)}l", rows)


def _stop(stop: Visit) -> str:
    if stop.kind != "customer":
        return f"[{stop.id}]"
    share = "" if stop.amount is None else f" (share {quantity(stop.amount)})"
    return f"{stop.id}{share}{' (late)' * (stop.late > 0)}"


def some_of(names: Sequence[str]) -> str:
    """As many of `names` as fit in a table's cell."""
    shown = 1
    while shown < len(names) and len(", ".join(names[: shown + 1])) <= LONGEST_LIST:
        shown += 1
    rest = len(names) - shown
    return ", ".join(names[:shown]) + (f" and {rest} more" if rest > 0 else "")


def _supply(result: RunRecord) -> Iterator[TextTable]:
    assert result.plan is not None
    if tours := result.plan.supply_routes:
        rows = [[tour.plant, ", ".join(tour.depots)] for tour in tours]
        yield _shortened(["Supply tour from", "Depots"], "ll", rows)
    if shipments := result.plan.shipments:
        table = shipment_table(shipments, "Shipment from", "To")
        yield _shortened(table.header, table.align, table.rows)


def shipment_table(shipments: Sequence[Shipment], plant: str, depot: str) -> TextTable:
    """`plant` and `depot` are headings."""
    shuttled = any(each.trips is not None for each in shipments)
    rows = [
        [each.plant, each.depot, quantity(each.amount)] + [quantity(each.trips)] * shuttled
        for each in shipments
    ]
    return TextTable([plant, depot, "Amount"] + ["Trips"] * shuttled, "llr" + "r" * shuttled, rows)


def _methods(result: RunRecord) -> TextTable:
    rows = [
        [each.name, each.using, money(each.cost), money(each.lower_bound), f"{each.seconds:.1f}"]
        for each in result.methods
    ]
    return TextTable(["Method", "Using", "Cost", "Lower bound", "Seconds"], "llrrr", rows)


def _shortened(header: Sequence[str], align: str, rows: Sequence[Sequence[str]]) -> TextTable:
    if len(rows) > MOST_ROWS:
        rest = counted(len(rows) - MOST_ROWS, "more row")
        rows = [*rows[:MOST_ROWS], ["...", *[""] * (len(header) - 2), rest]]
    return TextTable(header, align, rows)
