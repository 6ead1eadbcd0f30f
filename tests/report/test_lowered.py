"""The lowered model as text, and what `check` says of each method."""

import json
from pathlib import Path

import pytest

from lrpdsl.cli import execute
from lrpdsl.report.lowered import model_as_text
from tests.ir.drawing import CONSTRUCTS, draw_model

EXAMPLES = Path(__file__).parents[2] / "examples"
SPEC = """
depots { | id | x | y | opening_cost |
         | Hub | 0 | 0 | 70 |
}
customers { | id | x | y | demand |
            | a | 3 | 4 | 2 |
}
vehicle van { capacity = 9, count = 2, max_distance = 55, overtime_after = 30, overtime_cost = 4 }
"""


@pytest.fixture
def spec(tmp_path):
    (tmp_path / "spec.lrp").write_text(SPEC.replace("{ |", "{\n|"))
    return tmp_path / "spec.lrp"


def test_compile_writes_each_construct(spec):
    assert execute(["compile", str(spec), "--to", str(spec.with_suffix(".txt"))]) == 0
    text = spec.with_suffix(".txt").read_text()
    assert "van, from anywhere to anywhere: x = x + distance\n  van, at the end: at most 55" in text
    assert "Plan row: count of van\n  routes(Hub, van) <= 2" in text
    assert "4 each beyond 30" in text


def test_a_formulation_cannot_go_with_the_text(spec):
    arguments = ["--to", str(spec.with_suffix(".txt")), "--formulation", "wu2002"]
    assert execute(["compile", str(spec), *arguments]) == 2
    assert not spec.with_suffix(".txt").exists()


@pytest.mark.parametrize(
    ("construct", "words"),
    [
        ("track", "Resource:"),
        ("tariff", "Tariff:"),
        ("barred", "Filter: x"),
        ("row", "a row"),
        ("order", "<= served("),
        ("rides", "Ride:"),
        ("stations", "Station"),
    ],
)
def test_every_construct_is_shown(construct, words, tmp_path):
    model = draw_model(CONSTRUCTS.index(construct), tmp_path)
    assert words in model_as_text(model, model.frame)


def test_the_working_day_is_shown_only_where_a_spec_has_it(spec, capsys):
    def shown(path):
        assert execute(["compile", str(path), "--to", str(spec.with_suffix(".txt"))]) == 0
        assert execute(["check", str(path)]) == 0
        return " ".join((spec.with_suffix(".txt").read_text() + capsys.readouterr().out).split())

    day, plain = shown(EXAMPLES / "distributor.lrp"), shown(spec)
    assert "Aldby Superstore 32 20 360 1080 12 2 Aldby Deli 3 0 480 1080 12 720-840" in day
    assert "break_after break_time lorry 160 0.7 yes 24 660 0.35 270 45" in day
    for words in (
        *("most_visits", "Pickups stay", "Gaps:", "Breaks:", "Shared orders:", "any open depot"),
        *("ShuttledSupply: vehicle trailer", "pickups exact", "opening hours exact"),
        *("breaks exact", "split exact", "other depots exact", "supply shuttled exact"),
    ):
        assert (words in day, words in plain) == (True, False), words


def test_check_shows_what_each_method_makes_of_the_spec(spec, capsys):
    def support(*arguments):
        assert execute(["check", *map(str, arguments), "--json"]) == 0
        return json.loads(capsys.readouterr().out)["support"]

    assert support(spec)["wages"] == {"heuristic": "exact", "milp": "exact", "bound": "exact"}
    assert support(spec, "--use", "ozyurt2007")["wages"]["milp"] == "refused"
    fuel = EXAMPLES / "extensions" / "fuel"
    extended = support(fuel.with_suffix(".lrp"), "--extension", fuel.with_suffix(".py"))
    assert extended["extension 'fuel'"]["bound"] == "relaxed"
