"""Driving the kernel that anneals all blocks together."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from lrpdsl.backends.search.horizon.day import Day
from lrpdsl.backends.search.horizon.kernels.anneal import anneal_jointly
from lrpdsl.backends.search.horizon.kernels.records import Joint, JointBlock, TiedCustomer
from lrpdsl.backends.search.horizon.terms import Sharing
from lrpdsl.backends.search.kernels.data.records import NONE
from lrpdsl.backends.search.kernels.data.state import BEST, KEPT
from lrpdsl.backends.search.pacing import Slicer, weight_changes
from lrpdsl.backends.search.snapshot import Snapshot
from lrpdsl.problem import Integers
from lrpdsl.runtime.compiled.structs import Instance, address_of, filled

JOINT_SHARE = 0.3  # of the moves; less where each touches many blocks
USUAL_BLOCKS = 6
ALL_FEASIBLE = 0.4  # how often the penalties aim to leave a kind of rule unbroken in every block


class JointAnnealer:
    """If any customer has patterns, the days are all of the horizon's blocks, in order."""

    def __init__(self, sharing: Sharing, days: Sequence[Day], must_stop: Callable[[], bool]):
        self._days, self._slices = days, Slicer(must_stop)
        count, patterns = sharing.customer_count, sharing.horizon.patterns
        self._tied = sharing.has_home | sharing.has_patterns
        self._tied &= np.isin(np.arange(count), np.concatenate([d.block.owners for d in days]))
        counts = np.array([len(patterns.get(customer, ())) for customer in range(count)])
        serves = np.zeros((counts.sum(), len(days)), bool)
        for row, blocks in enumerate(own for each in sorted(patterns) for own in patterns[each]):
            serves[row, [*blocks]] = True
        self._arrays = [_arrays(day, count) for day in days]
        nodes, owners, listed = ([*map(address_of, own)] for own in zip(*self._arrays, strict=True))
        pulls, units = np.array([(day.pull, day.layout.unit) for day in days]).T
        sizes = np.cumsum([len(day.layout.customers) for day in days])
        self._joint = joint = Instance(Joint)
        joint.point(
            blocks=filled(
                JointBlock,
                len(days),
                address=[day.engine.address for day in days],
                pull=pulls,
                unit=units,
                odds=sizes / sizes[-1],
                nodes=nodes,
                customers=owners,
                listed=listed,
            ),
            customers=filled(
                TiedCustomer,
                count,
                is_tied=self._tied,
                first_pattern=np.cumsum(counts) - counts,
                pattern_count=counts,
            ),
            serves=serves,
        )
        joint.part("moving").allocate(members=count, marked=count)
        joint.set(
            block_count=len(days),
            has_patterns=bool(patterns),
            has_territories=sharing.has_home.any(),
            unit=np.mean(pulls * units),
        )

    def anneal(
        self,
        homes: Integers,
        iterations: int,
        hot: float,
        cold: float,
        around: Sequence[Integers] | None,
    ) -> list[Snapshot]:
        """The best feasible plans, or else the last. `around` has some nodes of each day."""
        joint, days = self._joint, self._days
        seeds = np.flatnonzero(self._tied)
        for index, day in enumerate(days):
            day.engine.anneal(0, hot, cold, around=None if around is None else around[index])
        if around is not None:
            near = [owners[own] for (_, owners, _), own in zip(self._arrays, around, strict=True)]
            seeds = np.intersect1d(seeds, np.concatenate(near))
        feasible_share = ALL_FEASIBLE ** (1 / max(len(days), 4))
        joint.rows["customers"]["home"] = joint.rows["customers"]["kept_home"] = homes
        joint.point(seeds=seeds)
        joint.set(
            seed_count=len(seeds),
            joint_share=JOINT_SHARE * min(1, USUAL_BLOCKS / len(days)) * bool(len(seeds)),
            heat=hot,
            cooling=(cold / hot) ** (1 / max(iterations, 1)),
            **weight_changes(iterations / len(days), feasible_share),
            best_cost=math.inf,
        )
        anneal_jointly(joint.address, 0)
        for count in self._slices(iterations):
            anneal_jointly(joint.address, count)
            for day in days:
                day.engine.check_rules()
        copy = BEST if joint.fields["best_cost"] < math.inf else KEPT
        return [day.engine.snapshot(copy) for day in days]


def _arrays(day: Day, customer_count: int) -> tuple[Integers, Integers, np.ndarray]:
    """Nodes by customer, customers by node, and what the lists alone bar."""
    block, nodes = day.block, np.full(customer_count, NONE)
    nodes[[*block.node_of]] = [*block.node_of.values()]
    owners = np.r_[np.full(len(block.model.depots), NONE), block.owners]
    return nodes, owners, np.ascontiguousarray(day.listed)
