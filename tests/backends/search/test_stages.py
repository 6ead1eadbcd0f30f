import pytest

import lrpdsl
from lrpdsl import Field, Stage
from lrpdsl.backends.search.stages.relocate import Relocate
from tests.backends.search.problems import VAN, scattered, searched


def run_pipeline(stages, iterations=6000, extensions=(), **sizes):
    problem = scattered(f"{VAN}pipeline mine = {stages}", extensions=extensions, **sizes)
    return searched(problem, iterations, pipeline="mine")


@pytest.mark.parametrize("stage", ["locate", "race", "relocate", "anneal", "divide", "evolve"])
def test_each_stage_alone_betters_the_first_plan(stage):
    sizes = {"customers": 60, "depots": 14}
    assert run_pipeline(stage, **sizes).cost < run_pipeline("construct", **sizes).cost


def test_two_threads_that_each_close_a_depot_far_apart_both_have_their_way():
    # Two towns, each with a cheap depot and a dear one that starts with the town's route.
    depots = [
        {"id": f"{kind}{x}", "x": x, "y": y, "opening_cost": cost}
        for x in (0, 10_000)
        for kind, y, cost in [("cheap", 1, 1), ("dear", -1, 500)]
    ]
    customers = [{"id": f"c{x}", "x": x, "y": 0, "demand": 1} for x in (0, 10_000)]
    tables = {"depots": depots, "customers": customers}

    class Misplace(Stage):
        fields = [Field("stage", "share", float, 0.0)]

        def run(self, search):
            for cheap, dear, customer in (0, 1, 4), (2, 3, 5):
                search.plan.add_route(dear, 0, [customer])
                search.plan.close(cheap)
            search.plan.keep()

    class Look(Misplace):
        def run(self, search):
            Relocate()._try(search, [frozenset({0, 1}), frozenset({2, 3})])
            seen.append(search.present.open_depots)

    seen, text = [], f"{VAN}pipeline mine = misplace -> look"
    searched(
        lrpdsl.loads(text, tables=tables, extensions=[Misplace, Look]), threads=2, pipeline="mine"
    )
    assert seen == [{0, 2}]


def test_recombining_finds_a_plan_that_no_single_run_found():
    # It spends no iterations, so the earlier stage runs as it did alone.
    warm = "anneal(hot = 1, cold = 1)"
    alone = run_pipeline(warm, 20_000, customers=80, depots=1)
    both = run_pipeline(f"{warm} -> recombine(share = 0)", 20_000, customers=80, depots=1)
    assert both.cost < alone.cost


class Reinsert(Stage):
    """Takes out a few random customers, and keeps the plan if it is no worse."""

    fields = [Field("stage", "count", int, 4)]

    def run(self, search):
        plan, nodes = search.plan, list(search.problem.customer_nodes)
        while not search.finished:
            before = plan.value
            plan.remove(search.random.choice(nodes, self.settings["count"], replace=False))
            if plan.value <= before:
                plan.keep()
            else:
                plan.undo()


def test_a_users_stage_improves_the_plan_and_honours_the_variants():
    text = "vehicle van { capacity = 60, max_stops = 4 }\npipeline mine = reinsert(count = 6)"
    problem = scattered(text, extensions=[Reinsert])
    result = searched(problem, 600, pipeline="mine")
    assert max(len(route.stops) for route in result.plan.routes) == 4
    assert result.cost < searched(problem, 1, pipeline="mine").cost


def test_a_users_stage_hides_a_built_in_one_of_its_name_but_not_another_of_the_users():
    ran = []

    class Evolve(Stage):
        def run(self, search):
            ran.append(self.name)

    class Twin(Evolve):
        name = "evolve"

    run_pipeline("evolve", extensions=[Evolve])
    assert ran == ["evolve"]
    with pytest.raises(lrpdsl.SpecError, match="a stage named 'evolve' exists already"):
        run_pipeline("evolve", extensions=[Evolve, Twin])


def probed(probe, **sizes):
    class Probe(Stage):
        def run(self, search):
            probe(search.plan, search.problem)

    return run_pipeline("probe", extensions=[Probe], **sizes)


def test_undo_returns_to_the_plan_last_kept():
    seen = []

    def probe(plan, problem):
        seen.append((plan.routes, plan.cost))
        plan.add_route(3, 0, problem.customer_nodes[:3])
        plan.close(0)
        seen.append((plan.routes, plan.cost))
        plan.undo()
        seen.append((plan.routes, plan.cost))

    probed(probe)
    assert seen[0] == seen[2] != seen[1]


def test_an_overloaded_route_is_priced_as_infeasible_and_never_reported():
    seen = []

    def probe(plan, problem):
        plan.add_route(0, 0, problem.customer_nodes)
        seen.append((len(plan.routes), plan.feasible, plan.value > plan.cost))
        plan.keep()

    assert len(probed(probe).plan.routes) > 1
    assert seen == [(1, False, True)]


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda plan: plan.remove([0]), "0 is no customer"),
        (lambda plan: plan.remove([10**6]), "1000000 is no customer"),
        (lambda plan: plan.open(-1), "-1 is no depot"),
        (lambda plan: plan.add_route(0, 1, [5]), "1 is no vehicle type"),
        (lambda plan: plan.add_route(0, 0, [5, 5]), "not distinct customers"),
        (lambda plan: plan.add_route(0, 0, [5, 0, 6]), "allowed reloads"),
        (lambda plan: plan.add_route(0, 0, []), "not distinct customers"),
    ],
)
def test_a_stage_that_names_what_does_not_exist_gets_an_error_with_its_name(edit, cause):
    with pytest.raises(lrpdsl.SpecError, match=f"stage 'probe' raised ValueError: .*{cause}"):
        probed(lambda plan, problem: edit(plan))
