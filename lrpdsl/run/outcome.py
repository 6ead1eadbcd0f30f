"""From the ledger of a finished run to its result."""

import math
from collections.abc import Iterator

from lrpdsl.features import rules_involved
from lrpdsl.report import MethodResult, Progress, Result, finite, gap_between, is_proved, status_of
from lrpdsl.report.tracing import itinerary
from lrpdsl.run.launcher import Launcher
from lrpdsl.run.ledger import TITLES
from lrpdsl.runtime.garbage import uncollected

BACK_ENDS = ("heuristic", "milp", "bound")
MOST_VIOLATIONS = 10
LONGEST_HISTORY = 500


@uncollected()
def conclude(
    launcher: Launcher, obstacles: list[str], history: list[Progress], stopped: bool
) -> Result:
    ledger, problem = launcher.ledger, launcher.ledger.problem
    best, cost = ledger.best, ledger.cost
    bound = math.inf if obstacles else min(ledger.bound, cost)
    status = status_of(cost, bound, ledger.unit)
    methods = tuple(_methods(launcher, cost))
    notes = (*ledger.notes, *_unheeded(launcher, status))
    faults = tuple(ledger.faults.copy().values())
    reasons = obstacles or [
        f"{TITLES[method.name]} proved that no plan meets all the rules together"
        for method in methods
        if method.status == "infeasible"
    ]
    if status == "unknown":
        reasons = [_why_unknown(launcher, stopped, bool(methods)), *notes, *faults]
    looked_for_plans = methods and not stopped and launcher.settings.method != "bound"
    if best is None and not obstacles and (status == "infeasible" or looked_for_plans):
        reasons += rules_involved(problem)
    if best is None:
        reasons = [*reasons, *_nearest_miss(ledger.nearest_miss)]
    return Result(
        status=status,
        cost=finite(cost),
        lower_bound=finite(bound),
        gap=gap_between(cost, bound, ledger.unit),
        costs={} if best is None else dict(best.costs),
        totals={} if best is None else dict(best.totals),
        plan=None if best is None else best.scheduled.plan.named(problem),
        reasons=tuple(reasons),
        methods=methods,
        notes=notes,
        warnings=tuple(ledger.warnings),
        faults=faults,
        seconds=ledger.clock.elapsed(),
        stopped=stopped,
        history=_thinned([without_refuted(each, bound, ledger.unit) for each in history]),
        title=problem.title,
        scenario=problem.scenario,
        itinerary=itinerary(problem, best),
    )


def _methods(launcher: Launcher, best_cost: float) -> Iterator[MethodResult]:
    """An entry for each back end that ran, together with its assistants."""
    settings, unit = launcher.settings, launcher.ledger.unit
    entries = {name: [name, *launcher.assistants_of(name)] for name in BACK_ENDS}
    if settings.is_named("bound"):
        entries |= {"bound": ["bound"], "quick": ["quick"]}
    for name, parts in entries.items():
        if all(call.left_out for call in launcher.calls_of(*parts)):
            continue
        accounts = {part: launcher.ledger.account(part) for part in parts}
        prover = max(parts, key=lambda part: accounts[part].bound)
        cost, bound = min(each.cost for each in accounts.values()), accounts[prover].bound
        if is_proved(best_cost, bound, unit):
            cost = best_cost  # it proved the optimum, whoever found the plan
        bound = min(bound, best_cost)
        using = settings.using(prover) if prover in BACK_ENDS else prover
        figures = finite(cost), finite(bound), launcher.seconds_of(*parts)
        yield MethodResult(name, using, status_of(cost, bound, unit), *figures)


def _unheeded(launcher: Launcher, status: str) -> Iterator[str]:
    """Notes on settings that this run could not honour, though its method uses them."""
    settings = launcher.settings
    for name in BACK_ENDS:
        if settings.method in ("all", name) and not launcher.calls_of(name):
            for setting in settings.asks_for(name):
                early = f"the run ended before {TITLES[name]} began"
                yield f"{settings.quote(setting)} had no effect: {early}"
    kept = settings.time_limit - launcher.limit()
    if kept > settings.time_limit / 2 and status == "feasible":
        yield f"so large a result may take {kept:.0f} s to write: raise the time limit to search on"
    searches = launcher.calls_of("heuristic")
    cut_short = bool(searches) and not searches[0].time_to_spare
    if settings.iterations and cut_short and status != "optimal":
        yield f"the heuristic was stopped before its {settings.iterations} iterations were done"


def _why_unknown(launcher: Launcher, stopped: bool, anything_ran: bool) -> str:
    if stopped:
        return "the run was stopped before it found a plan"
    if not anything_ran:
        return "no method could run"
    if launcher.settings.method == "bound":
        return "the method 'bound' looks for a lower bound, and came across no plan"
    seconds = launcher.ledger.clock.elapsed()
    return f"no plan was found in {seconds:.1f} s, and there is no proof that none exists"


def _nearest_miss(violations: tuple[str, ...]) -> Iterator[str]:
    yield from (f"in the nearest attempt, {each}" for each in violations[:MOST_VIOLATIONS])
    if len(violations) > MOST_VIOLATIONS:
        yield f"the nearest attempt has {len(violations)} violations in all"


def _thinned(history: list[Progress]) -> tuple[Progress, ...]:
    """Evenly spaced entries, with the first and the last."""
    step = math.ceil(len(history) / (LONGEST_HISTORY - 1)) or 1
    return (*history[:-1:step], *history[-1:])


def without_refuted(entry: Progress, bound: float, unit: float) -> Progress:
    refuted = entry.lower_bound is not None and not is_proved(entry.lower_bound, bound, unit)
    return Progress(entry.seconds, entry.cost, None, None) if refuted else entry
