"""A lowered horizon, written out for a person to read."""

from collections.abc import Iterator

from lrpdsl.features.wording import listed
from lrpdsl.ir import Horizon
from lrpdsl.problem import show
from lrpdsl.report.layout import Block, blocks_as_text
from lrpdsl.report.lowered import Listing, heading
from lrpdsl.report.notation import limit_table


def horizon_as_text(horizon: Horizon, rewritten: Horizon) -> str:
    """`rewritten` is the same after the passes."""
    blocks = list(_paid_once(horizon))
    for number, (block, later) in enumerate(zip(horizon.blocks, rewritten.blocks, strict=True), 1):
        names = listed([horizon.source.periods[period].id for period in block.periods])
        blocks.append([f"Block {number}: {names}. Its costs count {show(block.weight)} times."])
        blocks += Listing(block.model).blocks(later.model.frame)
    return blocks_as_text(blocks) + "\n"


def _paid_once(horizon: Horizon) -> Iterator[Block]:
    first, problem = horizon.blocks[0].model, horizon.source
    listing = Listing(first)
    yield heading(problem.title)
    yield ["All its blocks open the same sites, and pay these once."]
    costs = {"open_cost": horizon.open_cost, "closed_cost": horizon.closed_cost}
    yield limit_table("Site option", listing.ids[: len(first.depots)], costs)
    if horizon.place_cost.any():
        places = listing.ids[first.customers.stop :]
        yield limit_table("Place, if used", places, {"opening_cost": horizon.place_cost})
    if horizon.owning_cost.any():
        yield limit_table("Vehicle, if owned", listing.types, {"owning_cost": horizon.owning_cost})
    yield from (list(listing.row(row)) for row in horizon.rows if row.cost)
    yield ["Territories: all routes to a customer start at one depot."] * horizon.fixed_territories
    yield [
        f"{problem.customers.ids[customer]} is served in just the blocks "
        + ", or ".join("+".join(str(block + 1) for block in pattern) for pattern in patterns)
        for customer, patterns in horizon.patterns.items()
    ]
