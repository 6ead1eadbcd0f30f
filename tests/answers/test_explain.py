"""`explain` against brute force, and what it says."""

import json
import math
import random
import threading
from itertools import combinations
from pathlib import Path

import openpyxl
import pytest
from attrs import evolve

import lrpdsl
from lrpdsl.answers import inquiry, rounds
from lrpdsl.batch.remote_run import with_opening
from lrpdsl.testing import brute_force
from tests.answers.test_baseline import SPEC, TODAY
from tests.cli.conftest import lrpc  # noqa: F401

EXTRAS = [
    "",
    "open at most 2 depots\ndepots { existing = x < 15, closing_cost = 4 }",
    "size small { capacity = 6, operating_cost = 3 }\nsize large { operating_cost = 14 }",
    "param growth = 1\ncustomers { demand = growth * demand }\n"
    "periods {\n| id | weight | growth |\n| usual | 2 | 1 |\n| peak | 0.5 | 1.5 |\n}",
]


def random_problem(seed, extra, **params):
    chance = random.Random(seed)

    def rows(prefix, count, **columns):
        return [
            {"id": f"{prefix}{n}", "x": chance.randint(0, 30), "y": chance.randint(0, 30)}
            | {name: chance.randint(*limits) for name, limits in columns.items()}
            for n in range(count)
        ]

    tables = {
        "depots": rows("D", 4, opening_cost=(1, 25), capacity=(7, 20)),
        "customers": rows("c", 4, demand=(1, 5)),
    }
    return f"vehicle van {{ capacity = 8, fixed_cost = 2 }}\n{extra}", tables


def cost_of_each_set(problem):
    """By brute force, for those that have a plan."""
    nodes, found = frozenset(problem.depot_nodes), {}
    for size in range(1, int(min(len(nodes), problem.opening.at_most)) + 1):
        for chosen in map(frozenset, combinations(nodes, size)):
            if best := brute_force(
                with_opening(problem, forced_open=chosen, forced_closed=nodes - chosen)
            ):
                found[frozenset(problem.depots.ids[depot] for depot in chosen)] = best.cost
    return found


@pytest.mark.parametrize(("seed", "extra"), list(enumerate(EXTRAS)))
def test_it_agrees_with_brute_force(seed, extra):
    text, tables = random_problem(seed, extra)
    problem = lrpdsl.loads(text, tables=tables)
    costs = cost_of_each_set(problem)
    found = lrpdsl.explain(problem, extra_time=600)
    ranking = sorted(costs.values())
    assert (found.result.cost, found.result.faults) == (pytest.approx(ranking[0]), ())
    for depot in found.depots:
        least = min(cost for chosen, cost in costs.items() if (depot.id in chosen) != depot.open)
        assert (depot.cost, depot.lower_bound) == pytest.approx((least, least), abs=2e-4)
        assert depot.extra == pytest.approx(least - ranking[0])
    assert [each.cost for each in found.runners_up] == pytest.approx(ranking[1:4])
    assert [costs[frozenset(x.open_depots)] for x in found.runners_up] == pytest.approx(
        ranking[1:4]
    )
    assert found.runners_up_proved


def test_the_command_gives_each_depot_and_the_runners_up(lrpc):  # noqa: F811
    Path("line.lrp").write_text(SPEC + "open West")
    Path("today.csv").write_text(TODAY)
    outcome = lrpc("explain line.lrp --start today.csv --extra-time 600 --out out")
    text = " ".join(outcome.out.split())
    assert outcome.status == 0
    assert "It saves 85.00" in text
    assert "East 75.00 +15.00 25.00% proved opens Mid West no plan the spec opens it" in text
    assert "Mid 65.00 +5.00 8.33% proved it stands idle" in text
    found = json.loads(Path("out/explain.json").read_text())
    assert [(x["id"], x["open"], x["cost"]) for x in found["depots"]] == [
        ("West", True, None),
        ("Mid", False, 65),
        ("East", True, 75),
    ]
    assert [x["open_depots"] for x in found["runners_up"]] == [
        ["West", "Mid", "East"],
        ["West", "Mid"],
        ["West"],
    ]
    assert openpyxl.load_workbook("out/plan.xlsx")["Why these depots"]["A4"].value == "East"
    lrpc("solve line.lrp --method heuristic --iterations 9 --out out")
    assert not Path("out/explain.json").exists()


def starve(monkeypatch, is_starved):
    """The later runs whose settings are of that kind get nothing done."""
    run = inquiry.run

    def starved(problem, settings, ends, **options):
        if is_starved(settings):
            ends = {name: evolve(end, run=lambda *_: None) for name, end in ends.items()}
        return run(problem, settings, ends, **options)

    monkeypatch.setattr(inquiry, "run", starved)


def test_each_reversal_gets_a_plan_though_the_timed_runs_get_no_core(monkeypatch):
    starve(monkeypatch, lambda settings: settings.iterations is None)
    monkeypatch.setattr(rounds, "IDLE_SHARE", -1)
    costs = cost_of_each_set(problem := lrpdsl.loads(SPEC))
    for depot in lrpdsl.explain(problem, extra_time=600, threads=1).depots:
        assert depot.cost == min(costs[each] for each in costs if (depot.id in each) != depot.open)


def test_a_reversal_for_which_nothing_was_found_is_not_called_impossible(monkeypatch):
    starve(monkeypatch, lambda _: True)
    news = []
    found = lrpdsl.explain(lrpdsl.loads(SPEC), depots="East", extra_time=600, progress=news.append)
    (east,) = found.depots
    assert (east.status, east.cost, "no proof" in east.reason) == ("unknown", None, True)
    assert "East not known" in " ".join(str(found).split())
    assert news[-1].message == "without East: no plan was found yet"


def test_the_heuristic_alone_claims_no_proof():
    found = lrpdsl.explain(lrpdsl.loads(SPEC), depots="east", method="heuristic", iterations=300)
    (east,) = found.depots
    assert (east.status, east.cost, east.lower_bound) == ("feasible", 75, None)
    assert not found.runners_up_proved
    assert "a longer run may lower it" in str(found)


def test_a_better_plan_from_a_reversed_choice_becomes_the_result():
    problem = lrpdsl.loads(SPEC + "pipeline idle = construct")
    found = lrpdsl.explain(problem, method="heuristic", pipeline="idle", iterations=1, threads=1)
    assert all(each.cost >= found.result.cost for each in (*found.depots, *found.runners_up))
    opened = found.result.plan.open_depots
    assert all(
        (each.id in opened) == each.open != (each.id in each.open_depots) for each in found.depots
    )


def test_a_stop_keeps_the_result_and_says_what_is_not_known():
    stop = threading.Event()

    def listen(progress):
        if progress.message.startswith("without"):
            stop.set()

    options = {"method": "heuristic", "iterations": 300, "progress": listen, "stop": stop}
    found = lrpdsl.explain(lrpdsl.loads(SPEC), **options)
    assert (found.result.cost, found.result.stopped) == (60, True)
    assert math.isfinite(found.depots[0].cost)


def test_without_a_plan_there_is_nothing_to_explain(lrpc):  # noqa: F811
    Path("line.lrp").write_text(SPEC + "depots { capacity = 1 }")
    outcome = lrpc("explain line.lrp --json")
    assert (outcome.status, outcome.json["depots"], outcome.json["runners_up"]) == (1, [], [])


@pytest.mark.parametrize(
    ("option", "words"), [("--depot Wst", "did you mean 'West'"), ("--extra-time 0", "above 0")]
)
def test_bad_options_are_refused_before_solving(lrpc, option, words):  # noqa: F811
    Path("line.lrp").write_text(SPEC)
    outcome = lrpc(f"explain line.lrp {option}")
    assert (outcome.status, words in outcome.err) == (2, True)
