"""One thread's engine, as the papers' stages drive it. Importing this imports Numba."""

import math
import time
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lrpdsl.backends.search.engine import Engine
from lrpdsl.backends.search.kernels import entry
from lrpdsl.backends.search.kernels.data.records import NONE
from lrpdsl.backends.search.pacing import SLICE_SECONDS
from lrpdsl.backends.search.search import Search
from lrpdsl.backends.search.snapshot import Snapshot
from lrpdsl.papers.common.kernels import kinds
from lrpdsl.papers.common.kernels.entry import advance
from lrpdsl.papers.common.kernels.work import STIFF, TABU_SIZE, Work
from lrpdsl.papers.common.settings import MOVES_PER_ITERATION, NEVER
from lrpdsl.runtime.compiled.structs import Instance

FIRST_SLICE = 200  # moves
USUAL_NEAR = 20
# What a method finds unless it says otherwise: no limit, tabu list, oscillation or violation.
FRESH = {
    **dict.fromkeys(("done", "cursor", "position", "scanned", "idle", "clock", "within"), 0),
    **dict.fromkeys(("least_tenure", "most_tenure", "feasible_count", "shaking", "gained"), 0),
    **dict.fromkeys(("patience", "rounds", "length", "window"), NEVER),
    "least": math.inf,
    "penalty": STIFF,
}


class PlanEditor:
    """It lasts for one task, in which it may try `allowance` moves to improve plans."""

    def __init__(self, search: Search, engine: Engine, seed: int, allowance: float) -> None:
        self.engine, self.layout = engine, search.layout
        self.random = np.random.default_rng(seed)
        self._search, self._allowance = search, allowance
        self._work = work = Instance(Work)
        nodes = len(self.layout.places)
        work.allocate(tabu=TABU_SIZE)
        work.allocate(**dict.fromkeys(("line", "vias", "trip_starts", "detours", "taken"), nodes))
        work.point(types=np.argsort(-self.layout.vehicles["capacity"], kind="stable"))

    @property
    def iterations(self) -> int:
        return int(self._work.fields["tried"]) // MOVES_PER_ITERATION + 1

    @property
    def out_of_time(self) -> bool:
        return self._search.budget.out_of_time()

    def clear(self, depots: Collection[int], homes: ArrayLike = NONE) -> None:
        """Begin a plan with these depots open, and with each customer's depot if it has one."""
        self.assign(homes, depots)
        self._run(kinds.CLEAR, {}, binding=True)

    def assign(self, homes: ArrayLike, depots: Collection[int] = ()) -> None:
        by_node = np.full(len(self.layout.places), NONE)
        by_node[[*depots]], by_node[self.layout.customers] = [*depots], homes
        self._work.point(homes=by_node)

    def build(self, method: int, order: ArrayLike, **settings: Any) -> None:
        """A plan must be built even by a stage with no share, so only the run's end stops this."""
        self._work.point(order=np.ravel(order))
        settings["order_count"] = len(self._work.rows["order"])
        self._run(method, settings)

    def complete(self) -> Snapshot:
        """The plan built so far, with the customers that it lacks inserted where they add least."""
        self._run(kinds.COMPLETE, {}, binding=True)
        self.engine.stiffen()
        self.engine.operate(entry.KEEP)
        self._run(kinds.COMPLETE, {}, binding=True)
        return self.engine.snapshot()

    def improve(
        self,
        method: int,
        drawn: Sequence[int] = (),
        sequence: Sequence[int] = (),
        near: int = USUAL_NEAR,
        **settings: Any,
    ) -> None:
        """Run a method that draws its kinds of move from `drawn`, or descends by `sequence`."""
        rarer = self._variant_kinds()
        drawn, sequence = [*drawn] * 4 + rarer, [*sequence]
        if sequence or method == kinds.DESCEND:
            sequence += rarer
        self._work.point(kinds=np.array(drawn), sequence=np.array(sequence))
        self._work.rows["tabu"][:] = 0
        settings |= {"kind_count": len(drawn), "sequence_count": len(sequence)}
        settings["near"] = min(near, self.layout.neighbours.shape[1])
        if sequence or method != kinds.DESCEND:
            self._run(method, settings, limited=True)

    def descend(self, sequence: Sequence[int], near: int = USUAL_NEAR) -> Snapshot:
        """Make improving moves that break no rule, until there is none."""
        self.improve(kinds.DESCEND, sequence=sequence, near=near)
        return self.engine.snapshot()

    def _variant_kinds(self) -> list[int]:
        """Moves for the choices that variants bring, which every neighbourhood gets as well."""
        model = self.layout.model
        wanted = {
            kinds.TYPE: len(model.vehicles) > 1,
            kinds.SUPPLY: model.supply is not None,
            kinds.RELOAD: bool(model.reload),
            kinds.SKIP: self.layout.optional.any(),
        }
        return [kind for kind in wanted if wanted[kind]]

    def _run(
        self, method: int, settings: dict[str, Any], limited: bool = False, binding: bool = False
    ) -> None:
        """How it is sliced changes nothing. A `binding` step is taken even if time is up."""
        work, count = self._work, FIRST_SLICE
        for name, value in (FRESH | settings).items():
            if isinstance(value, np.ndarray):
                work.point(**{name: value})
            else:
                work.fields[name] = value
        limit = self._allowance if limited else math.inf
        while not work.fields["done"] and (tried := work.fields["tried"]) < limit:
            if not binding and (self._search.finished if limited else self.out_of_time):
                break
            started = time.perf_counter()
            advance(self.engine.address, work.address, method, int(min(tried + count, limit)))
            self.engine.check_rules()
            fitting = count * SLICE_SECONDS / (time.perf_counter() - started + 1e-9)
            count = max(1, int(min(fitting, 10 * count)))
