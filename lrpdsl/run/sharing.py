"""Who gets which cores, and for how long.

A policy is a generator. The runner resumes it whenever something has changed, and the run is
over when it returns.
"""

import math
from collections.abc import Iterator

from lrpdsl.features import BUILT_IN
from lrpdsl.run.call import BackEndCall
from lrpdsl.run.launcher import Launcher

# Sizes, in customers.
TINY = 12  # the MILP may prove it before Numba has loaded
SMALL = 30  # the search needs only a moment, so every core can work on the proof
MEDIUM = 50  # the largest at which the MILP may better the bound back end
LARGE = 100  # the largest at which the MILP may find what the others cannot
HUGE = 800  # above it the bound back end has no use for plans, and soon ends

HEAD_START = 1.5  # the MILP's, in seconds, on a tiny problem
GROWTH = 3.0  # of the search's turns, from one to the next
SHORTEST_TURN = 0.2

# Shares of the time limit.
OPENING = 0.1
TRIAL = 0.2  # before a prover that trails the best bound is judged
LONG_TRIAL = 0.45  # before the one that holds it is

WORTHWHILE = 0.02  # the part of the gap that a prover must be on course to close


def policy(launcher: Launcher) -> Iterator[None]:
    method = launcher.settings.method
    if launcher.has("cluster"):
        launcher.start("cluster", 0)
    if method == "all":
        yield from _Sharing(launcher).steps()
        return
    if method == "bound":
        _start_quick_bound(launcher)
    launcher.start(method, launcher.settings.threads)
    while launcher.running():
        yield


def _start_quick_bound(launcher: Launcher) -> None:
    """It takes a moment, so it gets no core. On a huge problem it is the default bound itself."""
    if len(launcher.ledger.problem.customers) <= HUGE or launcher.settings.bound == "columns":
        launcher.start("quick", 0)


class _Sharing:
    """The method `all`. The MILP and the bound back end, the provers, each get one long turn."""

    def __init__(self, launcher: Launcher) -> None:
        self.launcher = launcher
        self.ledger = launcher.ledger
        self.settings = launcher.settings
        self.size = len(launcher.ledger.problem.customers)
        self.extended = any(type(each) not in BUILT_IN for each in launcher.ledger.problem.variants)
        self.waiting: list[str] = []
        limit = self.settings.time_limit
        self.search_seconds = min(OPENING * limit, max(SHORTEST_TURN, self.size**2 / 800))
        if self.settings.iterations:
            self.search_seconds = limit / 2

    def steps(self) -> Iterator[None]:
        launcher = self.launcher
        # An extension's MILP block may be too strict, which only a plan from the search can show.
        if self.size <= TINY and not self.extended and not self.settings.asks_for("heuristic"):
            milp = launcher.start("milp", 1)
            while milp.running and milp.age < min(HEAD_START, self.settings.time_limit / 3):
                yield
            # With one core it makes way, since the bound back end may need much less time.
            milp.dismissed = self.settings.threads == 1
            yield  # so that a proof ends the run here
        _start_quick_bound(launcher)
        if self.size > HUGE and launcher.idle_cores > 1:
            launcher.start("bound", 1)
        opening = launcher.start("heuristic", max(1, launcher.idle_cores), self.search_seconds)
        while opening.running:
            yield
        yield
        had_its_turn = {
            turn.name for turn in launcher.calls if not turn.dismissed or turn.exhausted
        }
        self.waiting = [name for name in self._provers() if name not in had_its_turn]
        while True:
            if launcher.remaining > 0:
                self._relieve_a_prover()
                self._start_provers()
                self._resume_search()
            if not launcher.running():
                return
            yield

    def _provers(self) -> list[str]:
        """The provers that are worth a turn, the more promising first."""
        if self.size > MEDIUM and not self._milp_matters():
            self.ledger.add_note(
                f"the MILP was left out: it is of little use at {self.size} customers"
            )
            return ["bound"]
        # The bound back end drops an extension's rules, so only the MILP can close that gap.
        milp_first = self.extended and self.size <= SMALL
        return ["milp", "bound"] if milp_first else ["bound", "milp"]

    def _milp_matters(self) -> bool:
        """Whether the MILP has a claim to a core, rather than only to one that is spare."""
        if self.size <= SMALL or self.settings.asks_for("milp"):
            return True
        return self.size <= (LARGE if self.ledger.best is None else MEDIUM * self.extended)

    def _search_goes_on(self) -> bool:
        turns = self.launcher.calls_of("heuristic")
        return not self.settings.iterations and not any(turn.exhausted for turn in turns)

    def _start_provers(self) -> None:
        launcher = self.launcher
        reserved = self.size > SMALL and self._search_goes_on()
        places = max(1, self.settings.threads - reserved)
        while (
            self.waiting
            and launcher.idle_cores > 0
            and len(launcher.running("milp", "bound")) < places
        ):
            launcher.start(self.waiting.pop(0), 1)

    def _resume_search(self) -> None:
        """Give the idle cores to the search."""
        launcher, idle = self.launcher, self.launcher.idle_cores
        if idle <= 0 or launcher.remaining < SHORTEST_TURN or not self._search_goes_on():
            return
        if searching := launcher.running("heuristic"):
            seconds = searching[0].remaining()
            if seconds >= SHORTEST_TURN:
                launcher.start("heuristic", idle, seconds)
            return
        # One long turn gives the best plan, but only at its end. Turns that grow give good plans
        # early too, which pays if a proof may end the run.
        self.search_seconds *= GROWTH
        may_end_early = self.size <= LARGE or self.settings.gap > 0
        last = not may_end_early or launcher.remaining < 2 * self.search_seconds
        launcher.start("heuristic", idle, math.inf if last else self.search_seconds)

    def _relieve_a_prover(self) -> None:
        """Stop the weaker prover if its core would do more good elsewhere."""
        provers = self.launcher.running("milp", "bound")
        if not provers or any(turn.dismissed for turn in provers):
            return
        now = self.ledger.clock.elapsed()
        weaker = min(provers, key=lambda turn: turn.bound_at(now))
        # On a small problem, the last prover is the only hope of a proof, however far behind.
        last_hope = len(provers) == 1 and not self.waiting and self._milp_matters()
        trails = weaker.bound_at(now) < self.ledger.bound and not last_hope
        if weaker.age < (TRIAL if trails else LONG_TRIAL) * self.settings.time_limit:
            return
        # Column generation can work for long before it passes the quick bound.
        warming_up = weaker.name == "bound" and (
            weaker.bound_at(now) <= self.ledger.account("quick").bound
        )
        if warming_up and weaker.age < LONG_TRIAL * self.settings.time_limit:
            return
        if self._is_crowded():
            weaker.dismissed = self._promise(weaker) < 1
        elif self._search_goes_on() and not warming_up:
            search_gains = self.ledger.account("heuristic").improved_at > now / 2
            weaker.dismissed = (trails or search_gains) and self._promise(weaker) < WORTHWHILE

    def _is_crowded(self) -> bool:
        """Whether a back end with a claim to a core has none."""
        if self.launcher.idle_cores > 0:
            return False
        if "bound" in self.waiting or ("milp" in self.waiting and self._milp_matters()):
            return True
        needs_more = self.size > TINY or self.ledger.best is None
        return needs_more and self._search_goes_on() and not self.launcher.running("heuristic")

    def _promise(self, turn: BackEndCall) -> float:
        """The part of the gap that `turn` will close, at the pace of its second half so far."""
        now, half = self.ledger.clock.elapsed(), turn.age / 2
        earlier, latest = turn.bound_at(now - half), turn.bound_at(now)
        if self.ledger.best is None or latest == -math.inf:
            # There is no gap to measure. A prover with no plan in sight may yet show there is none.
            return WORTHWHILE if self.ledger.best is None else 0.0
        expected = latest + (latest - earlier) * self.launcher.remaining / half
        gap = self.ledger.cost - self.ledger.bound
        return (expected - self.ledger.bound) / gap if gap > 0 else 0.0
