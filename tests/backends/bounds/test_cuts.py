"""The cuts that slow pricing or tell depots apart, where they are found."""

import random

import numpy as np

import lrpdsl
from lrpdsl.backends.bounds.master.table import DayRows
from lrpdsl.backends.bounds.tree import node
from lrpdsl.verifier import verify
from tests.backends.bounds.helpers import prove

VARIANTS = [
    "",
    "travel euclidean { rounding = down, scale = 0.1 }",
    "reload at depot",
    "require sum(stops, demand > 6) <= 2 per route\ncost toll = 9 per leg where to.x > from.x",
]


def with_tight_depots(seed):
    draw = random.Random(seed).randint
    customers = [
        {"id": f"c{row}", "x": draw(0, 60), "y": draw(0, 60), "demand": draw(3, 9)}
        for row in range(13)
    ]
    room = sum(each["demand"] for each in customers) * 2 // 3
    depots = [{"id": f"D{x}", "x": x, "y": 30, "capacity": room} for x in (30, 110)]
    spec = f"vehicle van {{ capacity = 24, fixed_cost = 10 }}\n{VARIANTS[seed % len(VARIANTS)]}"
    return lrpdsl.loads(spec, tables={"depots": depots, "customers": customers})


def test_they_are_found_and_the_best_plan_obeys_them(monkeypatch):
    found = {"subset_rows": [], "overflow_cuts": []}

    def recording(name, separate):
        def record(day, *rest):
            cuts = separate(day, *rest)
            found[name] += cuts
            rows, _, counts = DayRows(day.layout, cuts).counts(day.space.appraise(best.routes))
            sums = np.bincount(rows, counts, len(cuts))
            assert all(cut.lower <= own <= cut.upper for cut, own in zip(cuts, sums, strict=True))
            return cuts

        return record

    for name in found:
        monkeypatch.setattr(node, name, recording(name, getattr(node, name)))
    for seed in range(8):
        problem = with_tight_depots(seed)
        result = lrpdsl.solve(problem, method="heuristic", iterations=3000, threads=1)
        best = verify(problem, result.plan).scheduled.plan
        assert 0.9 * result.cost < prove(problem, patience=1200).bound <= result.cost + 1e-6
    assert min(map(len, found.values())) > 8
