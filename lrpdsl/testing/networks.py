"""Every network of a tiny problem with sizes or periods, and the days that it leaves to route."""

import math
from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from attrs import evolve

from lrpdsl.features.network import DepotNetwork
from lrpdsl.features.rules.meaning.judging import judge
from lrpdsl.features.sizes import Sizes
from lrpdsl.problem import NodePlan, Opening, Problem, ScheduledPlan, Table
from lrpdsl.problem.sizes import NO_SIZE, allowed_sizes
from lrpdsl.testing.routes import price
from lrpdsl.testing.sites import subsets


class Network(NamedTuple):
    cost: float  # of its depots and plants
    opened: tuple[int, ...]
    sizes: tuple[int, ...]
    plants: tuple[int, ...]  # the rows of those that may ship


def networks(day: Problem) -> Iterator[Network]:
    """Those that meet the rules on opening, which every period has alike."""
    once = [rule for rule in day.rules.stating("require", "cost") if rule.once]
    plant_costs = day.plants.opening_cost * bool(day.supply)
    free, paid = (np.flatnonzero(each).tolist() for each in (plant_costs == 0, plant_costs))
    for opened in subsets(day.depot_nodes):
        choices = [allowed_sizes(day, depot) * (depot in opened) for depot in day.depot_nodes]
        for chosen in product(*(own or [NO_SIZE] for own in choices)):
            sized = day.sized(sizes := chosen * bool(day.sizes))
            bare = ScheduledPlan(NodePlan(opened, ()), (), (0.0,) * len(day.depots))
            cost = price([*DepotNetwork().judge(sized, bare), *judge(sized, bare, once)])
            cost += (sized.depots.opening_cost * ~sized.depots.existing)[list(opened)].sum()
            for plants in subsets(paid) if cost < math.inf else ():
                total = float(cost + plant_costs[list(plants)].sum())
                yield Network(total, opened, sizes, (*free, *plants))


def routing_alone(day: Problem, network: Network, is_period: bool) -> Problem:
    """The day on this network, without what that costs, or what periods pay only once."""

    def free(table: Table, *names: str, **others: Any) -> Table:
        zeros = dict.fromkeys(names, np.zeros(len(table)))
        return evolve(table, columns=table.columns | zeros | others)

    day, opened = day.sized(network.sizes), frozenset(network.opened)
    stock = np.where(np.isin(range(len(day.plants)), network.plants), day.plants.capacity, 0.0)
    variants = [each for each in day.variants if not isinstance(each, Sizes)]
    day = evolve(
        day,
        depots=free(day.depots, "opening_cost", "operating_cost", "closing_cost"),
        plants=free(day.plants, "opening_cost", capacity=stock),
        opening=Opening(opened, frozenset(day.depot_nodes) - opened),
        rules=evolve(day.rules, rules=tuple(rule for rule in day.rules.rules if not rule.once)),
        variants=tuple(variants),
    )
    if not is_period:
        return day
    return evolve(
        day,
        facilities=free(day.facilities, "opening_cost"),
        stations=free(day.stations, "opening_cost"),
        vehicles=free(day.vehicles, "owning_cost"),
    )
