import pytest

from lrpdsl.language import loads
from lrpdsl.problem import Catalog, Field, RunDefaults, Stage
from tests.language.helpers import BASE, error


class Build(Stage):
    fields = [Field("stage", "order", str, "random", choices=("random", "far"))]


class Polish(Stage):
    fields = [Field("stage", "rounds", int, minimum=1), Field("stage", "heat", float, 1.0)]


CATALOG = Catalog([Build, Polish], {"default": ""}, {"default": "", "flow": ""}, {"default": ""})


def test_a_pipeline_continues_after_or_before_an_arrow():
    text = "param n = 2\npipeline mine = build(order = far) ->\n polish(rounds = 2 * n)\n -> build"
    stages = loads(BASE + text, catalog=CATALOG).pipelines["mine"]
    assert list(map(type, stages)) == [Build, Polish, Build]
    assert [stage.settings for stage in stages] == [
        {"order": "far"},
        {"rounds": 4, "heat": 1.0},
        {"order": "random"},
    ]


def test_solve_gives_defaults_with_the_time_limit_in_seconds():
    text = "pipeline mine = build\nsolve { method = milp, time_limit = 2 min, pipeline = mine }"
    defaults = loads(BASE + text, catalog=CATALOG).defaults
    assert defaults == RunDefaults(method="milp", time_limit=120, pipeline="mine")
    assert loads(BASE + "solve { time_limit = 30 }").defaults.time_limit == 30


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("pipeline p = biuld", "did you mean 'build'?"),
        ("pipeline p = polish(round = 2)", "did you mean 'rounds'?"),
        ("pipeline p = polish", "needs a value for 'rounds'"),
        ("pipeline p = polish(rounds = 0)", "at least 1"),
        ("pipeline p = build(order = near)", "'order' cannot be 'near'"),
        ("solve { formulation = flwo }", "did you mean 'flow'?"),
        ("solve { pipeline = other }", "choose default"),
        ("solve { threads = 0 }", "at least 1"),
        ("solve { timelimit = 5 }", "did you mean 'time_limit'?"),
    ],
)
def test_a_wrong_stage_or_default_is_explained(statement, words):
    message = error(f"{statement}\n{BASE}", catalog=CATALOG)
    assert message.startswith("<spec>:1:")
    assert words in message
