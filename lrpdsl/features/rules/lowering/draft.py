"""The model while rules are added to it, and the grids of cases of each scope."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

import numpy as np
from attrs import evolve

from lrpdsl.features.rules.data import RuleData
from lrpdsl.features.rules.lowering.cases import Cases, coded, distinct
from lrpdsl.features.rules.lowering.forms import Form, InexactError, Numbers, constant
from lrpdsl.features.rules.magnitudes import Magnitudes
from lrpdsl.ir import Mask, Model, Track, steps
from lrpdsl.problem import TOLERANCE, Integers, Problem
from lrpdsl.problem.expressions import COMPARISONS, Expression, operation_of
from lrpdsl.problem.rules import Column, Rule, Unknown, Variable, columns_in, is_data, is_variable

MOST_CELLS = 2_000_000  # in a table of legs or of stops, for all kinds of route
# Whether a leg may lead from a depot, customer, facility or station to another.
FOLLOWS = np.array([[0, 1, 0, 1], [1, 1, 1, 1], [1, 1, 0, 1], [1, 1, 1, 0]], bool)

Made = TypeVar("Made")


def depot_classes(problem: Problem) -> Integers:
    """Depots share a class unless some `depot.X` tells their routes apart."""
    data, rules = RuleData(problem), problem.rules
    read = {
        node
        for node in rules.reach(*rules.stating("require", "cost"))
        if isinstance(node, Column) and node.subject == "depot"
    }
    keys = [coded(data.cells(column)[: len(problem.depots)]) for column in sorted(read, key=str)]
    return distinct(np.zeros(len(problem.depots)), *keys)[1]


class Draft:
    rule: Rule  # the one that is being lowered

    def __init__(self, problem: Problem, model: Model) -> None:
        self.problem, self.model, self.data = problem, model, RuleData(problem)
        self.magnitudes = Magnitudes(problem, self.data)
        firsts, types = distinct(model.depot_class)[0], len(model.vehicles)
        self.kind_count = len(firsts) * types
        self.kind_depots = np.repeat(firsts, types)  # one that stands for its class
        self.kind_types = np.tile(np.arange(types), len(firsts))
        self.demand, pickups, clock = model.loads[0].amounts, model.loads[0].pickups, model.clock
        self.is_shared = model.places.most_visits > 1
        self.pickups = 0 * self.demand if pickups is None else pickups
        # The numbers that a load is a sum of; NaN stands for any.
        self.load_steps = np.r_[self.demand, self.pickups, [np.nan] * self.shares_load("leg")]
        # What puts time into a route that no track can count, if anything does.
        has_breaks = clock.break_after is not None
        self.delays = "windows" if clock.has_windows else "breaks" * has_breaks
        self.reloads = (
            model.among(model.facilities) | model.among(model.depots) & model.reload.depot
        )
        self.is_stop = self.reloads | model.among(model.customers) | model.among(model.stations)
        own_speeds = np.isfinite(model.vehicles.speed).all()
        rules = model.travel.ways or [model.travel]
        self.times_by_matrix = not own_speeds and any(way.time_matrix is not None for way in rules)
        self.pairs_fit = self.kind_count * model.routed_count**2 <= MOST_CELLS

    def shares_load(self, scope: str) -> bool:
        """Whether the load of a leg, stop or route depends on how orders are shared."""
        return bool((self.demand + self.pickups * (scope != "route"))[self.is_shared].any())

    def check_whole(self, load: Unknown, scope: str) -> None:
        """A track takes a whole step at each visit."""
        if self.shares_load(scope):
            reason = f"with 'max_visits' above 1, a {scope}'s 'load' depends on the visits' amounts"
            remedy = "use 'capacity', a 'measure' or a depot's 'load', or set max_visits = 1"
            raise InexactError(load, reason, remedy)

    def amend(self, part: str, **changes: Any) -> None:
        self.model = self.model.amend(part, **changes)

    def append(self, part: str, *entries: Any) -> None:
        longer: dict[str, Any] = {part: (*getattr(self.model, part), *entries)}
        self.model = evolve(self.model, **longer)

    def tolerance(self, quantities: Iterable[Unknown]) -> float:
        """Of a weighted sum, in which the first has a weight of 1 or -1."""
        return next(map(self.magnitudes.tolerance, quantities), TOLERANCE)

    def cases(self, live: Mask, given: dict[str, Form] | None = None, **rows: Numbers) -> Cases:
        return Cases(self.problem, self.data, self.magnitudes, rows, live, given or {})

    def rows(self, table: range, state: bool) -> Cases:
        """The depots, if they are open or closed, or the customers, if they are served or not."""
        idle = {} if state else dict.fromkeys(("load", "routes"), constant(0.0))
        cases = self.cases(
            np.ones(len(table), bool), idle, place=np.array(table, int), state=int(state)
        )
        if state or table != self.model.depots or not (sizing := self.problem.sizing):
            return cases
        # A closed depot has no size.
        rows = cases.rows | {"place": sizing.site}
        return evolve(cases, problem=sizing.stated, data=RuleData(sizing.stated), rows=rows)

    def routes(self) -> Cases:
        return self.cases(np.ones(self.kind_count, bool), **self._kinds(0))

    def stops(self) -> Cases:
        self.check_size(self.model.node_count)
        classes, live = self.model.depot_class, np.tile(self.is_stop, (self.kind_count, 1))
        if not self.model.reload.any_depot:
            live[:, : len(classes)] &= classes[self.kind_depots, None] == classes
        return self.cases(live, place=np.arange(live.shape[1])[None], **self._kinds(1))

    def on_legs(
        self, expressions: Sequence[Expression], make: Callable[[Cases, Track], Made]
    ) -> Made:
        """What `make` gives for the cases of legs, and an idle track with their classes.

        If the distance has no straight part in it, each pair of places becomes a case.
        """
        before, nodes = self.model, [node for each in expressions for node in each.walk()]
        if self.times_by_matrix and any(is_variable(node, "time") for node in nodes):
            return make(*self._legs(expressions, pairwise=True))
        try:
            return make(*self._legs(expressions, pairwise=False))
        except InexactError:
            if not self.pairs_fit or not any(
                is_variable(node, "distance", "time") for node in nodes
            ):
                raise
        self.model = before
        return make(*self._legs(expressions, pairwise=True))

    def idle_track(self, origins: Integers | None = None, ends: Integers | None = None) -> Track:
        alike = np.zeros(self.model.node_count, np.int64)
        origins, ends = (alike if each is None else each for each in (origins, ends))
        shape = int(origins.max()) + 1, int(ends.max()) + 1
        self.check_size(max(shape[0] * shape[1], len(alike)))
        tables = steps((self.kind_count, *shape)), steps((self.kind_count, len(alike)))
        return Track(np.zeros(self.kind_count), *tables, origins, ends)

    def check_size(self, cells: int) -> None:
        if (cells := cells * self.kind_count) > MOST_CELLS:
            reason = (
                f"it needs a table of {cells:,} cases of vehicles and places, "
                f"and the limit is {MOST_CELLS:,}"
            )
            raise InexactError(
                self.rule.expression, reason, "read columns with fewer values, or use fewer places"
            )

    def _kinds(self, further_axes: int) -> dict[str, Numbers]:
        shape = (-1, *[1] * further_axes)
        return {"depot": self.kind_depots.reshape(shape), "vehicle": self.kind_types.reshape(shape)}

    def _legs(self, expressions: Sequence[Expression], pairwise: bool) -> tuple[Cases, Track]:
        model = self.model
        nodes = np.flatnonzero(self.is_stop | model.among(model.depots))
        ranges = model.depots, model.customers, model.facilities, model.stations
        roles = np.array([model.among(each)[nodes] for each in ranges]).T
        sides = []
        for subject in "from", "to":
            keys = [key for each in expressions for key in self._keys(each, subject, nodes)]
            firsts, numbers = distinct(nodes if pairwise else 0 * nodes, *keys)
            classes, present = (
                np.zeros(model.node_count, np.int64),
                np.zeros((len(firsts), 4), bool),
            )
            classes[nodes] = numbers
            np.logical_or.at(present, numbers, roles)
            sides.append((nodes[firsts], classes, present))
        (origins, origin_class, leaving), (ends, end_class, arriving) = sides
        track = self.idle_track(origin_class, end_class)
        follows = FOLLOWS.copy()
        follows[0, 0] = model.reload.any_depot and model.reload.unloading
        live = np.broadcast_to(leaving @ follows @ arriving.T, track.legs.shape)
        rows = {"from": origins[None, :, None], "to": ends[None, None], **self._kinds(2)}
        speeds, tolerances = model.vehicles.speed[rows["vehicle"]], self.problem.tolerances
        pace = 1 / np.where(np.isinf(speeds), model.travel.speed, speeds)
        distance = Variable("distance", location=self.rule.location)
        given = {"time": Form({(distance,): pace}, tolerances.time)}
        if pairwise:
            lengths, times = model.travel.arcs(rows["vehicle"], rows["from"], rows["to"])
            live = live & np.isfinite(lengths) & (rows["from"] != rows["to"])
            given["distance"] = constant(lengths, tolerances.distance)
            given["time"] = constant(
                np.where(np.isinf(speeds), times, lengths / speeds), tolerances.time
            )
        return self.cases(live, given, **rows), track

    def _keys(
        self, node: Expression, subject: str, nodes: Integers, is_number: bool = True
    ) -> Iterator[Numbers]:
        """By node, all that an expression can tell of one end of a leg."""
        subjects = {column.subject for column in columns_in(node)}
        if subjects != {subject} or not is_data(node):
            keeps_text = node.type == "text" or operation_of(node) in (*COMPARISONS, "if")
            for part in node.parts if subject in subjects else ():
                yield from self._keys(part, subject, nodes, not keeps_text)
        elif is_number or node.type in ("truth", "number"):
            yield self.cases(np.ones(len(nodes), bool), None, **{subject: nodes}).values(node)
        else:
            yield from (coded(self.data.cells(column))[nodes] for column in columns_in(node))
