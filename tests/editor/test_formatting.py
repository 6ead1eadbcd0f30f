import os
import random
import re
import subprocess
import sys

import pytest

from lrpdsl.editor.formatting import formatted
from lrpdsl.io import SourceRows
from lrpdsl.language.findings import Findings
from lrpdsl.language.syntax.parser import parser_for
from lrpdsl.language.syntax.snippets import SpecText
from lrpdsl.language.syntax.statements import read_layer
from lrpdsl.problem import SpecError
from tests.editor.client import ROOT

SPECS = [p for each in ("examples", "models", "tests/cases") for p in (ROOT / each).rglob("*.lrp")]


def tidy(text):
    return formatted(SpecText("spec.lrp", text), parser_for(""))


@pytest.mark.parametrize(
    ("text", "result"),
    [
        ("vehicle van{capacity=10 ,count=2}", "vehicle van { capacity = 10, count = 2 }"),
        ("\n\n  use  clrp\n\n\n\n\tsolve {  }  \n\n", "use clrp\n\nsolve {}"),
        ("param p=-min (1,- 2)*( 3--4 )+10min", "param p = -min(1, -2) * (3 - -4) + 10 min"),
        ("param p=24/h+a/b", "param p = 24/h + a / b"),
        ('require a :not(to.x<1)per leg where"a  b"=="#"', None),
        (
            "travel {scale=1\n\n\n    speed=2+\n3\n\n}",
            "travel {\n  scale = 1\n\n  speed = 2 +\n    3\n}",
        ),
        ("pipeline p=a(\nx=1\n)\n->b", "pipeline p = a(\n  x = 1\n)\n  -> b"),
        ('depots from "f"\nwhere a {\nx=1\n  }', 'depots from "f"\n    where a {\n  x = 1\n}'),
        (
            "size s {capacity=9,unit_cost=1}\nsize large {capacity=100,unit_cost=2,min_load=1}",
            "size s     { capacity = 9,   unit_cost = 1 }\n"
            "size large { capacity = 100, unit_cost = 2, min_load = 1 }",
        ),
        (
            "depots { |id|x\n|:--|--|\n|東京 #1||\n # far\n      |b|1,5|\n}",
            "depots {\n  | id      | x   |\n  | :------ | --- |\n  | 東京 #1 |     |\n  # far\n"
            "  | b       | 1,5 |\n}",
        ),
        (
            "use a#one\nuse  b     # two\n           # more\n  # own\nsolve { # three\n#four\n}",
            "use a  #one\nuse b      # two\n           # more\n# own\nsolve {  # three\n  #four\n}",
        ),
        ("fuel {rate=1 # an extension's\n }\nuse  a", "fuel {rate=1 # an extension's\n }\nuse a"),
    ],
)
def test_the_layout(text, result):
    result = result or 'require a: not (to.x < 1) per leg where "a  b" == "#"'
    assert tidy(text) == tidy(result) == result + "\n"


def said(text):
    """All that the binder gets from a file, without its places."""
    findings = Findings()
    layer = read_layer(SpecText("spec.lrp", text), parser_for(""), {}, findings)

    def plain(value):
        if isinstance(value, SourceRows):
            return value.grid.cells
        if isinstance(value, tuple) and hasattr(value[0], "arguments"):
            return [(s.name, {k: v.value for k, v in s.arguments.items()}) for s in value]
        return value

    settings = {key: plain(setting.value) for key, setting in layer.settings.items()}
    return settings, layer.use_lines, [error.message for error in findings.errors]


def test_every_example_and_case_keeps_its_meaning_and_its_comments_however_it_was_spaced():
    draw, refused = random.Random(0), []
    for path in sorted(SPECS):
        text = path.read_text(encoding="utf-8")
        lines = [" " * draw.randint(0, 5) + line.strip() for line in text.split("\n")]
        untidy = "\n".join(line if "#" in line else re.sub(r" *\| *", "|", line) for line in lines)
        try:
            result = tidy(untidy)
        except SpecError:
            refused.append(path.stem)
            continue
        assert said(result) == said(text), path
        assert re.findall(r"#.*\S", result) == re.findall(r"#.*\S", text), path
        assert tidy(result) == result, path
    assert refused == ["unclosed_block"]


def test_what_ships_is_formatted(lrpc):
    outcome = lrpc(f"format --check {ROOT / 'examples'} {ROOT / 'models'}")
    assert outcome.status == 0, f"{outcome}: run lrpc format examples models"


def test_check_changes_nothing_and_fails_until_the_file_is_formatted(lrpc, tmp_path):
    spec = tmp_path / "spec.lrp"
    spec.write_text(text := spec.read_text().replace(" = ", "=").replace("| ", "|"))
    spec.chmod(0o640)
    cost = lrpc("solve spec.lrp --method milp --json").json["cost"]
    assert lrpc("format --check .")[:2] == (1, "Would format spec.lrp\n")
    assert spec.read_text() == text
    assert lrpc("format spec.lrp --json").json["changed"] == ["spec.lrp"]
    assert lrpc("format --check .")[:2] == (0, "1 file is in order.\n")
    assert lrpc("solve spec.lrp --method milp --json").json["cost"] == cost
    assert os.name == "nt" or spec.stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_keeps_its_encoding_and_line_ends(lrpc, tmp_path, encoding):
    (spec := tmp_path / "a.lrp").write_bytes('problem  "Köln, Düren"\r\n'.encode(encoding))
    assert lrpc("format a.lrp").status == 0
    assert spec.read_bytes() == 'problem "Köln, Düren"\r\n'.encode(encoding)


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.lrp", "use  a\nvehicle van { count = }", "a.lrp:2:23: expected a value"),
        ("a.lrp", "depots {\n|id|x|\n|a|1| # far\n}", "the header has 2 cells"),
        ("a.csv", "id,x\n\n\na,1", "is not a .lrp file"),
    ],
)
def test_what_cannot_be_read_is_left_as_it_is(lrpc, tmp_path, name, text, words):
    (tmp_path / name).write_text(text)
    outcome = lrpc(f"format {name}")
    assert (outcome.status, words in outcome.err) == (2, True)
    assert (tmp_path / name).read_text() == text


def test_a_dash_is_standard_input():
    command = [sys.executable, "-m", "lrpdsl", "format", "-"]
    run = subprocess.run(command, input=b"use  clrp", capture_output=True, cwd=ROOT, check=True)
    assert run.stdout == b"use clrp\n"
