"""Several weighted blocks of routing, from one choice of sites."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np
from attrs import field, frozen

from lrpdsl.ir.model import Mask, Model
from lrpdsl.ir.rows import PlanRow
from lrpdsl.problem import Floats, Integers, Problem


@frozen(eq=False, slots=False)
class Block:
    """One period, or several identical ones that no pattern tells apart.

    Its model is an ordinary one, in units of its own, less the costs that the horizon pays once.
    Any cost that its sites still have is paid `weight` times, like all its other costs.
    """

    model: Model
    weight: float  # what 1 of the model's cost is in the horizon's; may be 0
    periods: tuple[int, ...]  # numbers in `Horizon.source.periods`
    customer_numbers: Integers  # by row of `model.source.customers`, the row in the horizon's

    @cached_property
    def owners(self) -> Integers:
        """By row of `model.customers`, copies too, the customer's number in the horizon."""
        model = self.model
        nodes = np.arange(model.node_count) if model.copied_from is None else model.copied_from
        rows = nodes[model.customers.start : model.customers.stop] - model.customers.start
        return self.customer_numbers[rows]

    @cached_property
    def node_of(self) -> dict[int, int]:
        """By a customer's number, its node here: that of its first visit, if it has several."""
        return dict(zip(self.customer_numbers.tolist(), self.model.customers, strict=False))


@frozen(eq=False, repr=False)
class Horizon:
    """Every block has the same site options and vehicle types, and opens the same sites.

    A plan is a `NodePlan` with the open depots and, in `periods`, a plan for each block. Its cost
    is what is paid once, plus each block's cost times its weight.
    """

    source: Problem
    blocks: tuple[Block, ...]
    # Paid once. The blocks' own sites say which must or may be open.
    open_cost: Floats  # by site option
    closed_cost: Floats
    rows: tuple[PlanRow, ...]  # they read only openings; each block repeats those with no cost
    place_cost: Floats  # by facility, station and plant in turn, if any block uses it
    owning_cost: Floats  # by type, for the most routes that any block sends from each depot
    # By a customer's number, the sets of blocks of which it is served in just one. Such a
    # customer is free to skip in each block.
    patterns: Mapping[int, tuple[tuple[int, ...], ...]] = field(factory=dict)
    fixed_territories: bool = False  # whether all routes to a customer start at one depot
    cost_unit: float = 1.0  # what 1 of the horizon's cost is in the spec

    @property
    def depots(self) -> range:
        return self.blocks[0].model.depots

    @property
    def must_open(self) -> Mask:
        return np.asarray(np.any([block.model.sites.must_open for block in self.blocks], axis=0))

    @property
    def may_open(self) -> Mask:
        return np.asarray(np.all([block.model.sites.may_open for block in self.blocks], axis=0))

    @property
    def couples_routes(self) -> bool:
        """Whether the blocks still depend on each other once the sites are chosen."""
        paid = self.owning_cost.any() or self.place_cost.any()
        return bool(paid or self.patterns or self.fixed_territories)
