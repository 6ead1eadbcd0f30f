"""Who gets which cores, and for how long.

A policy is a generator. The runner resumes it whenever something has changed, and the run is
over when it returns.
"""

import math
from collections.abc import Iterator

from lrpdsl.run.call import BackEndCall
from lrpdsl.run.effort import SHORTEST_CALL, Assisting, Need, Proving, Searching
from lrpdsl.run.launcher import Launcher

# Shares of the time limit.
TRIAL = 0.2  # before a prover that trails the best bound is judged
LONG_TRIAL = 0.45  # before the one that holds it is

WORTHWHILE = 0.02  # the part of the gap that a prover must be on course to close
STALLED = 0.05  # the part of the gap that a call of the search must close, to keep its core
LOAN = 6  # times that call: how long its core is lent otherwise


def policy(launcher: Launcher) -> Iterator[None]:
    method = launcher.settings.method
    if method == "all":
        yield from _Sharing(launcher).steps()
        return
    for name in launcher.assistants_of(method):
        launcher.start(name, 0)
    launcher.start(method, launcher.settings.threads)
    while launcher.running() and not launcher.is_settled:
        yield


class _Sharing:
    """The method `all`: the search goes first and last, and each prover gets one long call."""

    def __init__(self, launcher: Launcher) -> None:
        self.launcher, self.ledger, self.settings = launcher, launcher.ledger, launcher.settings
        ((self.search, self.searching),) = launcher.efforts(Searching).items()
        self.provers = launcher.efforts(Proving)
        self.waiting: list[str] = []
        self.search_seconds = self.searching.first_seconds
        self.cost_before_turn = math.inf
        self.borrower: BackEndCall | None = None

    def steps(self) -> Iterator[None]:
        launcher = self.launcher
        yield from self._head_starts()
        yield from self._first_search()
        if launcher.is_settled:
            return
        self._queue_provers()
        while not launcher.is_settled:
            if launcher.remaining > 0:
                self._relieve_a_prover()
                self._start_provers()
                self._lend_a_core()
                self._resume_search()
            if not launcher.running():
                return
            yield

    def _head_starts(self) -> Iterator[None]:
        for name, effort in self.provers.items():
            if effort.head_start:
                call = self.launcher.start(name, 1)
                while call.running and call.age < effort.head_start:
                    if self.launcher.is_settled:
                        break
                    yield
                # With one core it makes way, since another prover may need much less time.
                call.dismissed = self.settings.threads == 1
                yield

    def _first_search(self) -> Iterator[None]:
        """No proof ends the run before the search has had a moment to contradict it."""
        launcher = self.launcher
        if not launcher.is_settled:
            for name in launcher.efforts(Assisting):
                launcher.start(name, 0)
        call = launcher.start(self.search, max(1, launcher.idle_cores), self.search_seconds)
        while call.running and not (launcher.is_settled and call.worked >= SHORTEST_CALL):
            if self.ledger.best or call.age > LONG_TRIAL * self.settings.time_limit:
                for name, effort in self.provers.items():
                    if effort.beside and not launcher.calls_of(name):
                        launcher.start(name, 0, effort.beside)
            yield
        yield

    def _queue_provers(self) -> None:
        launcher = self.launcher
        for name in launcher.efforts(Assisting):
            if not launcher.calls_of(name):  # a proof seemed to make it needless
                launcher.start(name, 0)
        for name in sorted(self.provers, key=lambda name: self.provers[name].rank):
            if self._need(name) is Need.NO_CORE:
                size = len(self.ledger.problem.customers)
                self.ledger.leave_out(name, f"it is of little use at {size} customers")
            elif all(call.dismissed and not call.exhausted for call in launcher.calls_of(name)):
                self.waiting.append(name)

    def _need(self, name: str) -> Need:
        effort = self.provers.get(name, self.searching)
        return effort.need(self.ledger.best is not None)

    def _search_goes_on(self) -> bool:
        calls = self.launcher.calls_of(self.search)
        return self.searching.growth > 0 and not any(call.exhausted for call in calls)

    def _start_provers(self) -> None:
        launcher = self.launcher
        reserved = self.searching.keeps_a_core and self._search_goes_on()
        places = max(1, self.settings.threads - reserved) - len(launcher.running(*self.provers))
        for _ in range(min(places, launcher.idle_cores, len(self.waiting))):
            launcher.start(self.waiting.pop(0), 1)

    def _lend_a_core(self) -> None:
        """A search that has stalled leaves one of its cores to a prover for a while."""
        launcher, ledger = self.launcher, self.ledger
        last = launcher.calls_of(self.search)[-1]
        gain = self.cost_before_turn - ledger.cost
        is_stalled = last.ended is not None and gain <= STALLED * (ledger.cost - ledger.bound)
        is_due = ledger.clock.elapsed() < last.began + (1 + LOAN) * self.search_seconds
        if self.borrower and not (is_stalled and is_due and self.borrower.running):
            self.borrower.threads, self.borrower = 1, None
        elif is_stalled and is_due and not self.borrower and launcher.idle_cores > 0:
            for call in launcher.running(*self.provers):
                gap = self.provers[call.name].borrows_below
                if gap and ledger.is_settled(gap):
                    call.threads, self.borrower = 2, call

    def _resume_search(self) -> None:
        """Give the idle cores to the search."""
        launcher, idle = self.launcher, self.launcher.idle_cores
        if idle <= 0 or launcher.remaining < SHORTEST_CALL or not self._search_goes_on():
            return
        if searching := launcher.running(self.search):
            if (seconds := searching[0].remaining()) >= SHORTEST_CALL:
                launcher.start(self.search, idle, seconds)
            return
        self.cost_before_turn = self.ledger.cost
        self.search_seconds *= self.searching.growth
        last = launcher.remaining < 2 * self.search_seconds
        launcher.start(self.search, idle, math.inf if last else self.search_seconds)

    def _relieve_a_prover(self) -> None:
        """Stop the weaker prover if its core would do more good elsewhere."""
        calls = self.launcher.running(*self.provers)
        if not calls or any(call.dismissed for call in calls):
            return
        now = self.ledger.clock.elapsed()
        weaker = min(calls, key=lambda call: call.bound_at(now))
        # Where every prover is worth a core, the last may find a proof, however far behind it is.
        is_last = len(calls) == 1 and not self.waiting
        last_hope = is_last and all(self._need(name) is Need.CORE for name in self.provers)
        trails = weaker.bound_at(now) < self.ledger.bound and not last_hope
        assisted = map(self.ledger.account, self.launcher.assistants_of(weaker.name))
        floor = max((account.bound for account in assisted), default=-math.inf)
        warming_up = self.provers[weaker.name].warms_up and weaker.bound_at(now) <= floor
        trial = TRIAL if trails and not warming_up else LONG_TRIAL
        if weaker.age < trial * self.settings.time_limit:
            return
        if self._is_crowded():
            weaker.dismissed = self._promise(weaker) < 1
        elif self._search_goes_on() and not warming_up:
            search_gains = self.ledger.account(self.search).improved_at > now / 2
            weaker.dismissed = (trails or search_gains) and self._promise(weaker) < WORTHWHILE

    def _is_crowded(self) -> bool:
        """Whether a back end that needs a core has none."""
        is_busy = self.borrower or self.launcher.running(self.search)
        search_waits = self._search_goes_on() and not is_busy
        needs = map(self._need, self.waiting + [self.search] * search_waits)
        return self.launcher.idle_cores <= 0 and Need.CORE in needs

    def _promise(self, call: BackEndCall) -> float:
        """The part of the gap that `call` will close, at the pace of its second half so far."""
        now, half = self.ledger.clock.elapsed(), call.age / 2
        earlier, latest = call.bound_at(now - half), call.bound_at(now)
        if self.ledger.best is None or latest == -math.inf:
            # There is no gap to measure. A prover with no plan in sight may yet show there is none.
            return WORTHWHILE if self.ledger.best is None else 0.0
        expected = latest + (latest - earlier) * self.launcher.remaining / half
        gap = self.ledger.cost - self.ledger.bound
        return (expected - self.ledger.bound) / gap if gap > 0 else 0.0
