"""A link that records what a back end offers, and specs to try it on."""

import contextlib
import math
import random
import re
from pathlib import Path

import numpy as np
import pytest
from attrs import evolve

import lrpdsl
from lrpdsl.ir import Resource, Track
from lrpdsl.passes import LiftingLink
from lrpdsl.problem import Incumbent
from lrpdsl.run import back_ends
from lrpdsl.run.back_ends import BOUNDS
from lrpdsl.verifier import verify

CASES = Path(__file__).parents[2] / "cases"


class Recorder:
    """Its time runs out after it has been asked `patience` times, which makes tests repeatable."""

    def __init__(self, problem, patience=20_000, best=None, threads=1):
        self.problem, self.patience, self.best = problem, patience, best
        self.bounds, self.notes, self.threads = [], [], threads

    @property
    def bound(self):
        return max(self.bounds)

    def remaining(self):
        self.patience -= 1
        return 60.0 if self.patience > 0 else 0.0

    def cores(self):
        return self.threads

    def offer_bound(self, bound):
        self.bounds.append(bound)

    def offer_plan(self, plan, cost):
        verdict = verify(self.problem, plan)
        assert verdict.violations == ()
        assert cost == pytest.approx(verdict.cost, abs=1e-5)
        self.best = Incumbent(plan, cost)

    def incumbent(self):
        return self.best

    def routes(self, since=0):
        return self.best.plan.routes[since:] if self.best else ()

    def note(self, sentence):
        self.notes.append(sentence)

    def compiling(self):
        return contextlib.nullcontext()


def lowered(problem):
    return back_ends.lowered(problem).model


def with_fuel(model, rate):
    """Each order pays for the way that it is carried."""
    carried = Track.adding(1, model.node_count, per_distance=rate)
    carried.stops["price"] = model.loads[0].amounts
    return evolve(model, resources=(Resource("fuel", (carried,), np.full(1, np.inf)),))


def prove(problem, bound="default", **link):
    recorder, rewritten = Recorder(problem, **link), back_ends.lowered(problem)
    BOUNDS[bound].run(rewritten.model, LiftingLink(recorder, rewritten))
    return recorder


def case(name):
    """An acceptance case, and its optimum."""
    path = CASES / name
    cost = re.search(r"# expect: cost (\S+)", path.read_text(encoding="utf-8"))
    return lrpdsl.load(path), float(cost[1]) if cost else math.inf


def scattered(
    customers, depots=3, rest="vehicle van { capacity = 30, fixed_cost = 20 }", seed=1, **more
):
    draw = random.Random(seed).randint

    def rows(count, **columns):
        return [
            {"id": str(row), "x": draw(0, 100), "y": draw(0, 100)}
            | {name: draw(*limits) for name, limits in columns.items()}
            for row in range(count)
        ]

    room = 12 * customers // depots
    tables = {
        "depots": rows(depots, opening_cost=(50, 150), capacity=(room, 2 * room)),
        "customers": rows(customers, demand=(1, 9), **more),
    }
    return lrpdsl.loads(rest, tables=tables)


def with_windows(seed, customers=16):
    """Some have open routes, and some no triangle inequality."""
    draw = random.Random(seed).randint
    opens = [draw(0, 300) for _ in range(customers)]
    rows = [
        {"id": f"c{row}", "x": draw(0, 60), "y": draw(0, 60), "demand": draw(1, 9) + 0.0137}
        | {
            "earliest": start,
            "latest": start + draw(60, 200),
            "service": draw(5, 15) + 15 * (seed % 4 < 3),
        }
        for row, start in enumerate(opens)
    ]
    depots = [{"id": f"D{x}", "x": x, "y": 30, "opening_cost": 30} for x in (20, 40)]
    travel = "travel euclidean { rounding = down }" * (seed % 4 == 1)
    spec = f"vehicle van {{ capacity = 30, returns = {str(seed % 7 > 0).lower()} }}\n{travel}"
    return lrpdsl.loads(spec, tables={"depots": depots, "customers": rows})
