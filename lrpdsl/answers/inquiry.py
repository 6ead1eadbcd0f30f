"""The runs behind `explain`, each of which starts from all that the earlier ones found."""

import math
import threading
import time
from collections.abc import Callable, Mapping

from attrs import evolve

from lrpdsl.answers.networks import Family, Networks
from lrpdsl.batch.remote_run import with_opening
from lrpdsl.problem import Link, NodeRoute, Plan, Problem
from lrpdsl.problem.sizes import allowed_sizes
from lrpdsl.report import Progress, Result
from lrpdsl.run.back_ends import back_ends
from lrpdsl.run.call import BackEnd
from lrpdsl.run.effort import Proving, Searching
from lrpdsl.run.runner import run
from lrpdsl.run.settings import RunSettings
from lrpdsl.verifier import verify

WARM_SEARCH = 0.25  # of the usual first turn of the search, if it has a plan to start from


class Inquiry:
    def __init__(self, problem: Problem, is_stopped: Callable[[], bool]) -> None:
        self.problem, self.is_stopped = problem, is_stopped
        self.networks = Networks(problem)
        self.faults: list[str] = []
        self._links: list[Link] = []
        self._routes: dict[NodeRoute, None] = {}

    def listening(self, ends: Mapping[str, BackEnd]) -> dict[str, BackEnd]:
        """The same back ends, whose shared routes `take` will keep."""
        return {name: self._sharing(end, []) for name, end in ends.items()}

    def take(self, family: Family, result: Result) -> None:
        for link in self._links[:1]:
            self._routes |= dict.fromkeys(link.routes())
        self._links.clear()
        if result.plan is not None and result.cost is not None:
            self.networks.add_plan(result.plan, result.cost, result.costs)
        self.networks.add_bound(family, _bound_of(result))

    def solve(self, family: Family, settings: RunSettings, enough: float = math.inf) -> Result:
        """Look for the family's best plan, unless the bound shows that it costs `enough`."""
        began, networks, opening = time.monotonic(), self.networks, self.problem.opening
        narrow, rest = networks.narrowed(family)
        problem = with_opening(
            self.problem,
            forced_open=opening.forced_open | narrow.opened,
            forced_closed=opening.forced_closed | narrow.closed,
        )
        routes = [route for route in self._routes if route.depot not in narrow.closed]
        known, stop = networks.best(narrow), threading.Event()
        ends = {
            name: self._sharing(_warm(end, known is not None), routes)
            for name, end in back_ends(problem, settings).items()
        }

        def watch(progress: Progress) -> None:
            is_enough = progress.lower_bound is not None and progress.lower_bound >= enough
            if is_enough or self.is_stopped():
                stop.set()

        start = known.plan if known else self._forced(networks.ranking[0].plan, narrow)
        result = run(problem, settings, ends, start=start, progress=watch, stop=stop, started=began)
        self.take(narrow, result)
        networks.add_bound(family, min(networks.bound(narrow), rest))
        self.faults += result.faults
        if result.plan is not None and (idle := idle_depots(result.plan)):
            rows = frozenset(self.problem.depots.row_of[name] for name in idle)
            self.try_plan(self._forced(result.plan, Family(closed=rows - opening.forced_open)))
        return result

    def try_idle(self, depot: int) -> None:
        """The best plan, with one more depot that it has no use for."""
        best, first = self.networks.ranking[0].plan, self.problem.days[0].problem
        name = self.problem.depots.ids[depot]
        plan = evolve(best, open_depots=(*best.open_depots, name))
        sizes = [{name: first.sizes[size].name} for size in allowed_sizes(first, depot)]
        for size in sizes or [{}]:
            self.try_plan(evolve(plan, depot_sizes={**best.depot_sizes, **size}))

    def try_plan(self, plan: Plan) -> None:
        if (verdict := verify(self.problem, plan)).valid:
            named = verdict.scheduled.plan.named(self.problem)
            self.networks.add_plan(named, verdict.cost, dict(verdict.costs))

    def _forced(self, plan: Plan, family: Family) -> Plan:
        """With the family's depots. Routes from others make it a hint, which the search mends."""
        ids, row_of = self.problem.depots.ids, self.problem.depots.row_of
        depots = {row_of[name] for name in plan.open_depots} - family.closed | family.opened
        sizes = {name: size for name, size in plan.depot_sizes.items() if row_of[name] in depots}
        return evolve(plan, open_depots=tuple(ids[x] for x in sorted(depots)), depot_sizes=sizes)

    def _sharing(self, end: BackEnd, routes: list[NodeRoute]) -> BackEnd:
        def prepare(link: Link) -> None:
            self._links.append(link)
            link.offer_routes(routes)
            end.prepare(link)

        return evolve(end, prepare=prepare)


def idle_depots(plan: Plan) -> set[str]:
    hosts = {stop.id for route in plan.routes for stop in route.stops if stop.kind == "depot"}
    return set(plan.open_depots) - hosts - {route.depot for route in plan.routes}


def _bound_of(result: Result) -> float:
    if result.status == "infeasible":
        return math.inf
    return -math.inf if result.lower_bound is None else result.lower_bound


def _warm(end: BackEnd, has_plan: bool) -> BackEnd:
    """The kernels are loaded by now, so the MILP gains nothing by going first."""
    if isinstance(effort := end.effort, Searching) and effort.growth and has_plan:
        return evolve(end, effort=effort._replace(first_seconds=WARM_SEARCH * effort.first_seconds))
    return evolve(end, effort=effort._replace(head_start=0)) if isinstance(effort, Proving) else end
