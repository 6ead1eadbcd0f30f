import pickle
import sys

import pytest

from lrpdsl.language import loads
from lrpdsl.problem import Field, Stage, Variant
from tests.language.helpers import BASE, error, warnings

SOURCE = """
from lrpdsl.problem import Field, Stage, Variant

class Toll(Variant):
    grammar = '%extend statement: "toll" expression'
    fields = [Field("statement", "price")]

class Shake(Stage):
    def run(self, search):
        pass
"""


class Fuel(Variant):
    grammar = '%extend statement: "fuel" ("at" expression)? block?'
    fields = [
        Field("statement", "price", float),
        Field("statement", "grade", str, "diesel", choices=("diesel", "petrol")),
        Field("customers", "hilly", bool, False),
        Field("vehicle", "thirst", float),
    ]


class Grouped(Variant):
    fields = [Field("depots", "group", str, "")]


def variant(name="Rule", **attributes):
    return type(name, (Variant,), attributes)


def in_effect(problem, kind):
    return [found for found in problem.variants if isinstance(found, kind)]


def test_values_bind_by_position_and_by_name_and_merge_through_use(write):
    write("base.lrp", BASE + "fuel at 1 + 1 { grade = petrol }\nvehicle van { thirst = 3 }")
    problem = loads(
        'use "base.lrp"\nfuel { price = 5 }\ncustomers { hilly = x > 2 }', extensions=[Fuel]
    )
    assert in_effect(problem, Fuel)[0].settings == {"price": 5, "grade": "petrol"}
    assert (list(problem.customers.hilly), problem.vehicles.thirst[0]) == ([True, False], 3)


def test_required_values_are_asked_for():
    assert "needs a value for 'thirst'" in error(BASE + "fuel at 1", extensions=[Fuel])
    assert "needs a value for 'price'" in error(
        BASE + "fuel\nvehicle van { thirst = 1 }", extensions=[Fuel]
    )


def test_an_extension_without_its_statement_has_no_effect_and_says_so():
    problem = loads(BASE, extensions=[Fuel])
    assert not in_effect(problem, Fuel)
    assert "'fuel' is loaded" in warnings(problem)
    assert "'hilly' has no effect" in warnings(
        loads(BASE + "customers { hilly = true }", extensions=[Fuel])
    )


def test_an_extension_with_no_statement_applies_when_its_field_is_set():
    assert not in_effect(loads(BASE, extensions=[Grouped]), Grouped)
    problem = loads(BASE + "depots { group = id }", extensions=[Grouped])
    assert in_effect(problem, Grouped)
    assert list(problem.depots.group) == ["A", "B"]


def test_nothing_stays_loaded():
    loads(BASE + "fuel at 1\nvehicle van { thirst = 1 }", extensions=[Fuel])
    assert "--extension" in error(BASE + "fuel at 1")
    assert "--extension" in error(BASE + "depots { group = id }")


def test_a_files_classes_pickle_without_the_file(write, tmp_path):
    before = set(sys.modules)
    files = [write("toll.py", SOURCE), tmp_path / "toll.py"]
    problem = loads(BASE + "toll 4\npipeline p = shake", extensions=files)
    assert not any("toll" in name for name in set(sys.modules) - before)
    (tmp_path / "toll.py").unlink()
    copy = pickle.loads(pickle.dumps(problem))
    assert (copy.variants[-1].settings, copy.pipelines["p"][0].name) == ({"price": 4}, "shake")


def test_an_installed_module_loads_by_name(write, tmp_path, monkeypatch):
    write("site/toll_rules.py", SOURCE)
    monkeypatch.syspath_prepend(tmp_path / "site")
    assert loads(BASE + "toll 2", extensions=["toll_rules"]).variants[-1].name == "toll"
    del sys.modules["toll_rules"]


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("x = 1\n1 / 0", ["rule.py:2", "ZeroDivisionError"]),
        ("def (", ["rule.py:1", "SyntaxError"]),
        ("raise SystemExit", ["SystemExit"]),
        ("from lrpdsl.problem import Variant", ["no subclass of Variant or Stage"]),
    ],
)
def test_a_file_that_gives_no_extension_is_explained(write, source, words):
    message = error(BASE, extensions=[write("rule.py", source)])
    assert all(word in message for word in ["the extension 'rule.py'", *words])


@pytest.mark.parametrize(
    ("extension", "words"),
    [
        ("no_such_module_here", "no such file or installed module"),
        ("nowhere.py", "there is no file"),
        (Grouped(), "expected a subclass"),
        (variant(grammar='%extend statement: "windows" "hard"'), "clashes"),
        (variant(grammar='%extend statement: "a" block\nblock: "b"'), "clashes"),
        (variant(grammar='%extend statement: "a" expression expression'), "clashes"),
        (variant(grammar='%extend statement: "a" (('), "malformed"),
        (variant(grammar='%extend statement: "a" nonsense'), "malformed"),
        (variant(grammar='start: "a"'), "does not extend 'statement'"),
        (variant(grammar='%extend statement: "a"\n%override NAME: "x"'), "may only extend"),
        (variant(grammar="%extend statement: NAME"), "start with a keyword"),
        (variant(grammar='%extend statement: "a"?'), "start with a keyword"),
        (variant(fields=[Field("customers", "demand")]), "exists already"),
        (variant(fields=[Field("customers", "is_depot", bool, False)]), "exists already"),
        (variant(fields=[Field("vehicle", "number", int, 0)]), "exists already"),
        (variant(fields=[Field("customers", "existing", str, "")]), "another kind"),
        (variant(fields=[Field("customers", "size", float, 0.0)]), "hidden"),
        (variant(fields=[Field("shops", "a")]), "must belong to"),
        (variant(fields=[Field("depots", "a", list, [])]), "must be of kind"),
        (variant(fields=[Field("depots", "a", float, "none")]), "has the default 'none'"),
        (variant(fields=["a"]), "Field objects"),
        (variant("Lateness"), "built-in cost"),
        (variant("Windows"), "exists already"),
        (type("Idle", (Stage,), {}), "needs a run method"),
    ],
)
def test_a_bad_extension_is_named_with_the_cause(extension, words):
    message = error(BASE, extensions=[extension])
    assert "the extension '" in message
    assert words in message


def test_two_extensions_cannot_share_a_statement():
    rival = variant("Rival", grammar='%extend statement: "fuel"')
    assert "'rival' cannot be used: its grammar clashes" in error(BASE, extensions=[Fuel, rival])
