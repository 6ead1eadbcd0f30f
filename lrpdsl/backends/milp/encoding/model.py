"""The Pyomo model: the formulation's components, and a block for each other construct."""

import logging
import threading
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from typing import Any, TypeVar

from pyomo.core import Binary, Block, ConcreteModel, Objective, Var, quicksum

from lrpdsl.backends.milp.encoding import components, places, time_costs
from lrpdsl.backends.milp.encoding.clock import avoid_gaps, count_breaks, limit_elapsed
from lrpdsl.backends.milp.encoding.graph import Graph, index_set
from lrpdsl.backends.milp.encoding.horizon import ties
from lrpdsl.backends.milp.encoding.loads import add_further_loads
from lrpdsl.backends.milp.encoding.resources import add_resource
from lrpdsl.backends.milp.encoding.rows import add_row, add_rows, count_routes, count_vehicles
from lrpdsl.backends.milp.encoding.supply import add_supply
from lrpdsl.backends.milp.moves.horizon import Selections
from lrpdsl.backends.milp.moves.selection import Selection
from lrpdsl.backends.milp.parts import costs
from lrpdsl.ir import Horizon
from lrpdsl.problem import SpecError, Variant

# It fills a block, and gives its cost, if any, in the lowered model's unit.
Encoder = Callable[[Graph, Any, Any], Any]
Part = TypeVar("Part")
COMMON_STEPS = (components.add_sets, components.add_decisions, components.add_sums)


def build(selections: Selections, checkpoint: Callable[[], None] = lambda: None) -> Any:
    """`checkpoint` is called between the steps, and may raise to give up."""
    milp = ConcreteModel("lrp")
    milp.horizon = horizon = selections.horizon
    if horizon is None:
        _add_day(milp, selections.blocks[0], checkpoint)
        milp.weight = 1.0
    else:
        _add_horizon(milp, horizon, selections, checkpoint)
    milp.cost = Objective(expr=quicksum(weight * cost for _, weight, cost in costs(milp)))
    return milp


def _add_horizon(
    milp: Any, horizon: Horizon, selections: Selections, checkpoint: Callable[[], None]
) -> None:
    ids = [horizon.source.periods[block.periods[0]].id for block in horizon.blocks]
    milp.depots, milp.period_ids = index_set(horizon.depots), index_set(ids, ("",))
    milp.is_open, milp.periods = Var(milp.depots, within=Binary), Block(milp.period_ids)
    for name, block, selection in zip(ids, horizon.blocks, selections.blocks, strict=True):
        _add_day(milp.periods[name], selection, checkpoint)
        milp.periods[name].weight = block.weight * horizon.cost_unit / block.model.frame.cost
    named = _named(ties(horizon), ())
    milp.variants, milp.weight = Block(list(named)), 1.0
    for name, tie in named.items():
        checkpoint()
        if (cost := tie(horizon, milp, milp.variants[name])) is not None:
            milp.variants[name].cost = horizon.cost_unit * cost


def _named(parts: Iterable[tuple[str, Part]], taken: Container[str]) -> dict[str, Part]:
    named: dict[str, Part] = {}
    for name, part in parts:
        while name in named or name in taken:
            name += "_"
        named[name] = part
    return named


def _add_day(milp: Any, selection: Selection, checkpoint: Callable[[], None]) -> None:
    milp.graph = graph = Graph(selection, milp)
    model = selection.model
    for step in (*COMMON_STEPS, *import_module(selection.formulation.module).STEPS):
        checkpoint()
        step(graph, milp)
    extensions = {variant.name: variant for variant in model.opaque if variant.has_milp}
    encoders = _named(_encoders(selection, graph.is_period), extensions)
    milp.variants = blocks = Block([*encoders, *extensions])
    for name, encoder in encoders.items():
        checkpoint()
        if (cost := encoder(graph, milp, blocks[name])) is not None:
            blocks[name].cost = model.frame.cost * cost
    for name, variant in extensions.items():
        checkpoint()
        with _blamed_on(variant):
            variant.constrain(model.source, milp, blocks[name])


def _encoders(selection: Selection, is_period: bool) -> Iterator[tuple[str, Encoder]]:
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
        ("route_counts", count_routes, is_period),
        ("skipping", places.price_skips, not selection.facts.required.all()),
    ]
    yield from [("routing", places.price_moves), ("network", places.open_depots)]
    yield from [("depots", places.limit_depots), ("fleet", count_vehicles)]
    yield from ((name, encoder) for name, encoder, is_needed in optional if is_needed)
    for resource, budgets in zip(model.resources, selection.resources, strict=True):
        yield resource.name, partial(add_resource, resource, budgets)
    namesakes = defaultdict(list)
    for row in (*model.other_rows, *(order.as_row() for order in model.orders if not order.shared)):
        namesakes[row.name].append(row)
    for name, rows in namesakes.items():
        yield name, partial(add_rows, rows) if rows[1:] else partial(add_row, rows[0])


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
