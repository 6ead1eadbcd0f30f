"""A few blocks that stand for all, so that choosing the network costs the same in a long study."""

from collections.abc import Collection

import numpy as np

from lrpdsl.ir import Horizon
from lrpdsl.problem import Floats

FEWEST_BLOCKS = 7
USUAL_VISITS = 3000


def sample(horizon: Horizon, also: Collection[int] = ()) -> dict[int, float]:
    """By block, the weight that it stands for: that of the blocks nearest to it in load.

    It has the heaviest block, the one with most customers, and others evenly spread by weight.
    """
    weights = np.array([block.weight for block in horizon.blocks])
    sizes = np.array([len(block.model.customers) for block in horizon.blocks])
    count = max(FEWEST_BLOCKS, int(USUAL_VISITS / sizes.mean()))
    if horizon.patterns or len(weights) <= count:
        return dict(enumerate(weights.tolist()))
    loads = _loads(horizon)
    order = np.argsort(loads, kind="stable")
    middles = (np.arange(count - 1) + 0.5) / (count - 1) * weights.sum()
    spread = order[np.searchsorted(np.cumsum(weights[order]), middles)]
    chosen = np.unique([*spread, loads.argmax(), sizes.argmax(), *also])
    gaps = np.abs(loads[:, None] - loads[chosen])
    nearest = gaps == gaps.min(axis=1, keepdims=True)
    stood_for = (weights / nearest.sum(axis=1)) @ nearest
    return dict(zip(chosen.tolist(), stood_for.tolist(), strict=True))


def _loads(horizon: Horizon) -> Floats:
    models = (block.model for block in horizon.blocks)
    return np.array([model.loads[0].amounts.sum() * model.frame.load for model in models])
