"""Expressions as trees: their parts, their text and their types."""

import pickle

import pytest

from lrpdsl.io.frames import frame_rows
from lrpdsl.language.bind.expressions.names import Parameters
from lrpdsl.language.syntax.expressions import read_expression
from lrpdsl.language.syntax.parser import parser_for
from lrpdsl.language.syntax.snippets import Snippet, SpecText
from lrpdsl.problem.interpreter import evaluate
from lrpdsl.problem.values import Quantity


def tree(text):
    line = f"param p = {text}"
    snippet = Snippet(SpecText("a.lrp", line), 0, line)
    return read_expression(parser_for("").parse(snippet).children[1], snippet)


@pytest.mark.parametrize(
    "text",
    [
        "a - (b - c) - d",
        "-(a + b) * -c / (d * 2 min)",
        "(a < b) == (not c)",
        'not (a or b) and `c d` != "e" or if(f, 08:30, min(1.50, 24/h))',
    ],
)
def test_a_tree_prints_as_its_text_and_survives_pickling(text):
    copy = pickle.loads(pickle.dumps(tree(text)))
    assert (str(copy), copy) == (text, tree(text))


def test_trees_are_equal_whatever_their_spelling():
    assert tree("(MAX( a,60 min ))+1.0") == tree("max(a, 1 h) + 1") != tree("max(a, 1 h) - 1")


def test_each_part_has_its_place():
    parts = [(str(part), part.location.column) for part in tree("2 * abs(a)").walk()]
    assert parts == [("2 * abs(a)", 11), ("2", 11), ("abs(a)", 15), ("a", 19)]


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("2 * 3", "number"),
        ("size", "cell"),
        ("size * pause", "duration"),
        ("17:00 - 08:00", "duration"),
        ("clock(size) + pause", "clock"),
        ("size / 1 h", "rate"),
        ('"c" + size', "text"),
        ("not size > 2", "truth"),
        ("if(size > 2, pause, 1 h)", "duration"),
    ],
)
def test_binding_gives_each_part_its_type(text, kind):
    parameters = Parameters({"pause": Quantity(5.0, "duration")})
    bound = parameters.bind(tree(text), frame_rows([{"Size": 3}], "customers"))
    assert bound.type == kind
    assert None not in [part.type for part in bound.walk()]


def test_the_interpreter_asks_only_for_the_names_that_it_needs():
    values = {"near": True, "km": 4.0}
    assert evaluate(tree("if(near or far, 2 * km, far)"), lambda name: values[name.name]) == 8
