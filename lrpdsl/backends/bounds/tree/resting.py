"""Fleets that are out of use and had little to gain are not priced for a few rounds."""

import numpy as np

from lrpdsl.backends.bounds.master.restricted import Master
from lrpdsl.backends.bounds.tree.context import TreeContext
from lrpdsl.ir import Mask
from lrpdsl.problem import Floats

REST = 3


class FleetRests:
    """Its masks are by day and fleet."""

    def __init__(self, context: TreeContext) -> None:
        self._random = context.random
        self._rounds = np.zeros((len(context.spaces), len(context.spaces[0].fleets)), int)

    def awake(self, *, everyone: bool) -> Mask:
        return (self._rounds <= 0) | everyone

    def follow(self, master: Master, gains: Floats, priced: Mask) -> None:
        """Take in a round, with its `gains` by fleet and customer."""
        layout = master.layout
        gains = np.array([gains[:, own].sum(axis=1) for own in layout.spans])
        unused = master.values[[day.routes.ravel() for day in layout.days]] < 1e-6
        idle = priced & unused & (gains <= 0.1 * gains.max(axis=1, keepdims=True))
        self._rounds -= 1
        self._rounds[idle] = self._random.integers(1, 2 * REST, idle.sum())
