"""What a run knows: the best verified plan, the proved bounds, and who found them."""

import math
import threading
import time
from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import median_low

from attrs import define

from lrpdsl.problem import NodePlan, NodeRoute, Problem, SpecError, Verdict, show
from lrpdsl.report import gap_between, is_proved
from lrpdsl.run.clock import RunClock
from lrpdsl.verifier import verify

TITLES = {
    "heuristic": "the heuristic",
    "milp": "the MILP",
    "bound": "the bound",
    "quick": "the quick bound",
    "cluster": "the cluster",
}


@define
class Account:
    """One back end's contribution."""

    best: Verdict | None = None
    bound: float = -math.inf
    refuted: bool = False  # a plan undercut its bound, so none of its bounds counts
    improved_at: float = -math.inf  # when it last gave the best plan

    @property
    def cost(self) -> float:
        return math.inf if self.best is None else self.best.cost


class Ledger:
    """Any thread may write to it."""

    def __init__(self, problem: Problem, clock: RunClock) -> None:
        self.problem, self.unit = problem, problem.tolerances.cost_unit
        self.clock = clock
        self.best: Verdict | None = None
        self.start: Verdict | None = None  # if it is valid
        self.hint: NodePlan | None = None
        self.nearest_miss: tuple[str, ...] = ()  # what the best invalid attempt violates
        self.accounts: dict[str, Account] = defaultdict(Account)
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.faults: dict[tuple[str, str], str] = {}  # the first of each kind, by back end
        self.bad_input: SpecError | None = None
        self.compiled = False
        self.verifying = 0.0  # seconds, the median that a plan took
        self._timings: list[float] = []
        self.changed = threading.Event()
        self._routes: list[NodeRoute] = []
        self._known_routes: set[NodeRoute] = set()
        self._lock = threading.RLock()

    @property
    def cost(self) -> float:
        return math.inf if self.best is None else self.best.cost

    @property
    def bound(self) -> float:
        with self._lock:
            bounds = [account.bound for account in self.accounts.values()]
            return min(max(bounds, default=-math.inf), self.cost)

    def account(self, name: str) -> Account:
        with self._lock:
            return self.accounts[name]

    def is_settled(self, gap: float) -> bool:
        """Whether optimality, infeasibility or a gap of at most `gap` is proved."""
        with self._lock:
            cost, bound = self.cost, self.bound
        proved_gap = gap_between(cost, bound, self.unit)
        return is_proved(cost, bound, self.unit) or (proved_gap is not None and proved_gap <= gap)

    def add_plan(self, name: str, plan: NodePlan, price: float) -> None:
        began = time.perf_counter()
        verdict = verify(self.problem, plan)
        self._timings.append(time.perf_counter() - began)
        self.verifying = median_low(self._timings[-25:])
        if not verdict.valid:
            broken = verdict.violations[0]
            self.add_fault(name, "plan", f"gave an invalid plan, which was dropped: {broken}")
            return
        # A MILP's incumbent may pay for more than its plan needs, such as avoidable lateness.
        overstated = name == "milp" and price > verdict.cost
        if not overstated and not abs(price - verdict.cost) <= _noise(verdict.cost, self.unit):
            prices = f"{show(price)}, but the verifier's price is {show(verdict.cost)}"
            self.add_fault(name, "price", f"priced a plan at {prices}")
        with self._lock:
            account = self.accounts[name]
            if verdict.cost < account.cost:
                account.best = verdict
            if verdict.cost < self.cost:
                account.improved_at = self.clock.elapsed()
                self.keep(verdict)

    def add_attempt(self, plan: NodePlan) -> None:
        violations = verify(self.problem, plan).violations
        if violations and len(violations) <= len(self.nearest_miss or violations):
            self.nearest_miss = violations

    def keep(self, verdict: Verdict) -> None:
        """Make a valid plan the best one."""
        with self._lock:
            self.best = verdict
            self._refute_bounds()
        self.changed.set()

    def add_bound(self, name: str, bound: float) -> None:
        with self._lock:
            account = self.accounts[name]
            if bound > account.bound and not account.refuted:
                account.bound = float(bound)
                self._refute_bounds()
                self.changed.set()

    def add_routes(self, routes: Iterable[NodeRoute]) -> None:
        offered = dict.fromkeys(routes)
        with self._lock:
            fresh = [route for route in offered if route not in self._known_routes]
            self._known_routes.update(fresh)
            self._routes += fresh

    def routes(self, since: int) -> Sequence[NodeRoute]:
        return self._routes[since:]

    def add_note(self, sentence: str) -> None:
        with self._lock:
            if sentence not in self.notes:
                self.notes.append(sentence)

    def leave_out(self, name: str, reason: str) -> None:
        self.add_note(f"{TITLES[name]} was left out: {reason}")

    def add_fault(self, name: str, kind: str, predicate: str) -> None:
        """Record that a back end failed, or that it disagrees with the verifier."""
        with self._lock:
            self.faults.setdefault((name, kind), f"{TITLES.get(name, name)} {predicate}")
        self.changed.set()

    def _refute_bounds(self) -> None:
        for name, account in self.accounts.items():
            if fault := refutation(account.bound, self.cost, self.unit):
                self.add_fault(name, "bound", fault)
                account.bound, account.refuted = -math.inf, True


def refutation(bound: float, cost: float, unit: float) -> str:
    """What is wrong with a back end's `bound`, given a plan of this `cost`; nothing if it holds."""
    if bound <= cost + _noise(cost, unit):
        return ""
    claim = "no plan exists" if bound == math.inf else f"no plan costs less than {show(bound)}"
    return f"claimed that {claim}, but one costs {show(cost)}, so its bounds were dropped"


def _noise(cost: float, unit: float) -> float:
    """How far two sums for the same cost may differ through rounding and solver tolerances."""
    return max(1e-4 * unit, 1e-9 * abs(cost))
