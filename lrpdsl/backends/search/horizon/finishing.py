"""Routing every block by itself, in parallel, once the terms are settled."""

import math
from collections.abc import Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

import numpy as np
from attrs import evolve

from lrpdsl.backends.search.cluster import Cluster
from lrpdsl.backends.search.horizon.routing import Routed, RoutingTask
from lrpdsl.backends.search.horizon.terms import Sharing, Terms
from lrpdsl.ir import Block, Model
from lrpdsl.problem import Integers, Link, NodePlan

TICK = 0.05
ROUND_TRIP = 0.3  # seconds that a task on a cluster leaves for the way there and back
BLOCKS_PER_THREAD = 4  # with fewer, threads would idle at the end, so they share each block


class BlockRouter:
    def __init__(
        self,
        sharing: Sharing,
        link: Link,
        pipeline: str,
        threads: int,
        random: np.random.Generator,
        cluster: Cluster | None,
    ) -> None:
        self._sharing, self._link, self._pipeline = sharing, link, pipeline
        self._threads, self._random, self._cluster = threads, random, cluster
        self.slots = cluster.slots if cluster else threads

    def route(
        self,
        numbers: Sequence[int],
        terms: Terms,
        homes: Integers,
        starts: Mapping[int, Routed],
        seconds: float,
        iterations: int | None,
    ) -> dict[int, Routed]:
        """Work is shared out by size and weight. A block that time does not reach is missing."""
        blocks, link = self._sharing.horizon.blocks, self._link
        usual = np.mean([self._sharing.pull(blocks[number].weight) for number in numbers])
        needs = {
            n: len(blocks[n].owners) * (1 + math.sqrt(self._sharing.pull(blocks[n].weight) / usual))
            for n in numbers
        }
        whole, end = sum(needs.values()), link.remaining() - seconds
        together = not self._cluster and len(numbers) < BLOCKS_PER_THREAD * self._threads
        slots, waiting = 1 if together else self.slots, sorted(numbers, key=needs.__getitem__)

        def task_for(number: int) -> RoutingTask:
            left = max(link.remaining() - end, 0.0)
            share = slots * needs[number] / (needs[number] + sum(map(needs.__getitem__, waiting)))
            start = starts[number].plan if number in starts else None
            model = self._sharing.confined(blocks[number], terms, homes)
            return RoutingTask(
                _with_visits_of(start, model, blocks[number], self._sharing),
                self._sharing.prices(terms, blocks[number].weight),
                start,
                self._pipeline,
                int(self._random.integers(2**63)),
                link.remaining() if iterations is not None else left * min(share, 1.0),
                None if iterations is None else math.ceil(iterations * needs[number] / whole),
                self._threads if together else 1,
            )

        results: dict[int, Routed] = {}
        running: dict[Future[Routed], int] = {}
        cluster = self._cluster
        with ThreadPoolExecutor(self._threads, "lrpdsl periods") as pool:
            while (waiting and link.remaining() > 0) or running:
                while waiting and len(running) < slots and link.remaining() > 0:
                    number = waiting.pop()
                    running[self._submit(task_for(number), pool)] = number
                for future in wait(running, TICK, FIRST_COMPLETED).done:
                    number = running.pop(future)
                    if trouble := cluster and cluster.trouble(future.result()):
                        link.note(f"periods were routed here, not on the cluster: {trouble}")
                        self._cluster, slots = None, self._threads
                        waiting.append(number)
                    else:
                        results[number] = future.result()
                if self._cluster and link.remaining() <= 0:
                    break
        return results

    def _submit(self, task: RoutingTask, pool: ThreadPoolExecutor) -> Future[Routed]:
        if self._cluster:
            seconds = max(task.seconds - ROUND_TRIP, task.seconds / 2)
            return self._cluster.submit(evolve(task, seconds=seconds))
        return pool.submit(task, lambda: self._link.remaining() <= 0)


def _with_visits_of(plan: NodePlan | None, model: Model, block: Block, sharing: Sharing) -> Model:
    """The model in which those who have patterns are served just as in `plan`."""
    patterned = sharing.has_patterns[block.owners]
    if plan is None or not patterned.any():
        return model
    served = np.isin(model.customers, [stop for route in plan.routes for stop in route.stops])
    absent = patterned & ~np.isin(block.owners, block.owners[served])
    needed = model.customers.start + np.flatnonzero((patterned & ~absent)[: len(block.node_of)])
    skip_cost = model.places.skip_cost.copy()
    skip_cost[needed] = math.inf
    orders = (
        evolve(each, required=each.required or each.visits[0] in needed) for each in model.orders
    )
    model = evolve(model, orders=tuple(orders)).amend("places", skip_cost=skip_cost)
    return model.amend("filter", depots=model.filter.depots & ~absent[:, None], has_lists=True)
