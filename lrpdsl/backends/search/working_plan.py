"""The plan that a user's own stage edits."""

from collections.abc import Callable, Iterable
from operator import index

import numpy as np

from lrpdsl.backends.search.engine import Engine
from lrpdsl.backends.search.exchange import mended
from lrpdsl.backends.search.kernels import entry
from lrpdsl.backends.search.snapshot import Snapshot
from lrpdsl.problem import NodeRoute


class WorkingPlan:
    """Edit it, read its value, then keep or undo. The pricing behind it knows every variant.

    Places are node numbers. A removed customer is inserted again, where it adds least, as soon
    as the plan is read or kept.
    """

    def __init__(self, engine: Engine, after_step: Callable[[Engine], None]) -> None:
        self._engine, self._after_step = engine, after_step
        self._model = engine.layout.model
        # An order that may be split has further nodes in the model, which a stage does not see.
        copied, self._customers = self._model.copied_from, self._model.source.customer_nodes
        self._source = np.arange(self._model.node_count) if copied is None else copied
        self._waiting: Snapshot | None = None
        self._priced: Snapshot | None = None

    @property
    def routes(self) -> tuple[NodeRoute, ...]:
        """Each with its `depot`, `vehicle` and `stops`."""
        return tuple(
            route._replace(stops=tuple(self._source[list(route.stops)].tolist()))
            for route in self._read().routes
        )

    @property
    def open_depots(self) -> frozenset[int]:
        return self._read().open_depots

    @property
    def unserved(self) -> tuple[int, ...]:
        return tuple(node for node in self._read().unserved if node in self._customers)

    @property
    def cost(self) -> float:
        return self._read().cost * self._model.frame.cost

    @property
    def value(self) -> float:
        """The cost, plus a penalty for each rule that is broken. Compare plans by this."""
        return self._read().value * self._model.frame.cost

    @property
    def feasible(self) -> bool:
        return self._read().penalty == 0

    def remove(self, customers: Iterable[int]) -> None:
        """Take customers off their routes. They go back in the order given."""
        nodes = [_among(node, self._customers, "customer") for node in customers]
        self._edit().operate(entry.REMOVE, order=nodes[::-1])

    def add_route(self, depot: int, vehicle: int, stops: Iterable[int]) -> None:
        """Make a route, taking its customers from wherever they are, and open its depot."""
        vehicle = _among(vehicle, range(len(self._model.vehicles)), "vehicle type")
        stops, added = tuple(map(index, stops)), len(self._model.customers) - len(self._customers)
        route = NodeRoute(
            self._usable(depot),
            vehicle,
            tuple(stop + added * (stop >= self._customers.stop) for stop in stops),
        )
        if mended(self._model, route) != route:
            raise ValueError(
                f"the stops {stops} are not distinct customers with allowed reloads between"
            )
        self._edit().add_route(route)

    def open(self, depot: int) -> None:
        """Open a depot. Routes nearby move to it where that pays."""
        self._edit().change_depots([self._usable(depot)], ())

    def close(self, depot: int) -> None:
        """Move a depot's routes to other depots, and close it unless the spec forces it open."""
        self._edit().change_depots((), [_among(depot, self._model.depots, "depot")])

    def keep(self) -> None:
        """Make this the plan that `undo` returns to. It counts as one iteration."""
        self._edit().operate(entry.KEEP)
        self._after_step(self._engine)

    def undo(self) -> None:
        """Return to the plan last kept. It counts as one iteration."""
        self._edit().operate(entry.UNDO)
        self._after_step(self._engine)

    def lend(self, snapshot: Snapshot) -> None:
        """For the pipeline: the plan that the next stage starts from, loaded only if it asks."""
        self._waiting, self._priced = snapshot, None

    def take_back(self) -> Snapshot | None:
        """For the pipeline: the plan as the stage left it, or None if it never looked."""
        if self._waiting is not None:
            return None
        self.keep()
        return self._engine.snapshot()

    def _edit(self) -> Engine:
        if self._waiting is not None:
            self._engine.restore(self._waiting)
            self._engine.stiffen()
        self._waiting = self._priced = None
        return self._engine

    def _read(self) -> Snapshot:
        if self._priced is None:
            self._edit().operate(entry.PRICE)
            self._priced = self._engine.snapshot()
        return self._priced

    def _usable(self, depot: int) -> int:
        depot = _among(depot, self._model.depots, "depot")
        if not self._model.sites.may_open[depot]:
            raise ValueError(f"the spec closes the depot '{self._model.source.node_ids[depot]}'")
        return depot


def _among(number: int, allowed: range, kind: str) -> int:
    if index(number) not in allowed:
        raise ValueError(f"{number} is no {kind}: those are {allowed.start} to {allowed.stop - 1}")
    return index(number)
