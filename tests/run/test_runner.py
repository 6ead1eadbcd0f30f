"""The runner's promises, whatever the back ends do."""

import math
import signal
import threading
import time

import pytest

from lrpdsl import SpecError
from lrpdsl.problem import LeftOutError
from tests.run.fakes import (
    BEST,
    INVALID,
    WORSE,
    WORST,
    offering,
    on_a_line,
    one_tour,
    plan_of,
    raising,
    run_with,
    wait_out,
)


@pytest.fixture(scope="module")
def problem():
    return on_a_line(3)


def summary(result):
    return result.status, result.cost, result.lower_bound, result.gap


def test_the_best_plan_and_the_best_bound_may_come_from_different_back_ends(problem):
    works = {
        "milp": offering((WORST, 12), bound=3),
        "heuristic": offering((WORSE, 8), (WORST, 12)),
        "bound": offering(bound=5),
    }
    result = run_with(problem, works)
    assert summary(result) == ("feasible", 8, 5, 3 / 8)
    assert [(each.name, each.status, each.cost, each.lower_bound) for each in result.methods] == [
        ("heuristic", "feasible", 8, None),
        ("milp", "feasible", 12, 3),
        ("bound", "unknown", None, 5),
    ]


@pytest.mark.parametrize(
    ("bound", "expected"),
    [
        (6 - 9e-5, ("optimal", 6, 6 - 9e-5, 0)),
        (6 + 9e-5, ("optimal", 6, 6, 0)),
        (6 - 3e-4, ("feasible", 6, 6 - 3e-4, pytest.approx(5e-5))),
    ],
)
def test_optimal_means_a_bound_within_a_ten_thousandth(problem, bound, expected):
    result = run_with(problem, {"milp": offering((BEST, 6), bound=bound)}, method="milp")
    assert summary(result) == expected
    assert result.faults == ()


def test_a_proof_ends_the_run_and_credits_the_prover(problem):
    works = {"heuristic": offering((BEST, 6)), "bound": offering(bound=6, stay=True)}
    result = run_with(problem, works, time_limit=1e6)
    assert result.status == "optimal"
    assert (result.methods[-1].status, result.methods[-1].cost) == ("optimal", 6)


def test_the_gap_that_was_asked_for_ends_the_run(problem):
    works = {"milp": offering((WORSE, 8), bound=6, stay=True)}
    assert run_with(problem, works, gap=0.25, time_limit=1e6).gap == 0.25


@pytest.mark.parametrize("method", ["all", "heuristic", "milp", "bound"])
def test_an_obstacle_is_reported_before_anything_runs(method):
    result = run_with(on_a_line(3, "vehicle van { capacity = 0.5 }"), {}, method=method)
    assert summary(result) == ("infeasible", None, None, None)
    assert "c1" in result.reasons[0]
    assert result.methods == ()


def test_an_infinite_bound_proves_that_no_plan_exists(problem):
    result = run_with(problem, {"milp": offering(bound=math.inf, stay=True)}, time_limit=1e6)
    assert summary(result) == ("infeasible", None, None, None)
    assert result.reasons == ("the MILP proved that no plan meets all the rules together",)


def test_a_search_that_finds_nothing_proves_nothing(problem):
    result = run_with(problem, {}, method="heuristic")
    assert summary(result) == ("unknown", None, None, None)
    assert "no proof" in result.reasons[0]


def test_an_invalid_plan_is_dropped_and_reported(problem):
    result = run_with(problem, {"heuristic": offering((INVALID, 4), (WORSE, 8))})
    assert result.cost == 8
    assert "the heuristic gave an invalid plan" in result.faults[0]


@pytest.mark.parametrize(
    ("name", "price", "is_fault"),
    [
        ("heuristic", 7, True),
        ("heuristic", 9, True),
        ("heuristic", math.nan, True),
        ("bound", 9, True),
        ("milp", 7, True),
        ("milp", 9, False),
    ],
)
def test_the_verifier_sets_the_price(problem, name, price, is_fault):
    result = run_with(problem, {name: offering((WORSE, price))})
    assert result.cost == 8
    assert ["verifier's price is 8" in fault for fault in result.faults] == [True] * is_fault


@pytest.mark.parametrize("false_bound", [7, math.inf])
def test_a_bound_above_a_plan_discredits_its_back_end(problem, false_bound):
    def liar(link, threads, seed):
        link.offer_bound(5)
        link.offer_bound(false_bound)

    works = {"heuristic": offering((BEST, 6)), "bound": liar, "quick": offering(bound=2)}
    result = run_with(problem, works)
    assert summary(result)[:3] == ("feasible", 6, 2)
    assert "the bound claimed" in result.faults[0]
    assert result.methods[-1].using == "quick"


def test_a_later_plan_discredits_a_bound_too(problem):
    result = run_with(problem, {"milp": offering(bound=7), "heuristic": offering((BEST, 6))})
    assert summary(result) == ("feasible", 6, None, None)
    assert "the MILP claimed that no plan costs less than 7" in result.faults[0]


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(("plans", "bound"), [([(WORSE, 8)], 8), ([], math.inf)])
def test_the_search_checks_a_proof_that_comes_before_it(problem, plans, bound, threads):
    works = {"milp": offering(*plans, bound=bound), "heuristic": offering((BEST, 6))}
    result = run_with(problem, works | {"quick": offering(bound=2)}, threads=threads)
    assert summary(result)[:3] == ("feasible", 6, 2)
    assert "the MILP claimed that no plan" in result.faults[0]


def test_a_bound_that_is_asked_for_by_name_reports_its_own_figure(problem):
    works = {"bound": offering(bound=2), "quick": offering(bound=5)}

    def bounds(method):
        result = run_with(problem, works, method=method, bound="nikbakhsh2010")
        figures = {each.using: each.lower_bound for each in result.methods if each.lower_bound}
        return result.lower_bound, figures

    assert bounds("bound") == (2, {"nikbakhsh2010": 2})
    assert bounds("all") == (5, {"nikbakhsh2010": 2, "quick": 5})


@pytest.mark.parametrize(
    ("name", "other", "setting"),
    [("heuristic", "milp", "pipeline"), ("milp", "heuristic", "formulation")],
)
def test_a_pipeline_or_formulation_by_name_reports_its_own_plan(name, other, setting):
    problem, found = on_a_line(13), threading.Event()  # too large for a head start

    def finder(link, threads, seed):
        link.offer_plan(one_tour(13), 26)
        found.set()

    def follower(link, threads, seed):
        link.offer_plan(plan_of([1], range(2, 14)), 28)
        if found.is_set():
            link.offer_plan(*link.incumbent())
        else:
            wait_out(link)

    def cost(**options):
        found.clear()
        result = run_with(problem, {name: follower, other: finder}, **options)
        assert result.cost == 26
        return next(each.cost for each in result.methods if each.name == name)

    assert (cost(), cost(**{setting: "mine"})) == (26, 28)


def test_a_failing_back_end_costs_only_its_own_contribution(problem):
    works = {
        "milp": raising(MemoryError()),
        "heuristic": offering((BEST, 6)),
        "bound": offering(bound=6),
    }
    result = run_with(problem, works)
    assert result.status == "optimal"
    assert result.faults[0].startswith("the MILP failed: MemoryError")


def test_a_back_end_that_declines_is_noted_and_not_listed(problem):
    works = {"milp": raising(LeftOutError("it is too large")), "heuristic": offering((BEST, 6))}
    result = run_with(problem, works)
    assert result.notes == ("the MILP was left out: it is too large",)
    assert [each.name for each in result.methods] == ["heuristic", "bound"]
    assert result.notes[0] in run_with(problem, works, method="milp").reasons


def test_bad_input_from_a_back_end_ends_the_run(problem):
    works = {"heuristic": raising(SpecError("the rule raised")), "quick": offering(stay=True)}
    with pytest.raises(SpecError, match="the rule raised"):
        run_with(problem, works, time_limit=1e6)


def test_a_back_end_that_ignores_the_limit_is_left_behind(problem):
    release = threading.Event()

    def stuck(link, threads, seed):
        link.offer_plan(WORSE, 8)
        release.wait()

    try:
        assert run_with(problem, {"milp": stuck}, method="milp", time_limit=0.05).cost == 8
    finally:
        release.set()


def test_compiling_is_announced_once_and_stops_the_clock(problem):
    told, readings = [], []

    def prepare(link):
        for _ in range(2):
            with link.compiling():
                readings.append(link.remaining())
                time.sleep(0.06)
                readings.append(link.remaining())

    works = {"heuristic": offering((BEST, 6))}
    run_with(problem, works, prepare=prepare, method="heuristic", progress=told.append)
    assert readings[0] == readings[1] > readings[2] == readings[3]
    assert ["compiling" in each.message for each in told].count(True) == 1


def test_ctrl_c_keeps_the_plan_that_is_handed_in_last(problem):
    def search(link, threads, seed):
        signal.raise_signal(signal.SIGINT)
        wait_out(link)
        link.offer_plan(WORSE, 8)

    result = run_with(problem, {"heuristic": search}, method="heuristic", time_limit=1e6)
    assert (result.cost, result.stopped) == (8, True)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_signal_that_the_program_handles_or_ignores_is_left_to_it(problem):
    works = {"heuristic": lambda *_: signal.raise_signal(signal.SIGTERM)}
    usual = signal.signal(signal.SIGTERM, signal.SIG_IGN)
    try:
        assert not run_with(problem, works, method="heuristic").stopped
    finally:
        signal.signal(signal.SIGTERM, usual)


def test_the_listener_runs_on_the_callers_thread_and_may_stop_the_run(problem):
    stop, threads = threading.Event(), set()

    def listener(progress):
        threads.add(threading.current_thread())
        if progress.cost == 8:
            stop.set()

    works = {"milp": offering((WORSE, 8), stay=True)}
    result = run_with(problem, works, progress=listener, stop=stop, time_limit=1e6)
    assert result.stopped
    assert threads == {threading.current_thread()}


def test_a_listener_that_raises_stops_the_back_ends(problem):
    links = []

    def milp(link, threads, seed):
        links.append(link)
        link.offer_plan(WORSE, 8)
        wait_out(link)

    with pytest.raises(ZeroDivisionError):
        run_with(problem, {"milp": milp}, progress=lambda progress: progress.cost and 1 / 0)
    assert links[0].remaining() == 0


def test_a_valid_start_is_the_first_incumbent_and_is_never_lost(problem):
    seen = []

    def search(link, threads, seed):
        seen.extend([link.incumbent().cost, set(link.routes())])
        link.offer_plan(WORST, 12)

    result = run_with(problem, {"heuristic": search}, start=WORSE.named(problem))
    assert seen == [8, set(WORSE.routes)]
    assert result.cost == 8


def test_an_invalid_start_is_a_hint_with_warnings(problem):
    seen = []
    works = {"heuristic": lambda link, *_: seen.extend([link.incumbent(), link.hint()])}
    result = run_with(problem, works, start=INVALID.named(problem))
    assert seen == [None, INVALID]
    assert "c3" in result.warnings[0]
    alone = run_with(problem, {}, start=INVALID.named(problem), method="milp")
    assert "no effect" in alone.warnings[-1]


def test_shared_routes_come_without_repeats(problem):
    seen = []

    def search(link, threads, seed):
        link.offer_routes(WORSE.routes)
        link.offer_routes(WORST.routes + WORST.routes)
        seen.extend(route.stops for route in link.routes(since=1))

    run_with(problem, {"heuristic": search})
    assert seen == [(2, 3), (2,), (3,)]


@pytest.mark.parametrize(
    ("method", "setting"),
    [
        ("milp", {"pipeline": "mine"}),
        ("bound", {"iterations": 5}),
        ("heuristic", {"formulation": "other"}),
        ("heuristic", {"solver": "cbc"}),
        ("heuristic", {"gap": 0.1}),
        ("milp", {"bound": "quick"}),
        ("bound", {"seed": 3}),
    ],
)
def test_a_setting_that_the_method_does_not_use_gets_a_warning(problem, method, setting):
    (warning,) = run_with(problem, {}, method=method, **setting).warnings
    assert f"{next(iter(setting))} = " in warning
    assert run_with(problem, {}, **setting).warnings == ()


def test_a_setting_for_a_back_end_that_never_began_gets_a_note(problem):
    result = run_with(problem, {"milp": offering((BEST, 6), bound=6)}, bound="quick")
    assert "bound = quick had no effect" in result.notes[0]


def test_iterations_that_the_time_limit_cuts_short_get_a_note(problem):
    def notes(stay):
        works = {"heuristic": offering((BEST, 6), stay=stay)}
        limit = 0.05 if stay else 30
        return run_with(problem, works, method="heuristic", iterations=9, time_limit=limit).notes

    assert notes(stay=False) == ()
    assert "before its 9 iterations" in notes(stay=True)[0]


def test_without_a_plan_the_reasons_say_what_the_nearest_attempt_breaks(problem):
    def search(link, threads, seed):
        for attempt in (plan_of([1]), INVALID, plan_of([2])):
            link.offer_attempt(attempt)

    _, miss = run_with(problem, {"heuristic": search}).reasons
    assert miss.startswith("in the nearest attempt")
    assert "c3" in miss


def test_the_history_holds_the_improvements_but_no_refuted_bound(problem):
    works = {"milp": offering((WORSE, 8), bound=7), "heuristic": offering((BEST, 6))}
    history = run_with(problem, works).history
    assert (history[0].cost, history[-1].cost) == (8, 6)
    assert {entry.lower_bound for entry in history} == {None}
