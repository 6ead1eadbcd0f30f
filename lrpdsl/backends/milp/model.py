"""The Pyomo model: the formulation's components, and a block for each variant."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from pyomo.core import Block, ConcreteModel, Objective, quicksum

from lrpdsl.backends.milp import loads, papers, routes
from lrpdsl.backends.milp.formulations import Formulation
from lrpdsl.backends.milp.variants import BUILT_IN, encoded
from lrpdsl.backends.milp.variants.encoding.clock import add_clock
from lrpdsl.backends.milp.variants.encoding.graph import Graph
from lrpdsl.backends.milp.variants.encoding.moves import Moves
from lrpdsl.problem import Problem, SpecError, Variant

DEFAULT_STEPS = (
    routes.visit_once,
    routes.conserve_vehicles,
    routes.assign_depots,
    routes.meet_own_depot,
    routes.link_neighbours,
    loads.add_loads,
    loads.add_throughput,
    loads.count_trips,
    loads.forbid_loops,
    add_clock,
)


def build(
    problem: Problem,
    formulation: Formulation,
    moves: Moves,
    checkpoint: Callable[[], None] = lambda: None,
) -> Any:
    """`checkpoint` is called between the steps, and may raise to give up."""
    model = ConcreteModel("lrp")
    model.problem, model.formulation, model.graph = problem, formulation, Graph(moves)
    steps = papers.STEPS.get(formulation.name, DEFAULT_STEPS)
    for step in (routes.add_sets, routes.add_decisions, routes.add_sums, *steps):
        checkpoint()
        step(problem, model)
    blocks = {variant.name: variant for variant in encoded(problem) if variant.has_milp}
    model.variants = Block(list(blocks))
    for name, variant in blocks.items():
        checkpoint()
        with _blamed_on(variant):
            variant.constrain(problem, model, model.variants[name])
    model.cost = Objective(
        expr=quicksum(getattr(block, "cost", 0) for block in model.variants.values())
    )
    return model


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
        if type(variant) in BUILT_IN or isinstance(error, SpecError):
            raise
        lacks_times = isinstance(error, AttributeError) and "'starts'" in str(error)
        hint = "; set 'needs_times = True' on the class" if lacks_times else ""
        cause = f"{type(error).__name__}: {error}{hint}"
        raise SpecError(f"extension '{variant.name}': constrain raised {cause}") from error
    finally:
        logger.removeFilter(from_elsewhere)
