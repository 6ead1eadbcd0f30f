"""What is sure about the visits of a shared order. They are alike, so the larger come first."""

import numpy as np

from lrpdsl.ir import Model
from lrpdsl.problem import Floats, Integers


def shared_visits(model: Model) -> list[tuple[int, ...]]:
    return [order.visits for order in model.orders if order.shared]


def least_shares(model: Model) -> Floats:
    """By node, the least part of its order that a visit takes, if it is made."""
    least = np.ones(model.node_count)
    for first, *others in shared_visits(model):
        least[first], least[others] = 1 / (1 + len(others)), 0.0
    return least


def first_visits(model: Model) -> Integers:
    """By node, the first visit of its shared order, or else itself."""
    firsts = np.arange(model.node_count)
    for first, *others in shared_visits(model):
        firsts[others] = first
    return firsts
