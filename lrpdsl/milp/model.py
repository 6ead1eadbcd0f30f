"""The Pyomo model: the formulation's components, and a block for each variant."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from pyomo.core import Block, ConcreteModel, Objective, quicksum

from lrpdsl.milp import loads, routes
from lrpdsl.problem import Problem, SpecError, Variant
from lrpdsl.variants import BUILT_IN
from lrpdsl.variants.duration import Duration
from lrpdsl.variants.encoding.clock import add_clock
from lrpdsl.variants.encoding.graph import Graph
from lrpdsl.variants.encoding.moves import Moves
from lrpdsl.variants.wages import Wages


def build(problem: Problem, moves: Moves, checkpoint: Callable[[], None] = lambda: None) -> Any:
    """`checkpoint` is called between the steps, and may raise to give up."""
    model = ConcreteModel("lrp")
    model.problem, model.graph = problem, Graph(moves)
    for step in (*routes.STEPS, *loads.STEPS, _add_times):
        checkpoint()
        step(problem, model)
    encoded = {variant.name: variant for variant in problem.variants if variant.has_milp}
    model.variants = Block(list(encoded))
    for name, variant in encoded.items():
        checkpoint()
        with _blamed_on(variant):
            variant.constrain(problem, model, model.variants[name])
    model.cost = Objective(
        expr=quicksum(getattr(block, "cost", 0) for block in model.variants.values())
    )
    return model


def _add_times(problem: Problem, model: Any) -> None:
    durations = any(isinstance(variant, Duration | Wages) for variant in problem.variants)
    if durations or problem.windows != "none" or any(each.needs_times for each in problem.variants):
        add_clock(problem, model, durations=durations)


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
