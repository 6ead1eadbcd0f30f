"""What `lrpc lsp` says of a spec as it is typed."""

import shutil

import pytest

from tests.editor.client import ROOT, Editor, edited, marked
from tests.editor.conftest import BASE

USE = 'use "base.lrp"\n'


def test_the_shops_example_is_clean_until_it_is_mistyped(editor):
    path = ROOT / "examples" / "shops" / "network.lrp"
    text = path.read_text(encoding="utf-8")
    assert editor.check(path, text) == []
    text = text.replace("count = 10", "cuont = 10").replace("windows hard", "windows")
    field, syntax = editor.check(path, text)
    assert (marked(text, field["range"]), field["severity"]) == ("cuont", 1)
    assert field["message"] == "a vehicle has no field 'cuont'; did you mean 'count'?"
    assert syntax["message"].startswith("expected 'hard', 'none' or 'soft'")


@pytest.mark.parametrize(
    ("text", "severity", "words"),
    [
        (USE + "track idle { leg = 1 }", 2, "the track 'idle' has no effect"),
        (USE + "vehicle van { capacity = 2 }", 2, "no plan exists: "),
        ("use clrp", 3, "to be solved, it needs depots, customers and a vehicle"),
        (USE + "vehicle van {", 1, "this '{' is never closed"),
    ],
)
def test_all_that_check_says_is_told(editor, spec, text, severity, words):
    (found,) = editor.check(spec, text)
    assert (found["severity"], words in found["message"]) == (severity, True)


@pytest.mark.parametrize(("text", "word"), [(BASE, '"shops.csv"'), (USE, '"base.lrp"')])
def test_a_bad_cell_shows_where_its_file_comes_in(editor, spec, text, word):
    shops = spec.with_name("shops.csv")
    shops.write_text(shops.read_text().replace("6,8", "six,8"))
    (found,) = editor.check(spec, text)
    assert marked(text, found["range"]) == word
    assert found["message"].startswith("shops.csv:3:3: in 'x', 'six' is not a number")
    cell = found["relatedInformation"][0]["location"]
    assert (cell["uri"], marked(shops.read_text(), cell["range"])) == (shops.as_uri(), "six")


def test_a_file_that_comes_or_changes_is_noticed_without_a_key(editor, spec):
    shops, kept = spec.with_name("shops.csv"), spec.with_name("kept.csv")
    shops.rename(kept)
    assert "there is no file" in editor.check(spec, BASE)[0]["message"]
    kept.rename(shops)
    assert editor.diagnostics(spec) == []
    kept.write_text(shops.read_text() + "a,1,1,1,Ely\n")
    kept.replace(shops)
    assert "two customers have the id 'a'" in editor.diagnostics(spec)[0]["message"]


def test_a_used_file_counts_as_it_stands_in_the_editor(editor, spec):
    base = spec.with_name("base.lrp")
    assert editor.check(spec, USE + "vehicle van { fixed_cost = growth }") == []
    editor.type(base, BASE.replace("growth", "rise"))
    assert "there is no parameter 'growth'" in editor.diagnostics(spec)[0]["message"]
    editor.tell("didClose", base)
    assert editor.diagnostics(spec) == []


def test_a_text_without_a_file_is_checked_and_closing_clears_it(editor):
    assert "no model 'clpr'" in editor.check("untitled:Untitled-1", "use clpr")[0]["message"]
    editor.tell("didClose", "untitled:Untitled-1")
    assert editor.diagnostics("untitled:Untitled-1") == []


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        ("vehicle van { capcity = 3 }", "vehicle van { capacity = 3 }"),
        ("vehical lorry", "vehicle lorry"),
        ("windows hrad", "windows hard"),
        ("use lrptv", "use lrptw"),
        ('customers from "./shop.csv"', 'customers from "./shops.csv"'),
        ("customers { demand = Pallets_day }", "customers { demand = `Pallets / day` }"),
        ("open Southyard", 'open "South yard"'),
        ("require vehicle.rnge > 1 per route", "require vehicle.range > 1 per route"),
        ("solve { method = mlip }", "solve { method = milp }"),
        ('customers { depots = "North, Nrth" }', 'customers { depots = "North, North" }'),
        ('problem "🚚 e\u0301\u200b" + grwth\r', 'problem "🚚 e\u0301\u200b" + growth\r'),
    ],
)
def test_did_you_mean_is_a_quick_fix(editor, spec, wrong, right):
    text = f"# \f\n{USE}{wrong}\n"
    found = editor.check(spec, text)
    asked = {"range": found[0]["range"], "context": {"diagnostics": found}}
    (action,) = editor.ask("codeAction", spec, **asked)
    (edit,) = action["edit"]["changes"][spec.as_uri()]
    assert edited(text, edit) == text.replace(wrong, right)


def test_formatting_keeps_the_line_ends_and_waits_for_a_whole_spec(editor, spec):
    options = {"tabSize": 4, "insertSpaces": True}
    editor.type(spec, text := "vehicle van{capacity=1}\r\n\r\n\r\n# 🚚")
    (edit,) = editor.ask("formatting", spec, options=options)
    assert edited(text, edit) == "vehicle van { capacity = 1 }\r\n\r\n# 🚚\r\n"
    editor.type(spec, "vehicle van{capacity=")
    assert editor.ask("formatting", spec, options=options) == []


def test_colours_come_from_the_server_too(editor, spec):
    editor.type(spec, 'problem "🚚" # a\n\n  use clrp')
    kinds = editor.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"]
    data = editor.ask("semanticTokens/full", spec)["data"]
    assert [(*data[n : n + 3], kinds[data[n + 3]]) for n in range(0, len(data), 5)] == [
        *[(0, 0, 7, "keyword"), (0, 8, 4, "string"), (0, 5, 3, "comment"), (2, 2, 3, "keyword")]
    ]


def test_a_map_must_exist_but_is_not_opened(editor, spec):
    text = USE + "depots { lat = 1, lon = 1 }\ncustomers { lat = 1, lon = 1.1 }\n"
    text += 'travel roads { map = "a.osm.pbf" }'
    assert "there is no file" in editor.check(spec, text)[0]["message"]
    spec.with_name("a.osm.pbf").write_text("no map at all")
    assert editor.check(spec, text) == []


EXTENSION = """
from pathlib import Path
from lrpdsl import Field, Variant

def log(word):
    print(word)
    with Path(__file__).with_name("log").open("a") as file:
        file.write(word + " ")

log("import")

class Tolls(Variant):
    grammar = '%extend statement: "tolls" block'
    fields = [Field("statement", "fee", float, meaning="paid at each gate", unit="money")]
    route_cost = staticmethod(lambda route, nodes: 0.0)

    def check(self, problem):
        log("check")
        return ()
"""


def test_an_extension_runs_only_if_named_and_never_at_a_key(editor, spec):
    (file := spec.with_name("tolls.py")).write_text(EXTENSION)
    text, log = USE + "tolls { fee = 2 }", spec.with_name("log")
    assert "no statement starts with 'tolls'" in editor.check(spec, text)[0]["message"]
    assert not log.exists()
    with Editor(spec.parent, "--extension", file) as extended:
        assert extended.check(spec, USE) == []
        assert "'fee' cannot be negative" in extended.check(spec, text[:-2] + "-3}")[0]["message"]
        told = extended.at_cursor("hover", spec, text.replace("fee", "f‸ee"))["contents"]["value"]
        assert told == "fee: paid at each gate\nTakes: money\nDefault: required"
        assert extended.diagnostics(spec) == []
        assert log.read_text() == "import "
        extended.tell("didSave", spec)
        assert extended.diagnostics(spec) == []
        assert log.read_text() == "import check "


# The server, but it logs each file that it opens, and a check waits while a file 'hold' exists.
WATCHED = """
import sys, time
from pathlib import Path
from lrpdsl.cli import main
from lrpdsl.editor.server import checking
from lrpdsl.io import delimited, workbook

folder, describe = Path(sys.argv[0]).parent, checking.describe
log = (folder / "log").open("w", buffering=1)
sys.addaudithook(lambda event, about: event == "open" and print(about[0], file=log))

def held(*arguments, **options):
    while (folder / "hold").exists():
        time.sleep(0.01)
    return describe(*arguments, **options)

def logged(work, file):
    return lambda *given: (print("parsed", Path(given[file]).name, file=log), work(*given))[1]

checking.describe = held
delimited._records = logged(delimited._records, 2)
workbook.xlsx_details = logged(workbook.xlsx_details, 1)
main()
"""


def test_data_is_read_once_and_a_long_check_holds_nothing_up(spec):
    (script := spec.with_name("watched.py")).write_text(WATCHED)
    shutil.copy(ROOT / "examples" / "shops" / "network.xlsx", spec.parent)
    tables = 'depots from "network.xlsx" sheet "Sites"\ncustomers from "shops.csv" { demand = '
    with Editor(spec.parent, program=[script]) as editor:
        for typed in ("T", "To", "Tow"):
            assert any(
                f"'{typed}'" in d["message"] for d in editor.check(spec, tables + typed + "}")
            )
        spec.with_name("hold").touch()
        offered = editor.at_cursor("completion", spec, tables + "‸")
        assert "Town" in [item["label"] for item in offered]
        assert ["never closed" in each["message"] for each in editor.diagnostics(spec)] == [True]
        spec.with_name("hold").unlink()
        assert len(editor.diagnostics(spec)) > 1
    log = spec.with_name("log").read_text().split("\n")
    once = [spec.with_name("shops.csv"), spec.with_name("network.xlsx")]
    once += ["parsed shops.csv", "parsed Sites"]
    assert [log.count(str(line)) for line in once] == [1, 1, 1, 1]
