"""A small problem with known plans, and stand-ins for the back ends."""

import time

from attrs import evolve

import lrpdsl
from lrpdsl.problem import NodePlan, NodeRoute
from lrpdsl.run.back_ends import back_ends
from lrpdsl.run.runner import run
from lrpdsl.run.settings import RunSettings


def on_a_line(customers, extra=""):
    """A depot at 0, and customers at 1, 2, 3 and so on, which are also their nodes."""
    rows = [{"id": f"c{x}", "x": x, "y": 0, "demand": 1} for x in range(1, customers + 1)]
    depots = [{"id": "D", "x": 0, "y": 0}]
    text = extra if "vehicle" in extra else f"vehicle van {{ capacity = 1000 }}\n{extra}"
    return lrpdsl.loads(text, tables={"depots": depots, "customers": rows})


def plan_of(*routes):
    return NodePlan((0,), tuple(NodeRoute(0, 0, tuple(stops)) for stops in routes))


def one_tour(customers):
    """The optimum, which costs twice the number of customers."""
    return plan_of(range(1, customers + 1))


# For three customers.
BEST = one_tour(3)  # 6
WORSE = plan_of([1], [2, 3])  # 8
WORST = plan_of([1], [2], [3])  # 12
INVALID = plan_of([1, 2])


def offering(*plans, bound=None, stay=False):
    """A back end that offers plans with their prices and a bound, and may use up its time."""

    def work(link, threads, seed):
        for plan, price in plans:
            link.offer_plan(plan, price)
        if bound is not None:
            link.offer_bound(bound)
        if stay:
            wait_out(link)

    return work


def raising(error):
    def work(link, threads, seed):
        raise error

    return work


def wait_out(link):
    while link.remaining() > 0:
        time.sleep(0.002)


def run_with(problem, works, *, prepare=None, start=None, progress=None, stop=None, **options):
    """Run with `works` by back end. One that is not given returns at once, with nothing."""
    settings = RunSettings(**{"threads": 2, "time_limit": 30.0} | options, given=frozenset(options))
    fakes = {
        name: evolve(real, run=works.get(name, offering()), prepare=prepare or (lambda link: None))
        for name, real in back_ends(problem, settings).items()
    }
    return run(problem, settings, fakes, start=start, progress=progress, stop=stop)
