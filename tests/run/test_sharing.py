"""How the method `all` shares time and cores, played through on a simulated clock."""

import math
from itertools import pairwise

import pytest
from attrs import define, evolve

from lrpdsl.run.back_ends import back_ends
from lrpdsl.run.call import BackEndCall
from lrpdsl.run.launcher import Launcher
from lrpdsl.run.ledger import Ledger
from lrpdsl.run.outcome import conclude
from lrpdsl.run.settings import RunSettings
from lrpdsl.run.sharing import policy
from lrpdsl.verifier import verify
from tests.run.fakes import on_a_line, one_tour

LIMIT = 100.0
STEP = 0.25


@define
class SimulatedClock:
    now: float = 0.0

    def elapsed(self):
        return self.now


@pytest.fixture
def play(monkeypatch):
    """Run the policy. A prover is a function from its age to its bound, as a part of the optimum,
    or to None once it gives up. If the search `finds` plans, their `excess` is by the time."""
    monkeypatch.setattr(
        BackEndCall, "start", lambda call, _, seconds, seed: call._set_deadline(seconds)
    )

    def run(customers, threads, *, milp=stalled, bound=rising, finds=True, excess=None, **options):
        problem, clock = on_a_line(customers), SimulatedClock()
        ledger = Ledger(problem, clock)
        settings = RunSettings(threads, time_limit=LIMIT, given=frozenset(options), **options)
        works = {"heuristic": None, "milp": milp, "bound": bound, "quick": lambda age: None}
        launcher, best = (
            Launcher(back_ends(problem, settings), settings, ledger),
            verify(problem, one_tour(customers)),
        )
        busy = []
        for _ in policy(launcher):
            busy.append(threads - launcher.idle_cores)
            clock.now += STEP
            for call in launcher.running():
                if call.name == "heuristic" and finds:
                    dearer = excess and evolve(best, cost=best.cost * (1 + excess(clock.now)))
                    ledger.keep(dearer or best)
                share = 0 if call.name == "heuristic" else works[call.name](call.age)
                if call.name == "quick":
                    call.offer_bound(0.5 * best.cost)
                elif share:
                    call.offer_bound(share * best.cost)
                if share is None or call.remaining() == 0:
                    call.ended = clock.now
        return launcher, busy

    return run


def stalled(age):
    return 0.7


def rising(age):
    return 0.9 + 0.05 * age / LIMIT


def order(launcher):
    return [call.name for call in launcher.calls if call.name != "quick"]


def test_a_tiny_problem_that_the_milp_proves_ends_once_the_search_has_tried_it(play):
    launcher, _ = play(5, 2, milp=lambda age: math.inf, finds=False)
    assert [call.name for call in launcher.calls] == ["milp", "heuristic"]
    assert launcher.ledger.clock.now <= 1


def test_after_its_head_start_the_milp_goes_on_only_if_there_is_a_second_core(play):
    assert order(play(5, 2)[0])[:3] == ["milp", "heuristic", "bound"]
    assert len(play(5, 2)[0].calls_of("milp")) == 1
    assert order(play(5, 1)[0])[:4] == ["milp", "heuristic", "bound", "milp"]


def test_a_pipeline_that_was_asked_for_runs_even_on_a_tiny_problem(play):
    launcher, _ = play(5, 2, pipeline="mine")
    assert order(launcher)[0] == "heuristic"


@pytest.mark.parametrize("threads", [1, 2, 3, 8])
@pytest.mark.parametrize("customers", [5, 20, 40, 200])
def test_the_cores_are_all_used_and_hardly_ever_exceeded(play, customers, threads):
    launcher, busy = play(customers, threads)
    assert sum(count > threads for count in busy) * STEP <= 1
    assert sum(count < threads for count in busy) * STEP <= 4
    assert launcher.remaining == pytest.approx(0, abs=1)
    assert len(launcher.calls_of("bound")) == 1


def test_at_a_planners_size_the_search_opens_and_the_bound_gets_one_long_turn(play):
    launcher, _ = play(200, 2)
    assert order(launcher)[:2] == ["heuristic", "bound"]
    assert launcher.calls_of("heuristic")[0].threads == 2
    assert launcher.seconds_of("bound") == pytest.approx(0.9 * LIMIT, abs=1)
    assert launcher.seconds_of("heuristic") == pytest.approx(LIMIT, abs=1)
    assert launcher.ledger.notes == ["the MILP was left out: it is of little use at 200 customers"]


def test_on_one_core_the_search_gets_back_half_of_the_time(play):
    launcher, _ = play(200, 1)
    assert launcher.seconds_of("bound") == pytest.approx(0.45 * LIMIT, abs=1)
    assert launcher.seconds_of("heuristic") == pytest.approx(0.55 * LIMIT, abs=1)


def test_a_prover_on_course_to_close_the_gap_keeps_the_only_core(play):
    launcher, _ = play(20, 1, bound=lambda age: min(1, 0.8 + 0.2 * age / 80))
    assert order(launcher) == ["heuristic", "bound"]
    assert launcher.ledger.is_settled(0)


def test_a_milp_that_trails_and_stalls_gives_its_core_to_the_search(play):
    launcher, _ = play(20, 2)
    assert launcher.seconds_of("milp") == pytest.approx(0.2 * LIMIT, abs=1)
    assert launcher.seconds_of("bound") > 0.95 * LIMIT


def test_on_a_small_problem_the_last_prover_keeps_its_core_though_it_trails(play):
    def gives_up(age):
        return 0.9 if age < 5 else None

    assert play(20, 2, bound=gives_up)[0].seconds_of("milp") > 0.95 * LIMIT
    assert play(40, 2, bound=gives_up)[0].seconds_of("milp") == pytest.approx(0.2 * LIMIT, abs=1)


def test_the_core_of_a_bound_that_gives_up_goes_to_the_search(play):
    launcher, busy = play(200, 2, bound=lambda age: 0.9 if age < 5 else None)
    assert launcher.seconds_of("bound") == 5
    assert sum(count < 2 for count in busy) * STEP <= 1


@pytest.mark.parametrize(
    ("customers", "gap", "ends"),
    [(300, 0, [10, 100]), (300, 0.001, [10, 40, 100]), (200, 0, [10, 40, 100])],
)
def test_a_large_search_is_cut_into_turns_only_for_a_gap_or_with_time_to_spare(
    play, customers, gap, ends
):
    launcher, _ = play(customers, 2, gap=gap)
    assert [call.ended for call in launcher.calls_of("heuristic")] == pytest.approx(ends, abs=1)


@pytest.mark.parametrize(("threads", "seconds"), [(1, 15), (2, 40)])
def test_on_a_huge_problem_the_search_has_every_core_throughout(play, threads, seconds):
    search, bound = play(1000, threads)[0].calls
    assert (search.name, search.threads, search.ended) == ("heuristic", threads, LIMIT)
    assert (bound.name, bound.threads, bound.ended) == ("bound", 0, STEP + seconds)


def test_a_huge_problems_bound_waits_for_the_first_plan(play):
    assert play(1000, 1, finds=False)[0].calls[1].began == pytest.approx(45, abs=1)


@pytest.mark.parametrize(
    ("verifying", "writes_files", "limit"),
    [(0, True, 100), (0.01, False, 99.28), (0.01, True, 98.38), (9, True, 97.12)],
)
def test_time_is_kept_back_for_a_large_result(play, verifying, writes_files, limit):
    launcher, _ = play(1000, 1, writes_files=writes_files)
    launcher.ledger.verifying, launcher.ledger.clock.now = verifying, 10
    assert launcher.remaining == launcher.calls[0].remaining() == pytest.approx(limit - 10)


def test_a_note_says_if_writing_leaves_little_time_to_search(play):
    launcher, _ = play(1000, 1, writes_files=True)
    launcher.ledger.verifying, launcher.settings = 9, evolve(launcher.settings, time_limit=3)
    (note,) = conclude(launcher, [], [], False).notes[-1:]
    assert "may take 2 s to write" in note


def test_column_generation_is_given_time_to_pass_the_quick_bound(play):
    launcher, _ = play(200, 2, bound=lambda age: 0.5 if age < 60 else 0.95)
    assert launcher.ledger.bound == 0.95 * 400


def test_without_a_plan_the_milp_is_tried_at_a_larger_size(play):
    assert "milp" not in order(play(80, 2)[0])
    assert "milp" in order(play(80, 2, finds=False)[0])


def test_a_solver_that_was_asked_for_is_tried_at_any_size(play):
    assert "milp" in order(play(200, 2, solver="cbc")[0])


def test_iterations_allow_the_search_one_turn(play):
    assert order(play(200, 2, iterations=1000)[0]) == ["heuristic", "bound"]


@pytest.mark.parametrize(("share", "lent"), [(0.995, True), (0.9, False)])
def test_a_stalled_search_lends_its_core_to_a_bound_that_is_close(play, share, lent):
    cores = []

    def bound(age):
        cores.append(calls[-1].threads)
        return share

    calls, start = [], Launcher.start
    with pytest.MonkeyPatch.context() as patch:

        def noting(launcher, name, *rest):
            call = start(launcher, name, *rest)
            calls.extend([call] * (name == "bound"))
            return call

        patch.setattr(Launcher, "start", noting)
        _, busy = play(40, 2, bound=bound)
    assert (2 in cores) == lent
    assert max(busy) == 2
    assert ((2, 1) in pairwise(cores)) == lent, "the search gets its core back"
    assert not calls[0].dismissed


@pytest.mark.parametrize(("gain", "last_turn_ends"), [(1e-4, 40), (5e-3, LIMIT)])
def test_a_search_keeps_its_core_while_it_closes_much_of_the_gap(play, gain, last_turn_ends):
    launcher, _ = play(200, 2, bound=lambda age: 0.99, excess=lambda now: gain * (1 - now / LIMIT))
    assert launcher.calls_of("heuristic")[-1].ended == pytest.approx(last_turn_ends, abs=1)
