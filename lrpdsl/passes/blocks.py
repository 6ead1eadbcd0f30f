"""Passes over a horizon: its blocks are rewritten one by one."""

from collections.abc import Callable, Sequence

from attrs import evolve

from lrpdsl.ir import Horizon, Model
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

    def picking(parts: Sequence[int]) -> Callable[[NodePlan], NodePlan]:
        return lambda plan: evolve(plan, periods=tuple(plan.periods[part] for part in parts))

    return Rewrite(horizon, picking(spread), picking(firsts))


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
