"""The moves of each block of a horizon, and the ceiling over them all."""

import math

import numpy as np
from attrs import evolve, frozen

from lrpdsl.backends.milp.formulation import Formulation
from lrpdsl.backends.milp.moves import outliers
from lrpdsl.backends.milp.moves.selection import Selection, check_room, check_support, select_moves
from lrpdsl.ir import Horizon, Model


@frozen(eq=False)
class Selections:
    """All that a MILP is built from. Without a horizon there is one block."""

    blocks: tuple[Selection, ...]
    horizon: Horizon | None = None

    @property
    def least_cost(self) -> float:
        own = [outliers.least_cost(each.facts) for each in self.blocks]
        if (horizon := self.horizon) is None:
            return own[0]
        once = outliers.least_paid(horizon)
        return float(once.sum() + np.dot(own, [block.weight for block in horizon.blocks]))

    @property
    def first_ceiling(self) -> float:
        """Infinite if nothing stands out."""
        weights = [block.weight for block in self.horizon.blocks] if self.horizon else [1.0]
        usual = np.dot(weights, [outliers.usual_ceiling(each) for each in self.blocks])
        closing = self.horizon.closed_cost - self.horizon.open_cost if self.horizon else 0.0
        stands_out = any(map(outliers.stands_out, self.blocks))
        is_needed = stands_out or np.max(closing) > max(outliers.WIDE, usual)
        return float(usual) if is_needed else math.inf


def select(
    model: Model | Horizon,
    formulation: Formulation,
    seconds: float | None = None,
    ceiling: float = math.inf,
) -> Selections:
    """As `select_moves`, for plans in which no part costs more than `ceiling`."""

    def under(own: Model, weight: float) -> Selection:
        most = ceiling / weight if weight else math.inf
        own = outliers.under(own, most) if most < math.inf else own
        return select_moves(own, formulation, seconds, most)

    check_support(model, formulation)
    if isinstance(model, Model):
        return Selections((under(model, 1.0),))
    stays = model.may_open & (model.closed_cost - model.open_cost > ceiling)
    blocks = list[Selection]()
    for block in model.blocks:
        own = block.model.amend("sites", must_open=block.model.sites.must_open | stays)
        # A block pays nothing to open a place, but must know which places are not free.
        costs = np.r_[np.zeros(own.customers.stop), model.place_cost]
        blocks.append(
            under(evolve(own, places=evolve(own.places, opening_cost=costs)), block.weight)
        )
        check_room(sum(len(each.moves) for each in blocks), seconds)
    return Selections(tuple(blocks), model)
