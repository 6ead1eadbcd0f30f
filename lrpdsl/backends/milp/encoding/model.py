"""The Pyomo model: the formulation's components, and a block for each other construct."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from typing import Any

from pyomo.core import Block, ConcreteModel, Objective, quicksum

from lrpdsl.backends.milp.encoding import components, places, time_costs
from lrpdsl.backends.milp.encoding.clock import avoid_gaps, count_breaks, limit_elapsed
from lrpdsl.backends.milp.encoding.graph import Graph
from lrpdsl.backends.milp.encoding.loads import add_further_loads
from lrpdsl.backends.milp.encoding.resources import add_resource
from lrpdsl.backends.milp.encoding.rows import add_row, count_vehicles
from lrpdsl.backends.milp.encoding.supply import add_supply
from lrpdsl.backends.milp.moves.selection import Selection
from lrpdsl.problem import SpecError, Variant

# It fills a block, and gives its cost, if any, in the lowered model's unit.
Encoder = Callable[[Graph, Any, Any], Any]
COMMON_STEPS = (components.add_sets, components.add_decisions, components.add_sums)


def build(selection: Selection, checkpoint: Callable[[], None] = lambda: None) -> Any:
    """`checkpoint` is called between the steps, and may raise to give up."""
    milp, model = ConcreteModel("lrp"), selection.model
    milp.graph = graph = Graph(selection)
    for step in (*COMMON_STEPS, *import_module(selection.formulation.module).STEPS):
        checkpoint()
        step(graph, milp)
    extensions = {variant.name: variant for variant in model.opaque if variant.has_milp}
    encoders: dict[str, Encoder] = {}
    for name, encoder in _encoders(selection):
        while name in encoders or name in extensions:
            name += "_"
        encoders[name] = encoder
    milp.variants = blocks = Block([*encoders, *extensions])
    for name, encoder in encoders.items():
        checkpoint()
        if (cost := encoder(graph, milp, blocks[name])) is not None:
            blocks[name].cost = model.frame.cost * cost
    for name, variant in extensions.items():
        checkpoint()
        with _blamed_on(variant):
            variant.constrain(model.source, milp, blocks[name])
    milp.cost = Objective(expr=quicksum(getattr(block, "cost", 0) for block in blocks.values()))
    return milp


def _encoders(selection: Selection) -> Iterator[tuple[str, Encoder]]:
    model, clock = selection.model, selection.model.clock
    optional: list[tuple[str, Encoder, Any]] = [
        ("duration", limit_elapsed, clock.departures_matter),
        ("windows", time_costs.price_lateness, clock.has_windows),
        ("opening_hours", avoid_gaps, clock.gaps is not None),
        ("breaks", count_breaks, selection.stints),
        ("wages", time_costs.price_durations, clock.is_paid.any()),
        ("reloads", partial(places.open_stops, model.facilities), model.reload),
        ("stations", partial(places.open_stops, model.stations), model.stations),
        ("supply", add_supply, model.supply),
        ("measures", add_further_loads, model.loads[1:]),
        ("eligibility", places.bar_depots, model.filter.has_lists),
        ("skipping", places.price_skips, not selection.facts.required.all()),
    ]
    yield from [("routing", places.price_moves), ("network", places.open_depots)]
    yield from [("depots", places.limit_depots), ("fleet", count_vehicles)]
    yield from ((name, encoder) for name, encoder, is_needed in optional if is_needed)
    for resource, budgets in zip(model.resources, selection.resources, strict=True):
        yield resource.name, partial(add_resource, resource, budgets)
    for row in (*model.other_rows, *(order.as_row() for order in model.orders if not order.shared)):
        yield row.name, partial(add_row, row)


@contextmanager
def _blamed_on(variant: Variant) -> Iterator[None]:
    """Turn a fault in an extension's block into an error that names it, with nothing printed."""
    logger, thread = logging.getLogger("pyomo.core"), threading.get_ident()

    def from_elsewhere(record: logging.LogRecord) -> bool:
        return record.thread != thread

    logger.addFilter(from_elsewhere)
    try:
        yield
    except Exception as error:
        if isinstance(error, SpecError):
            raise
        lacks_times = isinstance(error, AttributeError) and "'starts'" in str(error)
        hint = "; set 'needs_times = True' on the class" if lacks_times else ""
        cause = f"{type(error).__name__}: {error}{hint}"
        raise SpecError(f"extension '{variant.name}': constrain raised {cause}") from error
    finally:
        logger.removeFilter(from_elsewhere)
