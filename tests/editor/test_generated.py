"""The reference of fields and the highlighting follow the declarations and the grammar."""

import json
import re
import tomllib
from pkgutil import resolve_name

import pytest
from pygments.token import Comment, Error, Keyword, Name, Number, String

from editors.generate import FILES
from lrpdsl.editor.declarations import block_fields, fields_of
from lrpdsl.editor.forms import forms_of
from lrpdsl.editor.lexer import LrpLexer
from lrpdsl.editor.server.completion import FIELDS_OF
from lrpdsl.language.bind.tables.headers import SINGULAR
from lrpdsl.language.syntax.parser import compose, parser_for
from tests.editor.client import ROOT

KEYWORDS = set(re.findall(r'"([a-z]+)"', re.sub(r"//.*", "", compose())))


@pytest.mark.parametrize("name", FILES)
def test_a_generated_file_is_current(name):
    is_current = (ROOT / name).read_text(encoding="utf-8") == FILES[name]()
    assert is_current, "run python editors/generate.py"


def test_every_field_has_a_meaning_and_every_block_its_fields():
    words = [*SINGULAR, "vehicle", *block_fields()]
    assert [entry.name for word in words for entry in fields_of(word) if not entry.meaning] == []
    keywords = parser_for("").keywords
    blocks = {word for word in keywords for form in forms_of(word) if "{" in form.written}
    assert blocks - {*words, *FIELDS_OF} == set(), "declare BLOCK_FIELDS where it is bound"


def test_both_highlighters_know_the_grammars_keywords():
    grammar = json.loads((ROOT / "editors/vscode/lrp.tmLanguage.json").read_bytes())
    (rule,) = (each for each in grammar["patterns"] if each.get("name") == "keyword.control.lrp")
    assert set(re.findall(r"\w\w+", rule["match"])) == KEYWORDS, "run python editors/generate.py"
    tokens = LrpLexer().get_tokens(" ".join([*KEYWORDS, "opening", "vehicles"]))
    assert {text for kind, text in tokens if kind is Keyword} == KEYWORDS


def test_the_lexer_tells_rows_fields_and_units_apart():
    text = 'depots { depots = min(`a b`, 45 km/h) # note\n | open #1 | 08:00 |\n}\nproblem "#"'
    kinds = [pair for pair in LrpLexer().get_tokens(text) if re.search(r"[\w#]", pair[1])]
    assert kinds == [
        *[(Keyword, "depots"), (Name.Attribute, "depots"), (Name.Function, "min")],
        *[(Name.Variable, "`a b`"), (Number, "45 km/h"), (Comment.Single, "# note")],
        *[(String.Other, "open #1 "), (Number, "08:00"), (Keyword, "problem")],
        (String.Double, '"#"'),
    ]


def test_the_lexer_that_pygments_finds_reads_all_that_ships():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lexer = resolve_name(project["entry-points"]["pygments.lexers"]["lrp"])()
    for path in [*(ROOT / "examples").rglob("*.lrp"), *(ROOT / "models").glob("*.lrp")]:
        assert Error not in dict(lexer.get_tokens(path.read_text(encoding="utf-8"))), path


def test_a_folder_cannot_choose_what_vs_code_runs():
    manifest = json.loads((ROOT / "editors/vscode/package.json").read_bytes())["contributes"]
    assert {each["scope"] for each in manifest["configuration"]["properties"].values()} == {
        "machine"
    }
