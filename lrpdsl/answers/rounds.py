"""Sharing the time of `explain` among its questions."""

import math
import time
from collections.abc import Collection, Iterator
from itertools import chain
from numbers import Real

from attrs import evolve

from lrpdsl.answers.findings import RUNNERS_UP, Findings
from lrpdsl.answers.inquiry import Inquiry
from lrpdsl.answers.networks import Family
from lrpdsl.answers.side_runs import FEWEST_ITERATIONS
from lrpdsl.problem import Diagnostic, Plan, Problem, SpecError, did_you_mean
from lrpdsl.report import Progress, Result
from lrpdsl.report.layout import money, some_of
from lrpdsl.run.reporter import Listener
from lrpdsl.run.settings import RunSettings
from lrpdsl.verifier.names import spelling_in

EXTRA = 1.8  # times the first run, so that all together take less than three times as long
LEAST_EXTRA = 15.0  # seconds, so that a small problem gets its proofs
SHORTEST = 0.3  # seconds of a run
IDLE_SHARE = 0.03  # of the time, for pricing the best plan with one more depot


class Question:
    """Which depots to explain, and in how many seconds more. Bad input raises `SpecError`."""

    def __init__(self, problem: Problem, names: Collection[str], seconds: float | None) -> None:
        if seconds is not None and not (isinstance(seconds, Real) and 0 < seconds <= 1e9):
            raise SpecError(f"the extra time must be a number of seconds above 0, not {seconds!r}")
        depots, spelling = problem.depots, spelling_in(problem)
        names = [spelling(str(name).strip()) for name in names]
        for name in (name for name in names if name not in depots.row_of):
            remedy = did_you_mean(name, depots.ids) or f"it has {some_of(depots.ids)}"
            raise SpecError(Diagnostic(f"the spec has no depot '{name}'", suggestion=remedy))
        self.depots = sorted({depots.row_of[name] for name in names} or problem.depot_nodes)
        self.seconds, self.is_whole = seconds, not names


class Rounds:
    """Each open question gets an equal share of the time that is left, and then a longer one."""

    def __init__(
        self, inquiry: Inquiry, question: Question, settings: RunSettings, seconds: float
    ) -> None:
        self.inquiry, self.networks, self.question = inquiry, inquiry.networks, question
        self.findings = Findings(self.networks, question.depots, settings.gap)
        self.seconds, self.spent = seconds, 0.0
        if iterations := settings.iterations:
            share = round(EXTRA * iterations / len(question.depots))
            iterations = min(iterations, max(share, FEWEST_ITERATIONS))
        self.settings = evolve(settings, iterations=iterations, scheduler=None, writes_files=False)
        self.labels: dict[Plan, str] = {}  # of the run that found each best plan
        self._given: dict[Family, float] = {}  # seconds; infinite if more would not help

    def run(self, progress: Listener | None, first: Result) -> None:
        def tell(family: Family) -> None:
            if progress:
                cost, news = self.networks.ranking[0].cost, self._news(family)
                progress(Progress(first.seconds + self.spent, cost, first.lower_bound, None, news))

        self._try_idle_depots()
        for family in chain(self._first_plans(), self._turns()):
            tell(family)
        self._try_idle_depots()

    def _first_plans(self) -> Iterator[Family]:
        """A short search for each reversal without a plan, which no slow machine cuts shorter."""
        if self.settings.method not in ("all", "heuristic"):
            return
        brief = evolve(self.settings, method="heuristic", iterations=FEWEST_ITERATIONS)
        for family in self.findings.open_reversals():
            if self.inquiry.is_stopped() or (left := self.seconds - self.spent) <= 0:
                return
            if self.networks.best(family) is None:
                self._solve(family, evolve(brief, time_limit=max(left, SHORTEST)))
                yield family

    def _turns(self) -> Iterator[Family]:
        while not self.inquiry.is_stopped() and (left := self.seconds - self.spent) >= SHORTEST:
            if not (waiting := self._waiting()):
                break
            family = min(waiting, key=lambda each: self._given.get(each, 0.0))
            had = self._given.get(family, 0.0)
            rivals = sum(self._given.get(each, 0.0) <= 2 * had for each in waiting)
            if self.question.is_whole and not had and len(family.opened | family.closed) == 1:
                rivals += RUNNERS_UP
            seconds = min(max(left / rivals, 2 * had, SHORTEST), left)
            if seconds < 2 * had and self.networks.best(family):  # a proof would get no further
                break
            spent = self.spent
            self._solve(family, evolve(self.settings, time_limit=seconds), waiting[family])
            self._given[family] = seconds if self.spent - spent >= 0.8 * seconds else math.inf
            yield family

    def _solve(self, family: Family, settings: RunSettings, enough: float = math.inf) -> None:
        began = time.monotonic()
        result = self.inquiry.solve(family, settings, enough)
        self.spent += min(time.monotonic() - began, result.seconds + 1)  # less any compiling
        self.findings.note(family, result)
        self.labels.setdefault(self.networks.ranking[0].plan, self._label(family))

    def _waiting(self) -> dict[Family, float]:
        """The families that are not settled, each with a bound that would do."""
        reversals = dict.fromkeys(self.findings.open_reversals(), math.inf)
        if untried := {x: enough for x, enough in reversals.items() if x not in self._given}:
            return untried
        others = self.findings.open_runners_up() if self.question.is_whole else {}
        likely = {
            family: enough
            for family, enough in others.items()
            if family not in self._given and self.networks.estimate(family) < enough
        }
        found = likely or reversals or others
        return {x: enough for x, enough in found.items() if self._given.get(x, 0) < math.inf}

    def _try_idle_depots(self) -> None:
        began = time.monotonic()
        for depot in self.question.depots:
            if time.monotonic() - began > IDLE_SHARE * self.seconds:
                break
            if depot not in self.networks.ranking[0].depots:
                self.inquiry.try_idle(depot)
        self.spent += time.monotonic() - began

    def _news(self, family: Family) -> str:
        cost, is_ruled_out = self.networks.cost(family), self.networks.bound(family) == math.inf
        lacking = "no plan exists" if is_ruled_out else "no plan was found yet"
        return f"{self._label(family)}: {money(cost) if cost < math.inf else lacking}"

    def _label(self, family: Family) -> str:
        if len(depots := [*family.opened, *family.closed]) > 1:
            return "other sets"
        name = self.networks.problem.depots.ids[depots[0]]
        return f"with {name}" if family.opened else f"without {name}"
