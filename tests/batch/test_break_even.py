"""A sweep over a range, against brute force."""

import json
from concurrent.futures import Future
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path

import pytest

import lrpdsl
from lrpdsl.batch.linearity import moves_only_prices
from lrpdsl.batch.pools import WorkerPool
from lrpdsl.testing import brute_force
from tests.answers.test_explain import random_problem
from tests.cli.conftest import lrpc  # noqa: F401
from tests.report.html.pages import result_of

# West with East costs 40 + 4 rents, West with Mid 60 + 3 rents, and Mid alone 130 + 1 rent.
SPEC = """
param rent = 10
param growth = 1
param most = 3
param shift = 9 h
depots {
  | id   | x  | y | share |
  | West | 0  | 0 | 2     |
  | Mid  | 50 | 0 | 1     |
  | East | 60 | 0 | 2     |
  operating_cost = share * rent
  capacity = 15
}
customers {
  | id | x  | y | order |
  | a  | 5  | 0 | 4     |
  | b  | 10 | 0 | 4     |
  | c  | 70 | 0 | 4     |
  demand = growth * order
}
vehicle van { capacity = 100, max_duration = shift }
travel euclidean { speed = 60 km/h }
open at most most depots
"""


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("line.lrp").write_text(SPEC)


@pytest.fixture
def exact_runs(monkeypatch):
    """Brute force does each run, at once and in this process."""

    def submit(run):
        best, future = brute_force(run.problem), Future()
        found = best and result_of(run.problem, best.plan.named(run.problem), best.cost)
        future.set_result(found or lrpdsl.Result(status="infeasible"))
        return future

    monkeypatch.setattr(
        "lrpdsl.batch.running.local_pool", contextmanager(lambda _: iter([WorkerPool(submit, 1)]))
    )


def changes(sweep):
    return [(each.at, each.before, each.after) for each in sweep.changes]


def test_the_command_intersects_and_does_not_scan(lrpc):  # noqa: F811
    line = "sweep line.lrp --set rent=1..100 --method milp --workers 1 --out out"
    found = lrpc(f"{line} --json").json
    assert [
        (x["param"], x["at"], x["before"], x["after"], x["exact"]) for x in found["changes"]
    ] == [
        ("rent", 20, ["West", "East"], ["West", "Mid"], True),
        ("rent", 35, ["West", "Mid"], ["Mid"], True),
    ]
    assert [run["params"]["rent"] for run in found["runs"]] == [1, 20, 30, 35, 100]
    assert json.loads(Path("out/sweep.json").read_text())["changes"] == found["changes"]
    again = lrpc(line)
    assert again.err.count("from an earlier run") == 5
    assert again.out.endswith(
        "From rent = 1, the best network is West, East.\n"
        "At rent = 20, the best network opens Mid and closes East.\n"
        "At rent = 35, the best network closes West.\n"
        "The bounds prove this.\n"
    )


@pytest.mark.usefixtures("exact_runs")
@pytest.mark.parametrize(
    ("seed", "extra", "span"),
    [
        (0, "depots { opening_cost = p * opening_cost }", (0, 8)),
        (0, "cost fuel = p * distance per route", (0.01, 60)),
        (4, "cost lease = p * capacity * open per depot", (0, 5)),
        (5, "depots { opening_cost = p * p * opening_cost }", (0, 3)),
        (6, "customers { demand = p * demand }", (0.5, 2.2)),
    ],
)
def test_brute_force_finds_the_same_network_all_along_the_range(seed, extra, span):
    text, tables = random_problem(seed, f"param p = 1\n{extra}")
    Path("random.lrp").write_text(text)
    sweep = lrpdsl.sweep("random.lrp", params={"p": f"{span[0]}..{span[1]}"}, tables=tables)
    assert sweep.changes
    networks = [sweep.changes[0].before, *(each.after for each in sweep.changes)]
    cuts = [span[0], *(each.at for each in sweep.changes), span[1]]
    for network, (low, high) in zip(networks, pairwise(cuts), strict=True):
        for value in low + 1e-3, (low + high) / 2, high - 1e-3:
            problem = lrpdsl.load("random.lrp", params={"p": value}, tables=tables)
            best = brute_force(problem)
            assert (best and best.plan.named(problem).open_depots) == network, value
    assert bool(sweep.ranges[0].caveats) == (seed >= 5)


@pytest.mark.usefixtures("exact_runs")
def test_a_limit_that_moves_is_followed_and_said_to():
    sweep = lrpdsl.sweep("line.lrp", params={"growth": "1..4", "rent": 100})
    assert [(at, after) for at, _, after in changes(sweep)] == [
        (1.25, ("West", "Mid")),
        (1.875, ("West", "Mid", "East")),
        (3.75, None),
    ]
    assert "At growth = 3.75, there is no plan beyond it." in str(sweep)
    assert "'growth' does more than move prices" in str(sweep)


@pytest.mark.usefixtures("exact_runs")
def test_a_count_takes_whole_numbers_and_a_time_keeps_its_unit():
    counted = lrpdsl.sweep("line.lrp", params={"most": "1..3"})
    assert changes(counted) == [(2, ("Mid",), ("West", "East"))]
    assert (counted.changes[0].exact, counted.ranges[0].caveats) == (True, ())
    timed = lrpdsl.sweep("line.lrp", params={"shift": "1h..2h", "rent": 100})
    assert [(each.text, each.after) for each in timed.changes] == [("1.5 h", ("Mid",))]


@pytest.mark.usefixtures("exact_runs")
def test_each_other_scenario_has_its_own_changes():
    sweep = lrpdsl.sweep("line.lrp", params={"rent": "0..100", "growth": [1, 1.5]})
    found = [(row["params"], row["at"], row["after"]) for row in sweep.to_dict()["changes"]]
    assert found == [
        ({"growth": 1}, 20, ["West", "Mid"]),
        ({"growth": 1}, 35, ["Mid"]),
        ({"growth": 1.5}, 20, ["West", "Mid"]),
    ]


@pytest.mark.usefixtures("exact_runs")
@pytest.mark.parametrize("span", ["0..20", "20..35", "35..100"])
def test_a_tie_at_an_end_is_no_change(span):
    assert lrpdsl.sweep("line.lrp", params={"rent": span}).changes == ()


@pytest.mark.usefixtures("exact_runs")
@pytest.mark.parametrize(
    ("is_proved", "at", "text"), [(True, 20 / 7, "2.85714"), (False, 2.86, "2.857")]
)
def test_a_change_has_no_more_digits_than_it_deserves(monkeypatch, is_proved, at, text):
    Path("line.lrp").write_text(SPEC.replace("share * rent", "7 * share * rent"))
    if not is_proved:
        monkeypatch.setattr("lrpdsl.batch.envelope.Best.is_proved", False)
    (change,) = lrpdsl.sweep("line.lrp", params={"rent": "0.5..4.5"}).changes
    assert (change.at, change.text) == (pytest.approx(at, abs=1e-9 if is_proved else 0.005), text)


def test_runs_without_proofs_are_said_to_be_so():
    sweep = lrpdsl.sweep(
        "line.lrp", params={"rent": "0..100"}, method="heuristic", iterations=300, workers=1
    )
    assert [(each.at, each.exact) for each in sweep.changes] == [(20, False), (35, False)]
    assert "Near rent = 35" in str(sweep)
    assert "not every run is proved" in str(sweep)


@pytest.mark.parametrize(
    ("rule", "is_linear"),
    [
        ("cost toll = rent / 2 * distance per leg", True),
        ("total lease = rent * rent * open per depot", True),
        ("cost toll = rent * operating_cost * open per depot", False),
        ("cost toll = 5 per leg where distance > rent", False),
        ("cost crews = ceil(load / rent) per depot", False),
        ("require sum(depots, open * operating_cost) <= 100", False),
        ("track fuel { leg = fuel + rent * distance }\nrequire fuel <= 900 per leg", False),
    ],
)
def test_rules_count_in_whether_only_prices_move(rule, is_linear):
    problems = {x: lrpdsl.loads(SPEC + rule, params={"rent": x}) for x in (1.0, 2.3, 5.0)}
    assert moves_only_prices(problems) == is_linear


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--set rent=9..1", "must rise"),
        ("--set rent=1..9 --set growth=1..2", "only one range"),
        ("--set rent=1..9,12", "only one range"),
        ("--set shift=8..10h", "different units"),
        ("--set rent=-5..9", "operating_cost"),
    ],
)
def test_a_bad_range_is_refused(lrpc, options, words):  # noqa: F811
    outcome = lrpc(f"sweep line.lrp {options}")
    assert (outcome.status, words in outcome.err) == (2, True)
