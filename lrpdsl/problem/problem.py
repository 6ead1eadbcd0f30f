"""The frozen problem: all that a back end or the verifier sees of a spec."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from attrs import evolve, field, fields, frozen

from lrpdsl.problem.eligibility import AllowedPairs, eligibility
from lrpdsl.problem.errors import Diagnostic, Location
from lrpdsl.problem.periods import Pattern, Period
from lrpdsl.problem.records import Records, as_records, whole_fields
from lrpdsl.problem.rules import MARKS, RuleSet
from lrpdsl.problem.sizes import Size, Sizing, at_sizes
from lrpdsl.problem.stage import Stage
from lrpdsl.problem.statements import (
    AnySupply,
    Opening,
    Reload,
    RunDefaults,
    ScenarioName,
    WindowKind,
)
from lrpdsl.problem.table import Floats, Integers, Table
from lrpdsl.problem.tolerances import Tolerances
from lrpdsl.problem.travel import Travel
from lrpdsl.problem.variant import Variant

Spans = tuple[tuple[float, float], ...]  # each with its first and last moment, rising and apart


@frozen(eq=False)
class NodeTimes:
    """By node, the time fields that are in effect under the spec's kind of windows."""

    service: Floats  # at a customer or station; the reload time of a depot or facility
    earliest: Floats  # a customer's first start; a depot's first departure
    last: Floats  # hard: a customer's last start; a depot's last return
    due: Floats  # soft: a later start is paid for
    late_fee: Floats
    late_cost: Floats
    spans: Mapping[int, Spans]  # the opening hours, cut to the window; they narrow it in turn


@frozen(eq=False, slots=False, repr=False)
class Problem:
    """A checked location-routing problem.

    Places share one numbering, as nodes: depots, then customers, facilities, stations and plants.
    So a depot's node is its row. Tables hold what the spec gave, in effect or not.

    If it has `periods`, they hold the days to be routed, and `customers` has a row for each id.
    """

    depots: Table
    customers: Table
    facilities: Table
    stations: Table
    plants: Table
    vehicles: Table  # the types that serve customers
    travel: Travel
    title: str = ""
    scenario: ScenarioName = field(factory=ScenarioName)
    opening: Opening = field(factory=Opening)
    windows: WindowKind = "none"
    reload: Reload = field(factory=Reload)
    supply: AnySupply | None = None
    measures: tuple[str, ...] = ()  # further loads: columns NAME of customers, max_NAME of vehicles
    rules: RuleSet = field(factory=RuleSet)
    opening_hours: Mapping[int, Spans] = field(factory=dict)  # by node, unless always open
    periods: tuple[Period, ...] = ()
    patterns: Mapping[str, tuple[Pattern, ...]] = field(factory=dict)  # by a customer's id
    fixed_territories: bool = False
    sizes: tuple[Size, ...] = ()
    sizing: Sizing | None = None  # if its depots have sizes put in
    variants: tuple[Variant, ...] = ()  # those in effect, built in or not
    pipelines: Mapping[str, tuple[Stage, ...]] = field(factory=dict)
    defaults: RunDefaults = field(factory=RunDefaults)
    params: Mapping[str, Any] = field(factory=dict)
    clock_times: bool = False  # whether the spec wrote times of day
    in_minutes: bool = False  # whether it gave its times units
    # Where each setting was made: "windows", "open.North", "vehicle.van.capacity", …
    origins: Mapping[str, Location] = field(factory=dict)
    files: frozenset[str] = frozenset()  # the real paths of those that it was read from
    warnings: tuple[Diagnostic, ...] = ()

    @property
    def stated(self) -> "Problem":
        """As the spec has it, before any sizes were put in."""
        return self.sizing.stated if self.sizing else self

    def sized(self, chosen: tuple[int, ...]) -> "Problem":
        """With the fields of the sizes in a `NodePlan` put in."""
        if not self.sizes:
            return self
        known: tuple[Any, Problem] = self.__dict__.get("_sized", (None, self))
        if known[0] != chosen:  # most plans of a run have the sizes of the one before
            known = self.__dict__["_sized"] = chosen, at_sizes(self, chosen)
        return known[1]

    @property
    def places(self) -> tuple[Table, ...]:
        return self.depots, self.customers, self.facilities, self.stations, self.plants

    @property
    def days(self) -> tuple[Period, ...]:
        """Its periods, or else itself as the only one."""
        return self.periods or (Period("", 1.0, self),)

    @cached_property
    def depot_nodes(self) -> range:
        return range(len(self.depots))

    @cached_property
    def customer_nodes(self) -> range:
        return _after(self.depot_nodes, self.customers)

    @cached_property
    def facility_nodes(self) -> range:
        return _after(self.customer_nodes, self.facilities)

    @cached_property
    def station_nodes(self) -> range:
        return _after(self.facility_nodes, self.stations)

    @cached_property
    def plant_nodes(self) -> range:
        return _after(self.station_nodes, self.plants)

    @cached_property
    def node_ids(self) -> tuple[str, ...]:
        return tuple(name for table in self.places for name in table.ids)

    @cached_property
    def nodes(self) -> Records:
        """Every table's fields by node: `nodes.demand[node]` or `nodes[node].demand`.

        A field is zero at the nodes of a table that lacks it. `is_depot`, `is_customer`,
        `is_facility` and `is_station` tell the tables apart. Text is a number, equal for equal
        text, and -1 if blank.
        """
        names = [table.name for table in self.places]
        kinds = np.repeat(names, [len(table) for table in self.places])
        marks = {mark: kinds == table for mark, table in MARKS.items()}
        whole = whole_fields(self.variants, *names)
        columns = [table.columns for table in self.places]
        return as_records(columns, map(len, self.places), marks, whole)

    @cached_property
    def fleet(self) -> Records:
        """The vehicle types in the form of `nodes`. `number` is the type's row."""
        count, whole = len(self.vehicles), whole_fields(self.variants, "vehicle")
        return as_records([self.vehicles.columns], [count], {"number": np.arange(count)}, whole)

    @cached_property
    def tolerances(self) -> Tolerances:
        return self.stated.tolerances if self.sizing else Tolerances(self)

    @cached_property
    def eligibility(self) -> AllowedPairs:
        if self.sizing:
            return self.stated.eligibility.for_depots(self.sizing.site)
        return eligibility(self.customers, self.depots, self.vehicles)

    @cached_property
    def timing(self) -> NodeTimes:
        nodes = self.nodes
        service = nodes.service + nodes.reload_time
        zero, never = np.zeros(len(nodes)), np.full(len(nodes), math.inf)
        if self.windows == "none":
            return NodeTimes(service, zero, never, never, zero, zero, {})
        earliest = np.array(nodes.earliest)
        latest = np.where(nodes.is_depot | nodes.is_customer, nodes.latest, math.inf)
        is_soft = nodes.is_customer & (self.windows == "soft")
        last, spans = np.where(is_soft, nodes.deadline, latest), {}
        for node, hours in self.opening_hours.items():
            first, final = float(earliest[node]), float(last[node])
            cut = ((max(opens, first), min(closes, final)) for opens, closes in hours)
            spans[node] = own = tuple((opens, closes) for opens, closes in cut if opens <= closes)
            if own:
                earliest[node], last[node] = own[0][0], own[-1][1]
        prices = nodes.late_fee * is_soft, nodes.late_cost * is_soft
        return NodeTimes(
            service, earliest, last, np.where(is_soft, latest, math.inf), *prices, spans
        )

    @cached_property
    def order_sizes(self) -> Floats:
        """By node, what a stop's `amount` is a part of: the first of its loads that is not 0."""
        loads = [self.nodes[name] for name in ("demand", "pickup", *self.measures)]
        return np.select([load > 0 for load in loads], loads, 1.0)

    def nodes_with(self, rows: Sequence[int]) -> Integers:
        """The nodes of these rows of the customers, amid those of all other places."""
        customers = self.customer_nodes
        chosen = customers.start + np.asarray(rows, np.int64)
        return np.asarray(np.r_[: customers.start, chosen, customers.stop : self.plant_nodes.stop])

    def nodes_of(self, day: "Problem") -> Integers:
        """By node of one of its periods, its own node."""
        return self.nodes_with(list(map(self.customers.row_of.__getitem__, day.customers.ids)))

    def with_customers(self, rows: Sequence[int]) -> "Problem":
        """One day, with only these rows of the customers."""
        nodes, hours, supply = self.nodes_with(rows), self.opening_hours, self.supply
        return evolve(
            self,
            customers=self.customers.take(rows),
            travel=self.travel.among(nodes),
            supply=supply and evolve(supply, travel=supply.travel.among(nodes)),
            opening_hours={
                new: hours[old] for new, old in enumerate(nodes.tolist()) if old in hours
            },
        )

    def __repr__(self) -> str:
        sizes = ", ".join(f"{len(table)} {table.name}" for table in self.places if len(table))
        return f"<Problem {self.title!r}: {sizes}>"

    def __reduce__(self) -> tuple[Any, ...]:
        # An extension's class may come from a file or a notebook that the reader cannot import.
        import cloudpickle

        values = {entry.name: getattr(self, entry.name) for entry in fields(Problem)}
        code = cloudpickle.dumps({name: values.pop(name) for name in ("variants", "pipelines")})
        return _unpickle, (values, code)


def _after(nodes: range, table: Table) -> range:
    return range(nodes.stop, nodes.stop + len(table))


def _unpickle(values: dict[str, Any], code: bytes) -> Problem:
    import cloudpickle

    return Problem(**values, **cloudpickle.loads(code))
