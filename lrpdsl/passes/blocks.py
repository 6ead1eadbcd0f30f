"""Passes over a horizon: its blocks are rewritten one by one."""

from collections.abc import Callable, Sequence

import numpy as np
from attrs import evolve

from lrpdsl.ir import Block, Horizon, Model, PlanRow
from lrpdsl.passes.rewrite import Rewrite
from lrpdsl.passes.scaling import scaled_row
from lrpdsl.problem import NodePlan


def merged_periods(horizon: Horizon) -> Rewrite[Horizon]:
    """The horizon as it is, whose plans have a part for each block, not for each period."""
    block_of = {
        period: number for number, block in enumerate(horizon.blocks) for period in block.periods
    }
    spread = [block_of[period] for period in sorted(block_of)]
    firsts = [block.periods[0] for block in horizon.blocks]
    return Rewrite(horizon, _picking(spread), _picking(firsts))


def drop_empty_blocks(horizon: Horizon) -> Rewrite[Horizon]:
    """A block without customers only limits the sites, and may charge for them."""
    kept = [number for number, block in enumerate(horizon.blocks) if block.model.customers]
    if len(kept) == len(horizon.blocks):
        return Rewrite(horizon)
    empty = [block for block in horizon.blocks if not block.model.customers]
    rows = [
        PlanRow(
            row.name,
            row.lower,
            row.upper,
            row.opens,
            tolerance=row.tolerance,
            cost=row.cost.times(block.weight) if row.cost and block.weight else None,
        )
        for block in empty
        for row in block.model.rows
        if row.opens or not row.lower - row.tolerance <= 0 <= row.upper + row.tolerance or row.cost
    ]
    limits = tuple(
        evolve(row, cost=None) for row in rows if np.isfinite([row.lower, row.upper]).any()
    )
    may_idle = [each.model.sites.least_load <= each.model.loads[0].tolerance for each in empty]

    def limited(block: Block) -> Block:
        model = evolve(block.model, rows=(*block.model.rows, *limits))
        may_open = horizon.may_open & np.all(may_idle, axis=0)
        return evolve(
            block, model=model.amend("sites", may_open=may_open, must_open=horizon.must_open)
        )

    def lift(plan: NodePlan) -> NodePlan:
        days, idle = dict(zip(kept, plan.periods, strict=True)), evolve(plan, periods=())
        return evolve(plan, periods=tuple(days.get(n, idle) for n in range(len(horizon.blocks))))

    costs = {
        name: getattr(horizon, name) + sum(b.weight * getattr(b.model.sites, name) for b in empty)
        for name in ("open_cost", "closed_cost")
    }
    patterns = {
        customer: tuple(tuple(map(kept.index, own)) for own in choices)
        for customer, choices in horizon.patterns.items()
    }
    blocks = tuple(limited(horizon.blocks[number]) for number in kept)
    smaller = evolve(
        horizon, **costs, blocks=blocks, rows=(*horizon.rows, *rows), patterns=patterns
    )
    return Rewrite(smaller, lift, _picking(kept))


def _picking(parts: Sequence[int]) -> Callable[[NodePlan], NodePlan]:
    return lambda plan: evolve(plan, periods=tuple(plan.periods[part] for part in parts))


def in_each_block(
    step: Callable[[Model], Rewrite[Model]],
) -> Callable[[Horizon], Rewrite[Horizon]]:
    def apply(horizon: Horizon) -> Rewrite[Horizon]:
        steps = [step(block.model) for block in horizon.blocks]
        blocks = (
            evolve(block, model=own.model, weight=block.weight * own.unit / block.model.frame.cost)
            for block, own in zip(horizon.blocks, steps, strict=True)
        )

        def each(ways: list[Callable[[NodePlan], NodePlan]]) -> Callable[[NodePlan], NodePlan]:
            return lambda plan: NodePlan.over_periods(
                [way(day) for way, day in zip(ways, plan.periods, strict=True)]
            )

        lift, lower = each([own.lift for own in steps]), each([own.lower for own in steps])
        return Rewrite(evolve(horizon, blocks=tuple(blocks)), lift, lower)

    return apply


def scale_horizon(horizon: Horizon) -> Rewrite[Horizon]:
    unit = horizon.source.tolerances.cost_unit / horizon.cost_unit
    costs = ("open_cost", "closed_cost", "place_cost", "owning_cost")
    return Rewrite(
        evolve(
            horizon,
            **{name: getattr(horizon, name) / unit for name in costs},
            blocks=tuple(evolve(block, weight=block.weight / unit) for block in horizon.blocks),
            rows=tuple(scaled_row(row, 1.0, unit) for row in horizon.rows),
            cost_unit=horizon.cost_unit * unit,
        )
    )
